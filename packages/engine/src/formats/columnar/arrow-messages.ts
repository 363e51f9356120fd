/**
 * Cuts Arrow IPC into short streams that the library can decode one at a time. A message is
 *
 *     u32 0xFFFFFFFF | u32 length of the metadata | the metadata, a FlatBuffers table | the body
 *
 * and the file format is the stream format between `ARROW1\0\0` and a footer that ends with `ARROW1`.
 */
import type { Bytes } from '../input/byte-source.ts';

const CONTINUATION = 0xffff_ffff;
const PREFIX_BYTES = 8;
const MAGIC = 'ARROW1';
/** Fields of the metadata, and the kinds of message that the first names. */
const [HEADER_TYPE, BODY_LENGTH] = [1, 3];
const [SCHEMA, RECORD_BATCH] = [1, 3];
/** Record batches are decoded together up to this size, since each stream repeats the dictionaries. */
const STREAM_BYTES = 8 * 2 ** 20;

interface Message {
  readonly kind: number;
  readonly end: number;
}

export interface ShortStream {
  readonly bytes: Bytes;
  /** How far into the file it reaches. */
  readonly end: number;
}

async function viewOf(blob: Blob, start: number, length: number): Promise<DataView> {
  return new DataView(await blob.slice(start, start + length).arrayBuffer());
}

/** Where a field of the root table is, or 0 if it has its default. */
function fieldPosition(metadata: DataView, field: number): number {
  const table = metadata.getUint32(0, true);
  const offsets = table - metadata.getInt32(table, true);
  const offset =
    4 + 2 * field < metadata.getUint16(offsets, true) ? metadata.getUint16(offsets + 4 + 2 * field, true) : 0;
  return offset && table + offset;
}

/** Gives undefined at the end of the messages. */
async function readMessage(blob: Blob, start: number): Promise<Message | undefined> {
  if (start === blob.size) return undefined;
  const prefix = await viewOf(blob, start, PREFIX_BYTES);
  const length = prefix.getUint32(0, true) === CONTINUATION ? prefix.getUint32(4, true) : 0;
  if (length === 0) return undefined;
  const metadata = await viewOf(blob, start + PREFIX_BYTES, length);
  const bodyLength = fieldPosition(metadata, BODY_LENGTH);
  const end = start + PREFIX_BYTES + length + (bodyLength && Number(metadata.getBigUint64(bodyLength, true)));
  if (end > blob.size) throw new Error('a message runs past the end');
  const kind = metadata.getUint8(fieldPosition(metadata, HEADER_TYPE));
  if (kind < SCHEMA || kind > RECORD_BATCH) throw new Error(`the message at byte ${start} is not part of a table`);
  return { kind, end };
}

/** With its own length and the magic after it. */
async function footerLength(blob: Blob): Promise<number> {
  const trailer = 4 + MAGIC.length;
  return (await viewOf(blob, blob.size - trailer, 4)).getUint32(0, true) + trailer;
}

/** Yields at least once. A file that has its schema only in its footer is yielded whole. */
export async function* shortStreams(blob: Blob): AsyncGenerator<ShortStream> {
  const isFile = (await blob.slice(0, MAGIC.length).text()) === MAGIC;
  if (isFile && (await blob.slice(-MAGIC.length).text()) !== MAGIC) throw new Error('its footer is missing');
  const streamOf = async (parts: Blob[], end: number) => ({
    bytes: new Uint8Array(await new Blob(parts).arrayBuffer()),
    end,
  });
  let position = isFile ? PREFIX_BYTES : 0;
  let message = await readMessage(blob, position);
  if (message?.kind !== SCHEMA) {
    yield streamOf([blob], blob.size);
    return;
  }
  /** The schema and the dictionaries so far. */
  const preamble: Blob[] = [];
  let start = position;
  for (; message; message = await readMessage(blob, position)) {
    const isBatch = message.kind === RECORD_BATCH;
    if (position > start && (!isBatch || position - start >= STREAM_BYTES)) {
      yield streamOf([...preamble, blob.slice(start, position)], position);
      start = position;
    }
    if (!isBatch) {
      preamble.push(blob.slice(position, message.end));
      start = message.end;
    }
    position = message.end;
  }
  // Only the end-of-stream mark, which some writers repeat, may come between the last message and the footer.
  if (blob.size - (isFile ? await footerLength(blob) : 0) - position > 2 * PREFIX_BYTES)
    throw new Error(`there is no message at byte ${position}`);
  yield streamOf([...preamble, blob.slice(start, position)], blob.size);
}
