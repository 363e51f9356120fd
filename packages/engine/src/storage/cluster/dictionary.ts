import type { Arena } from '../../memory/arena.ts';
import { Region } from '../../memory/region.ts';
import type { SqlType } from '../../types/type.ts';
import { copyToRegion, HASH_MULTIPLIER, hashBytes, sameBytes } from '../../vector/text.ts';
import { type Dictionary, plainFormat, sliceVector, type Vector, WIDTHS } from '../../vector/vector.ts';
import { element, i32, i64, routine } from '../../wasm/index.ts';
import { NO_PAGE, type PageId, type PageReader } from '../pages/page.ts';
import { copyRows } from './copy-rows.ts';
import { decodeChunk, type StoredChunk } from './encoding/decode.ts';
import { type ColumnState, dictionarySize } from './table-state.ts';

const MOST_ENTRIES = 65_536;
const MOST_BYTES = 2 * 2 ** 20;
const LEAST_CAPACITY = 64;

/** The control block, of u32 fields. A slot holds a code plus one, or zero if it is free. */
const ENTRIES = 0;
const SLOTS = 4;
const SLOT_MASK = 8;
const SIZE = 12;
const SIZE_LIMIT = 16;
const BYTES = 20;

/**
 * `intern(control, values, nulls, start, count, codes, region)` stores the code of each row, and adds entries as needed,
 * with their text copied if there is a region. It returns the first row that found no room, or `count`.
 */
const intern = routine(
  ['i32', 'i32', 'i32', 'i32', 'i32', 'i32', 'i32'],
  'i32',
  (code, control, values, nulls, start, count, codes, region) => {
    const entries = code.let(i32.load(control, ENTRIES));
    const slots = code.let(i32.load(control, SLOTS));
    const mask = code.let(i32.load(control, SLOT_MASK));
    code.for(start, count, (row) =>
      code.block((done) => {
        code.branch(done, i32.load8U(i32.add(nulls, row)));
        const address = code.let(i32.load(element(values, row, WIDTHS.text)));
        const length = code.let(i32.load(element(values, row, WIDTHS.text), 4));
        const position = code.let(i32.wrap(i64.shrU(i64.mul(hashBytes(address, length), HASH_MULTIPLIER), 44)));
        const slot = code.local('i32');
        code.loop((probe) => {
          slot.set(element(slots, i32.and(position, mask), 4));
          code.if(i32.load(slot), () => {
            const found = code.let(i32.sub(i32.load(slot), 1));
            const entry = code.let(element(entries, found, WIDTHS.text));
            code.increment(position);
            code.branch(probe, i32.ne(i32.load(entry, 4), length));
            code.branch(probe, i32.eqz(sameBytes(i32.load(entry), address, length)));
            code.do(i32.store(element(codes, row, 4), found));
            code.branch(done);
          });
        });
        const size = code.let(i32.load(control, SIZE));
        const bytes = code.let(i32.add(i32.load(control, BYTES), length));
        code.if(i32.or(i32.geU(size, i32.load(control, SIZE_LIMIT)), i32.gtU(bytes, MOST_BYTES)), () =>
          code.return(row),
        );
        code.if(region, () => address.set(copyToRegion(region, address, length)));
        code.do(i32.store(element(entries, size, WIDTHS.text), address));
        code.do(i32.store(element(entries, size, WIDTHS.text), length, 4));
        code.do(i32.store(element(codes, row, 4), size));
        code.do(i32.store(slot, i32.add(size, 1)));
        code.do(i32.store(control, i32.add(size, 1), SIZE));
        code.do(i32.store(control, bytes, BYTES));
      }),
    );
    code.return(count);
  },
);

/** A dictionary is cached under its last segment, which was written on top of exactly the others. An empty one is not. */
export function dictionaryPage({ dictionary }: ColumnState): PageId {
  return dictionary?.segments.at(-1)?.page ?? NO_PAGE;
}

export async function readSegments(pages: PageReader, { dictionary }: ColumnState): Promise<StoredChunk[]> {
  const segments = dictionary?.segments ?? [];
  const contents = segments.length > 0 ? await pages.read(segments.map(({ page }) => page)) : [];
  return segments.map(({ encoding, count }, index) => ({
    shape: { encoding, nullCount: 0 },
    bytes: contents[index],
    rowCount: count,
  }));
}

