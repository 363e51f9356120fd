import type { ByteStrings } from '@caraway/engine/protocol';

/** A byte-order mark at the start of a value is part of the value. */
const decoder = /* @__PURE__ */ new TextDecoder('utf-8', { ignoreBOM: true });

/** Decodes all the entries in one call and cuts the result, which is many times faster than a call for each. */
export function decodeText({ bytes, offsets }: ByteStrings): string[] {
  const text = decoder.decode(bytes.subarray(offsets[0], offsets.at(-1)));
  const isAscii = text.length === offsets[offsets.length - 1] - offsets[0];
  const entries = new Array<string>(offsets.length - 1);
  for (let entry = 0, start = 0; entry < entries.length; entry++) {
    const from = offsets[entry];
    const to = offsets[entry + 1];
    const end = start + (isAscii ? to - from : utf16Length(bytes, from, to));
    entries[entry] = text.slice(start, end);
    start = end;
  }
  return entries;
}

/** Every byte but a continuation starts a character, and one of four bytes takes two code units. */
function utf16Length(bytes: Uint8Array, from: number, to: number): number {
  let length = 0;
  for (let at = from; at < to; at++) {
    if ((bytes[at] & 0xc0) !== 0x80) length += bytes[at] >= 0xf0 ? 2 : 1;
  }
  return length;
}

/** Keeps the first `size` characters or bytes, and never half of a surrogate pair. */
export function truncate(value: string | Uint8Array, size: number): string | Uint8Array {
  if (value.length <= size) return value;
  return typeof value === 'string' ? [...value.slice(0, size * 2)].slice(0, size).join('') : value.slice(0, size);
}
