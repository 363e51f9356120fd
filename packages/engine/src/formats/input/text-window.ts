import { DatabaseError } from '../../errors.ts';
import type { Arena } from '../../memory/arena.ts';
import type { ImportJob } from '../job.ts';
import { type Bytes, PIECE_BYTES } from './byte-source.ts';
import { utf8Pieces } from './utf8.ts';

const LINE_FEED = 10;
/** One row may take this many bytes, or this share of the memory limit. */
const LONGEST_ROW = 64 * 2 ** 20;
const ROW_MEMORY_SHARE = 1 / 16;

/**
 * The part of a text file that is in the linear memory, as UTF-8. The file is given a last line feed if it has none,
 * and one more always lies at `end`, so a search for the end of a line needs no other limit.
 */
export class TextWindow {
  /** The address of the first byte that has not been consumed. */
  position = 0;
  end = 0;
  /** Whether the file stops at `end`. */
  done = false;
  /** This far after each byte is a spare one, for the text of a field without its escapes. */
  spareOffset = 0;
  private start = 0;
  private readonly pieces: AsyncGenerator<Bytes>;

  constructor(
    private readonly arena: Arena,
    private readonly job: ImportJob,
    pieces: AsyncIterable<Bytes>,
  ) {
    this.pieces = utf8Pieces(job, pieces);
    this.append(new Uint8Array());
  }

  /** Moves what is left, which starts on `line`, to the front, and at least doubles it. */
  async refill(line: number): Promise<void> {
    const left = this.end - this.position;
    if (left > Math.min(LONGEST_ROW, this.arena.heap.limit * ROW_MEMORY_SHARE)) {
      const error = new DatabaseError('badFileFormat', `the row is longer than ${left >>> 20} MiB`, {
        hint: 'Look for a quote or a bracket that is not closed.',
      });
      throw this.job.failure({ line, error });
    }
    do {
      const { done, value } = await this.pieces.next();
      this.done = done === true;
      if (!done) this.append(value);
      else if (this.end > this.position && this.arena.heap.bytes[this.end - 1] !== LINE_FEED) {
        this.append(Uint8Array.of(LINE_FEED));
      }
    } while (!this.done && this.end - this.position <= 2 * left);
  }

  async close(): Promise<void> {
    await this.pieces.return(undefined);
  }

  private append(piece: Uint8Array): void {
    const { arena, start } = this;
    const left = this.end - this.position;
    const needed = left + piece.length + 64;
    if (needed > this.spareOffset) {
      this.spareOffset = needed + Math.min(needed, PIECE_BYTES / 8);
      this.start = arena.allocate(2 * this.spareOffset);
    }
    const { bytes } = arena.heap;
    bytes.copyWithin(this.start, this.position, this.end);
    bytes.set(piece, this.start + left);
    if (start && start !== this.start) arena.free(start);
    this.position = this.start;
    this.end = this.start + left + piece.length;
    bytes[this.end] = LINE_FEED;
  }
}