/** A column's dictionary in memory. Only a writer that has it to itself adds entries. */
export class ColumnDictionary {
  /** The entries as they are now. A change gives a new object. */
  view: Dictionary;
  private readonly region: Region;
  private readonly control: number;
  /** How many entries the hash table has room for; zero until a writer needs one. */
  private capacity = 0;

  constructor(
    readonly arena: Arena,
    column: ColumnState,
    segments: readonly StoredChunk[],
  ) {
    const size = column.dictionary ? dictionarySize(column.dictionary) : 0;
    this.region = new Region(arena);
    this.control = arena.allocateZeroed(BYTES + 4);
    // Even an empty dictionary has a readable entry 0, which is the code under a NULL.
    this.write(ENTRIES, arena.allocateZeroed(Math.max(1, size) * WIDTHS.text));
    this.view = this.viewOf(column.type);
    for (const segment of segments) this.load(segment);
    this.view = this.viewOf(column.type);
  }

  /**
   * Stores the code of each value at `codes`. If that would take more than `mostNew` new entries, or more room than a
   * dictionary has, it adds none and returns false.
   */
  encode(vector: Vector, count: number, codes: number, mostNew: number): boolean {
    const [size, bytes] = [this.read(SIZE), this.read(BYTES)];
    const limit = Math.min(MOST_ENTRIES, size + mostNew);
    const run = this.arena.runtime.load(intern);
    let row = 0;
    do {
      if (this.read(SIZE) >= this.capacity && this.capacity < MOST_ENTRIES) this.grow();
      this.write(SIZE_LIMIT, Math.min(limit, this.capacity));
      row = run(this.control, vector.values, vector.nulls, row, count, codes, this.region.address);
    } while (row < count && this.read(SIZE) === this.capacity && this.capacity < limit);
    if (row < count) {
      this.write(SIZE, size);
      this.write(BYTES, bytes);
      this.capacity = 0;
    }
    if (this.read(SIZE) !== this.view.size || this.read(ENTRIES) !== this.view.entries.values) {
      this.view = this.viewOf(vector.format.type);
    }
    return row === count;
  }

  private load(segment: StoredChunk): void {
    const scratch = this.arena.child();
    const { entries } = this.view;
    const vector = decodeChunk(scratch, segment, { ...entries.format, storage: 'offsets' });
    const target = { ...sliceVector(entries, this.read(SIZE)), nulls: scratch.allocate(segment.rowCount) };
    const bytes = copyRows(this.arena.runtime, { vector }, { vector: target }, segment.rowCount, this.region);
    this.write(SIZE, this.read(SIZE) + segment.rowCount);
    this.write(BYTES, this.read(BYTES) + bytes);
    scratch.release();
  }

  /** Interns the entries again, into larger arrays. */
  private grow(): void {
    const { arena } = this;
    const [size, entries, slots] = [this.read(SIZE), this.read(ENTRIES), this.read(SLOTS)];
    this.capacity = Math.min(MOST_ENTRIES, Math.max(LEAST_CAPACITY, 2 ** Math.ceil(Math.log2(size + 1))));
    if (slots) arena.free(slots);
    this.write(SLOTS, arena.allocateZeroed(2 * this.capacity * 4));
    this.write(SLOT_MASK, 2 * this.capacity - 1);
    this.write(ENTRIES, arena.allocateZeroed(this.capacity * WIDTHS.text));
    this.write(SIZE_LIMIT, size);
    this.write(SIZE, 0);
    this.write(BYTES, 0);
    const codes = arena.allocate(4 * size);
    arena.runtime.load(intern)(this.control, entries, 0, 0, size, codes, 0);
    arena.free(codes);
    arena.free(entries);
  }

  private viewOf(type: SqlType): Dictionary {
    return {
      size: this.read(SIZE),
      entries: { format: plainFormat(type, false), values: this.read(ENTRIES), nulls: 0 },
    };
  }

  private read(field: number): number {
    return this.arena.heap.view.getUint32(this.control + field, true);
  }

  private write(field: number, value: number): void {
    this.arena.heap.view.setUint32(this.control + field, value, true);
  }
}
