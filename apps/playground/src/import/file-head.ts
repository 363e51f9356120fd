const quote = 0x22;
const backslash = 0x5c;
const lineFeed = 0x0a;

/**
 * The first whole records of a large text file, as a file of the same kind. Undefined when the file is small, or has
 * no part that can be read alone, as Parquet and Arrow have not.
 */
export async function fileHead(file: Blob, size = 1 << 20): Promise<Blob | undefined> {
  const bytes = await firstBytes(file, size);
  if (bytes.length < size || bytes.subarray(0, 4096).includes(0)) return undefined;
  const opening = /^\s*(\[(?=\s*\{)|\{)?/.exec(new TextDecoder().decode(bytes.subarray(0, 256)))?.[1];
  const end = opening ? lastObjectEnd(bytes) : lastLineEnd(bytes);
  return end > 0 ? new Blob([bytes.subarray(0, end), opening === '[' ? ']' : '']) : undefined;
}

/** At least `size` bytes if the file has them, with gzip undone. */
async function firstBytes(file: Blob, size: number): Promise<Uint8Array<ArrayBuffer>> {
  const [first, second] = new Uint8Array(await file.slice(0, 2).arrayBuffer());
  if (first !== 0x1f || second !== 0x8b) return new Uint8Array(await file.slice(0, size).arrayBuffer());
  const reader = file.stream().pipeThrough(new DecompressionStream('gzip')).getReader();
  const parts: BlobPart[] = [];
  for (let length = 0; length < size; ) {
    // A damaged file is left for the import to describe.
    const { value } = await reader.read().catch(() => ({ value: undefined }));
    if (!value) break;
    parts.push(value);
    length += value.length;
  }
  reader.cancel().catch(() => {});
  return new Uint8Array(await new Blob(parts).slice(0, size).arrayBuffer());
}

function lastLineEnd(bytes: Uint8Array): number {
  let end = 0;
  let isQuoted = false;
  for (const [index, byte] of bytes.entries()) {
    if (byte === quote) isQuoted = !isQuoted;
    else if (byte === lineFeed && !isQuoted) end = index + 1;
  }
  return end;
}

function lastObjectEnd(bytes: Uint8Array): number {
  let end = 0;
  let depth = 0;
  let isQuoted = false;
  for (let index = 0; index < bytes.length; index++) {
    const byte = bytes[index];
    if (byte === quote) isQuoted = !isQuoted;
    else if (isQuoted) index += byte === backslash ? 1 : 0;
    else if (byte === 0x7b) depth++;
    else if (byte === 0x7d && --depth === 0) end = index + 1;
  }
  return end;
}
