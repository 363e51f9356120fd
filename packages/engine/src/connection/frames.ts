/** The gzip stream of length-prefixed frames that a backup is made of. */
import { DatabaseError } from '../errors.ts';
import type { Request } from './request.ts';

export function damaged(): DatabaseError {
  return new DatabaseError('badFileFormat', 'The file is not a Caraway backup, or it is damaged');
}

export async function writeFrames(groups: AsyncIterable<readonly ArrayBufferView[]>): Promise<Blob> {
  const { readable, writable } = new CompressionStream('gzip');
  const compressed = new Response(readable).blob();
  const writer = writable.getWriter();
  try {
    for await (const frames of groups) await writer.write(join(frames));
    await writer.close();
  } catch (error) {
    await Promise.allSettled([writer.abort(), compressed]);
    throw error;
  }
  return compressed;
}

function join(frames: readonly ArrayBufferView[]): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(frames.reduce((size, frame) => size + 4 + frame.byteLength, 0));
  const view = new DataView(bytes.buffer);
  let position = 0;
  for (const { buffer, byteOffset, byteLength } of frames) {
    view.setUint32(position, byteLength, true);
    bytes.set(new Uint8Array(buffer, byteOffset, byteLength), position + 4);
    position += 4 + byteLength;
  }
  return bytes;
}

export class FrameReader {
  private readonly reader: ReadableStreamDefaultReader<Uint8Array>;
  private piece: Uint8Array = new Uint8Array();
  private position = 0;

  private constructor(
    file: Blob,
    private readonly request: Request,
    private readonly size = Number.POSITIVE_INFINITY,
  ) {
    this.reader = file.stream().pipeThrough(new DecompressionStream('gzip')).getReader();
  }

  /** gzip's checksum comes last, so the file is read through once before any of it is believed. */
  static async open(file: Blob, request: Request): Promise<FrameReader> {
    const trial = new FrameReader(file, request);
    let size = 0;
    while (await trial.pull()) size += trial.piece.length;
    return new FrameReader(file, request, size);
  }

  /** The next frame, in a buffer of its own. */
  async next(expectedLength?: number): Promise<Uint8Array> {
    const length = new DataView((await this.read(4)).buffer).getUint32(0, true);
    if (length !== (expectedLength ?? length)) throw damaged();
    return this.read(length);
  }

  async end(): Promise<void> {
    if (this.position < this.size || (await this.pull())) throw damaged();
  }

  private async read(length: number): Promise<Uint8Array> {
    this.position += length;
    if (this.position > this.size) throw damaged();
    const bytes = new Uint8Array(length);
    for (let filled = 0; filled < length; ) {
      if (this.piece.length === 0 && !(await this.pull())) throw damaged();
      const part = this.piece.subarray(0, length - filled);
      bytes.set(part, filled);
      filled += part.length;
      this.piece = this.piece.subarray(part.length);
    }
    return bytes;
  }

  private async pull(): Promise<boolean> {
    await this.request.pause();
    const { value } = await this.reader.read().catch(() => Promise.reject(damaged()));
    if (value) this.piece = value;
    return value !== undefined;
  }
}
