import type { Entries } from '../btree/entries.ts';
import { NO_PAGE, type PageId, type PageReader } from '../pages/page.ts';
import { hasBit } from './bits.ts';
import { readDeleted } from './deletion.ts';
import { EntryRows } from './entry.ts';

const WINDOW_SIZE = 65_536;

/** Scratch space, used only between two awaits. */
const decoded = new EntryRows();
const noBits = new Uint8Array(WINDOW_SIZE / 8);

/** Tells the live rows of index entries, which come in key order, reading each window of deleted rows once. */
export class LiveRows {
  /** Of the entry last examined: how many of its rows are live, and the first of those. */
  count = 0;
  first: number | undefined;
  private readonly windows = new Map<number, Uint8Array>();

  constructor(
    private readonly pages: PageReader,
    private readonly deletions: PageId,
  ) {}

  /** Returns a promise only if a window has to be read. */
  examine(entries: Entries, index: number): Promise<void> | undefined {
    decoded.load(entries, index);
    const { rows, count } = decoded;
    this.count = this.deletions === NO_PAGE ? count : 0;
    this.first = this.deletions === NO_PAGE ? rows[0] : undefined;
    if (this.deletions === NO_PAGE) return undefined;

    for (let next = 0; next < count; ) {
      const start = rows[next] - (rows[next] % WINDOW_SIZE);
      const deleted = this.windows.get(start);
      if (!deleted) return this.load(start).then(() => this.examine(entries, index));
      for (; next < count && rows[next] < start + WINDOW_SIZE; next++) {
        if (hasBit(deleted, rows[next] - start)) continue;
        this.first ??= rows[next];
        this.count++;
      }
    }
    return undefined;
  }

  private async load(start: number): Promise<void> {
    this.windows.set(start, (await readDeleted(this.pages, this.deletions, start, WINDOW_SIZE)) ?? noBits);
  }
}
