import { Arena } from '../../memory/arena.ts';
import { unite } from '../../types/bounds.ts';
import { codedFormat, plainFormat, sliceVector, type Vector } from '../../vector/vector.ts';
import type { PageWriter } from '../pages/page.ts';
import type { ColumnCache } from './column-cache.ts';
import { ColumnDictionary, dictionaryPage, readSegments } from './dictionary.ts';
import { decodeChunk, type StoredChunk } from './encoding/decode.ts';
import { type EncodedChunk, encodeChunk } from './encoding/encode.ts';
import type { GroupDirectory } from './group-directory.ts';
import { absorbs } from './merging.ts';
import { type ColumnState, dictionarySize, integerBounds } from './table-state.ts';

/** A row group of at least this many rows ends the dictionary if more than this share of them is new to it. */
const JUDGED_ROWS = 8192;
const MOST_NEW_SHARE = 0.8;

/** What the writers of one table share. */
export interface WriteContext {
  readonly arena: Arena;
  readonly pages: PageWriter;
  readonly cache: ColumnCache;
  readonly directory: GroupDirectory;
}

/** Encodes the chunks of one column, and keeps its dictionary and statistics up with them. */
export class ColumnWriter {
  /** This writer's own, until `finish` gives it to the cache. */
  dictionary?: ColumnDictionary;

  constructor(
    private readonly context: WriteContext,
    public state: ColumnState,
  ) {}

  /** Whether new chunks are dictionary codes. */
  get coded(): boolean {
    return this.state.dictionary?.closed === false;
  }

  /** Must come before encoding or decoding codes. Taking the cached one keeps its hash table from commit to commit. */
  async openDictionary(): Promise<void> {
    const { cache, pages } = this.context;
    this.dictionary ??= cache.take<ColumnDictionary>(dictionaryPage(this.state), 0)?.value;
    if (this.dictionary) return;
    const segments = await readSegments(pages, this.state);
    const arena = new Arena(cache.runtime);
    try {
      this.dictionary = new ColumnDictionary(arena, this.state, segments);
    } finally {
      if (!this.dictionary) arena.release();
    }
  }

  /** Decodes a chunk that is about to be replaced, and stops counting its NULLs. */
  withdraw(arena: Arena, chunk: StoredChunk): Vector {
    this.state = { ...this.state, nullCount: this.state.nullCount - chunk.shape.nullCount };
    const plain = plainFormat(this.state.type);
    const coded = chunk.shape.encoding === 'codes' && this.dictionary && codedFormat(this.dictionary.view, true);
    return decodeChunk(arena, chunk, coded || (plain.storage === 'text' ? { ...plain, storage: 'offsets' } : plain));
  }

  encode(vector: Vector, count: number): EncodedChunk {
    const chunk = this.encodeAsCodes(vector, count) ?? encodeChunk(this.context.arena, vector, count);
    this.state = { ...this.state, nullCount: this.state.nullCount + chunk.nullCount, range: this.rangeWith(chunk) };
    return chunk;
  }

  finish(): ColumnState {
    const { dictionary } = this;
    if (dictionary && dictionary.view.size > 0) {
      this.storeEntries(dictionary);
      const { cache } = this.context;
      cache.unpin(cache.add(dictionaryPage(this.state), 0, dictionary.arena, dictionary));
      this.dictionary = undefined;
    }
    return this.state;
  }

  release(): void {
    this.dictionary?.arena.release();
    this.dictionary = undefined;
  }

  private encodeAsCodes(vector: Vector, count: number): EncodedChunk | undefined {
    const { dictionary, state } = this;
    if (!dictionary || !state.dictionary || state.dictionary.closed) return undefined;
    const { arena } = this.context;
    const codes = arena.allocate(4 * count);
    let chunk: EncodedChunk | undefined;
    if (dictionary.encode(vector, count, codes, count < JUDGED_ROWS ? count : Math.floor(count * MOST_NEW_SHARE))) {
      const format = { ...codedFormat(dictionary.view, true), storage: 'i32' } as const;
      chunk = encodeChunk(arena, { format, values: codes, nulls: vector.nulls }, count);
    } else {
      this.state = { ...state, dictionary: { ...state.dictionary, closed: true } };
    }
    arena.free(codes);
    return chunk;
  }

  private rangeWith({ bounds, floatRange }: EncodedChunk): ColumnState['range'] {
    const { range, dictionary } = this.state;
    if (floatRange) {
      // A typed array sorts NaN last, as SQL does.
      const sorted = Float64Array.from([...floatRange, ...(range ?? [])], Number).sort();
      return [String(sorted[0]), String(sorted.at(-1))];
    }
    if (!bounds || dictionary) return range;
    const { min, max } = unite(bounds, integerBounds(this.state) ?? bounds);
    return [String(min), String(max)];
  }

  /** Writes the new entries as a segment, which takes in the small segments before it. */
  private storeEntries({ view }: ColumnDictionary): void {
    const { arena, pages, directory } = this.context;
    const { dictionary } = this.state;
    if (!dictionary) return;
    let count = view.size - dictionarySize(dictionary);
    if (count === 0) return;
    const segments = [...dictionary.segments];
    for (let last = segments.at(-1); last && absorbs(count, last.count); last = segments.at(-1)) {
      directory.free(pages, last.page);
      count += last.count;
      segments.pop();
    }
    const { bytes, encoding } = encodeChunk(arena, sliceVector(view.entries, view.size - count), count);
    segments.push({ page: pages.write(bytes), count, encoding });
    this.state = { ...this.state, dictionary: { ...dictionary, segments } };
  }
}
