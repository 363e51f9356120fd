/**
 * Cuts Arrow IPC into short streams that the library can decode one at a time. A message is
 *
 *     u32 0xFFFFFFFF | u32 length of the metadata | the metadata, a FlatBuffers table | the body
 *
 * and the file format is the stream format between `ARROW1\0\0` and a footer that ends with `ARROW1`.
 */
import { type Bytes, readBlob, readRange } from '../input/byte-source.ts';
import { checkFooter, checkMessage, RECORD_BATCH, SCHEMA } from './metadata.ts';

const CONTINUATION = 0xffff_ffff;
const PREFIX_BYTES = 8;
const MAGIC = 'ARROW1';
const TRAILER_BYTES = 4 + MAGIC.length;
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
  return new DataView((await readRange(blob, start, length)).buffer);
}

/** Gives undefined at the end of the messages. */
async function readMessage(blob: Blob, start: number): Promise<Message | undefined> {
  if (start === blob.size) return undefined;
  const prefix = await viewOf(blob, start, PREFIX_BYTES);
  const length = prefix.getUint32(0, true) === CONTINUATION ? prefix.getUint32(4, true) : 0;
  if (length === 0) return undefined;
  const { kind, bodyLength } = checkMessage(await viewOf(blob, start + PREFIX_BYTES, length));
  const end = start + PREFIX_BYTES + length + bodyLength;
  if (end > blob.size) throw new Error('a message runs past the end');
  return { kind, end };
}

async function footerStart(blob: Blob): Promise<number> {
  const trailer = blob.size - TRAILER_BYTES;
  return trailer - (await viewOf(blob, trailer, 4)).getUint32(0, true);
}

/** For a file that is read by its footer. */
async function checkListedMessages(blob: Blob): Promise<void> {
  const start = await footerStart(blob);
  for (const position of checkFooter(await viewOf(blob, start, blob.size - TRAILER_BYTES - start))) {
    // Messages once had no mark before their length, so neither the schema nor a batch is found.
    if (!(await readMessage(blob, position))) throw new Error('the layout of Arrow before 0.15 is not supported');
  }
}

/** Yields at least once. A file that has its schema only in its footer is yielded whole. */
export async function* shortStreams(blob: Blob): AsyncGenerator<ShortStream> {
  const isFile = (await blob.slice(0, MAGIC.length).text()) === MAGIC;
  if (isFile && (await blob.slice(-MAGIC.length).text()) !== MAGIC) throw new Error('its footer is missing');
  const streamOf = async (parts: Blob[], end: number) => ({
    bytes: await readBlob(new Blob(parts)),
    end,
  });
  let position = isFile ? PREFIX_BYTES : 0;
  let message = await readMessage(blob, position);
  if (message?.kind !== SCHEMA) {
    if (!isFile) throw new Error('it does not start with a schema');
    await checkListedMessages(blob);
    yield streamOf([blob], blob.size);
    return;
  }
  /** The schema and the dictionaries so far. */
  const preamble: Blob[] = [];
  let start = position;
  for (; message; message = await readMessage(blob, position)) {
    if (message.kind === SCHEMA && preamble.length > 0) throw new Error(`there is a second schema at byte ${position}`);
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
  if ((isFile ? await footerStart(blob) : blob.size) - position > 2 * PREFIX_BYTES)
    throw new Error(`there is no message at byte ${position}`);
  yield streamOf([...preamble, blob.slice(start, position)], blob.size);
}
