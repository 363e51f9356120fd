import { DatabaseError } from '../../errors.ts';
import type { PullBytes } from '../../protocol.ts';

export type Bytes = Uint8Array<ArrayBuffer>;

/** Readers see a file in pieces of this size, so nothing that they do depends on how its stream was cut. */
export const PIECE_BYTES = 2 ** 20;

export function joinBytes(parts: readonly Uint8Array[]): Bytes {
  if (parts.length === 1) return parts[0] as Bytes;
  const joined = new Uint8Array(parts.reduce((length, part) => length + part.length, 0));
  let offset = 0;
  for (const part of parts) {
    joined.set(part, offset);
    offset += part.length;
  }
  return joined;
}

/** Gives whole pieces, then a shorter one, and then empty ones. Calls must not overlap. */
function inPieces(pull: PullBytes): () => Promise<Bytes> {
  let rest: Uint8Array | undefined = new Uint8Array();
  return async () => {
    const parts: Uint8Array[] = [];
    let missing = PIECE_BYTES;
    while (rest && missing > 0) {
      if (rest.length === 0) {
        rest = await pull();
        continue;
      }
      const part = rest.subarray(0, missing);
      parts.push(part);
      missing -= part.length;
      rest = rest.subarray(part.length);
    }
    return joinBytes(parts);
  };
}

/** Fetches each piece while the one before it is being used. */
async function* readAhead(fetch: (index: number) => Promise<Bytes>): AsyncGenerator<Bytes> {
  let next = fetch(0);
  for (let index = 1; ; index++) {
    const piece = await next;
    if (piece.length === PIECE_BYTES) {
      next = fetch(index);
      // A reader that stops early never hears of this failure.
      next.catch(() => undefined);
    }
    if (piece.length > 0) yield piece;
    if (piece.length < PIECE_BYTES) return;
  }
}

async function* gunzip(compressed: AsyncGenerator<Bytes>): AsyncGenerator<Bytes> {
  let sourceFailure: unknown;
  const input = new ReadableStream<BufferSource>({
    async pull(controller) {
      const { done, value } = await compressed.next().catch((error) => {
        sourceFailure = error;
        throw error;
      });
      if (done) controller.close();
      else controller.enqueue(value);
    },
    cancel: () => void compressed.return(undefined),
  });
  const reader = input.pipeThrough(new DecompressionStream('gzip')).getReader();
  try {
    yield* readAhead(inPieces(async () => (await reader.read()).value));
  } catch (cause) {
    throw sourceFailure ?? new DatabaseError('badFileFormat', 'The gzip file is damaged or cut short', { cause });
  } finally {
    await reader.cancel().catch(() => undefined);
  }
}

function unreadable(cause: unknown): never {
  throw new DatabaseError('io', 'The file could not be read', { cause, hint: 'It may have changed or been moved.' });
}

export async function readBlob(blob: Blob): Promise<Bytes> {
  return new Uint8Array(await blob.arrayBuffer().catch(unreadable));
}

/** A browser streams a file three times as fast as it reads the same bytes in slices. */
async function* streamBlob(blob: Blob): AsyncGenerator<Bytes> {
  const reader = blob.stream().getReader();
  try {
    yield* readAhead(inPieces(async () => (await reader.read().catch(unreadable)).value));
  } finally {
    await reader.cancel().catch(() => undefined);
  }
}

/** For a position and a length that come from the file itself. Node aborts on a slice that is not a number. */
export async function readRange(blob: Blob, start: number, length: number): Promise<Bytes> {
  if (!(start >= 0 && length >= 0 && start + length <= blob.size)) throw new Error('it refers to bytes beyond its end');
  return readBlob(blob.slice(start, start + length));
}

/**
 * The bytes of a file, without any gzip layer, to be read as often as needed. What a stream has given is kept in Blobs,
 * outside the engine's memory, until `lastReading` says that it will not be wanted again.
 */
export class ByteSource {
  /** How far the source has been read, at the furthest. */
  bytesRead = 0;
  private readonly read: () => AsyncGenerator<Bytes>;
  private readonly first: () => Promise<Bytes>;
  private readonly kept: (Promise<Blob> | undefined)[] = [];
  private keeping = true;

  constructor(private readonly source: Blob | PullBytes) {
    const fetch =
      typeof source === 'function' ? this.keep(inPieces(source)) : () => readBlob(source.slice(0, PIECE_BYTES));
    let first: Promise<Bytes> | undefined;
    this.first = () => (first ??= fetch(0));
    this.read =
      typeof source === 'function' || source.size < PIECE_BYTES
        ? () => readAhead((index) => (index === 0 ? this.first() : fetch(index)))
        : () => streamBlob(source);
  }

  async *pieces(): AsyncGenerator<Bytes> {
    yield* (await this.isGzipped()) ? gunzip(this.rawPieces()) : this.rawPieces();
  }

  /** The first piece. */
  async head(): Promise<Bytes> {
    if (!(await this.isGzipped())) return this.first();
    for await (const piece of this.pieces()) return piece;
    return new Uint8Array();
  }

  /** For a format that is not read from front to back. */
  async blob(): Promise<Blob> {
    if (typeof this.source !== 'function' && !(await this.isGzipped())) return this.source;
    this.lastReading();
    const parts: Blob[] = [];
    for await (const piece of this.pieces()) parts.push(new Blob([piece]));
    return new Blob(parts);
  }

  /** Notes the progress of a reader of `blob`. A stream had to be read to its end already. */
  reached(position: number): void {
    if (typeof this.source !== 'function') this.bytesRead = Math.min(this.source.size, Math.round(position));
  }

  /** Promises that no reading starts after the current one. */
  lastReading(): void {
    this.keeping = false;
  }

  private async isGzipped(): Promise<boolean> {
    const [first, second] = await this.first();
    return first === 0x1f && second === 0x8b;
  }

  private async *rawPieces(): AsyncGenerator<Bytes> {
    let position = 0;
    for await (const piece of this.read()) {
      position += piece.length;
      this.bytesRead = Math.max(this.bytesRead, position);
      yield piece;
    }
  }

  /** A reading that was abandoned may still be waiting for a piece, which the next must then wait for too. */
  private keep(next: () => Promise<Bytes>): (index: number) => Promise<Bytes> {
    return (index) => {
      const kept = this.kept[index];
      if (kept) return kept.then(readBlob);
      const piece = next();
      if (this.keeping && index > 0) {
        const blob = piece.then((bytes) => new Blob([bytes]));
        blob.catch(() => undefined);
        this.kept[index] = blob;
      }
      return piece;
    };
  }
}
