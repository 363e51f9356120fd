import type { Arena } from '../../../memory/arena.ts';
import type { Runtime } from '../../../memory/runtime.ts';
import { BOUNDS_64, contains } from '../../../types/bounds.ts';
import { readValue } from '../../../vector/values.ts';
import type { Vector } from '../../../vector/vector.ts';
import { type ChunkShape, SCALES } from './chunk.ts';
import { compress, compressedCapacity, MATCH_TABLE_BYTES } from './compression.ts';
import { packStream, streamCapacity } from './integer-stream.ts';
import { countNulls, findRange, gatherWords, joinText, measureText, scaleFloats, type WordStorage } from './kernels.ts';

export interface EncodedChunk extends ChunkShape {
  readonly bytes: Uint8Array;
  /** The range of a column of floats, in which NaN is the greatest. */
  readonly floatRange?: readonly [min: number, max: number];
}

type Outcome = Omit<EncodedChunk, 'bytes' | 'nullCount'>;

const SHORTEST_COMPRESSED = 1024;
/** Compression has to save enough to pay for decoding. */
const WORTHWHILE_RATIO = 0.85;

/**
 * Encodes from 1 to `GROUP_ROWS` values. The vector has a plain format, in which the text under a NULL is empty, or holds
 * 32-bit dictionary codes.
 */
export function encodeChunk(parent: Arena, vector: Vector, count: number): EncodedChunk {
  const nullCount = vector.format.nullable ? parent.runtime.load(countNulls)(vector.nulls, count) : 0;
  if (nullCount === count) return { encoding: 'null', nullCount, bytes: new Uint8Array() };
  const arena = parent.child();
  try {
    return new ChunkEncoder(arena, vector, count, nullCount).encode();
  } finally {
    arena.release();
  }
}

class ChunkEncoder {
  private readonly runtime: Runtime;
  /** The zero page when there is no NULL. */
  private readonly nulls: number;
  private readonly textLength: number;
  private readonly words: number;
  private readonly range: number;
  private readonly start: number;
  private end: number;

  constructor(
    private readonly arena: Arena,
    private readonly vector: Vector,
    private readonly count: number,
    private readonly nullCount: number,
  ) {
    this.runtime = arena.runtime;
    this.nulls = nullCount > 0 ? vector.nulls : 0;
    this.textLength = vector.format.storage === 'text' ? this.runtime.load(measureText)(vector.values, count) : 0;
    const wordBytes = 8 * (count + 1);
    this.range = arena.allocate(32 + wordBytes + 3 * streamCapacity(count + 1) + compressedCapacity(this.textLength));
    this.words = this.range + 32;
    this.start = this.words + wordBytes;
    this.end = this.start;
  }

  encode(): EncodedChunk {
    const { nullCount } = this;
    if (nullCount > 0) {
      this.runtime.load(gatherWords('i8'))(this.nulls, 1, 0, this.count, this.words);
      this.pack(this.words, this.count);
    }
    return { ...this.values(), nullCount, bytes: this.arena.heap.bytes.slice(this.start, this.end) };
  }

  private values(): Outcome {
    const { storage, dictionary } = this.vector.format;
    switch (storage) {
      case 'i32':
        return { ...this.integers('i32', 4), encoding: dictionary ? 'codes' : 'integers' };
      case 'i64':
        return this.integers('i64', 8);
      case 'i128': {
        const [min, max] = this.findRange('i128') as bigint[];
        if (contains(BOUNDS_64, { min, max })) return this.integers('i64', 16);
        return { ...this.pairs(), bounds: { min, max } };
      }
      case 'interval':
        return this.pairs();
      case 'f64':
        return { ...this.floats(), floatRange: this.findRange('f64') as [number, number] };
      case 'text':
        return this.text();
      default:
        throw new Error(`Cannot encode from ${storage} storage`);
    }
  }

  private integers(storage: WordStorage, stride: number, offset = 0): Outcome {
    this.runtime.load(gatherWords(storage))(this.vector.values + offset, stride, this.nulls, this.count, this.words);
    this.pack(this.words, this.count);
    const { view } = this.arena.heap;
    const [min, max, delta] = [0, 8, 16].map((field) => view.getBigInt64(this.range + field, true));
    const least = this.count > 1 ? delta : 1n;
    // Within a wider range, a fall can wrap around to a rise.
    const rises = least >= 0n && this.nullCount === 0 && max - min <= BOUNDS_64.max;
    const order = least > 0n ? 'strictlyAscending' : 'ascending';
    return { encoding: 'integers', bounds: { min, max }, order: rises ? order : undefined };
  }

  private pairs(): Outcome {
    this.integers('i64', 16);
    this.integers('i64', 16, 8);
    return { encoding: 'pairs' };
  }

  /** Most floats were once written with a few decimals, and pack as well as integers do. */
  private floats(): Outcome {
    const { runtime, words, count } = this;
    runtime.load(gatherWords('i64'))(this.vector.values, 8, this.nulls, count, words);
    const scaled = this.arena.allocate(8 * count);
    const exponent = SCALES.findIndex((factor) => runtime.load(scaleFloats)(words, count, factor, scaled));
    if (exponent >= 0) this.arena.heap.bytes[this.end++] = exponent;
    this.pack(exponent >= 0 ? scaled : words, count);
    return { encoding: exponent >= 0 ? 'scaled' : 'integers' };
  }

  private text(): Outcome {
    const { arena, runtime, count, textLength } = this;
    const bytes = arena.allocate(textLength);
    const offsets = arena.allocate(4 * (count + 1));
    runtime.load(joinText)(this.vector.values, count, bytes, offsets, 0);
    arena.heap.view.setUint32(this.end, textLength, true);
    this.end += 4;
    runtime.load(gatherWords('i32'))(offsets, 4, 0, count + 1, this.words);
    this.pack(this.words, count + 1);
    if (textLength >= SHORTEST_COMPRESSED) {
      const end = runtime.load(compress)(bytes, textLength, this.end, arena.allocateZeroed(MATCH_TABLE_BYTES)) >>> 0;
      if (end - this.end <= textLength * WORTHWHILE_RATIO) {
        this.end = end;
        return { encoding: 'compressed' };
      }
    }
    arena.heap.bytes.copyWithin(this.end, bytes, bytes + textLength);
    this.end += textLength;
    return { encoding: 'text' };
  }

  private findRange(storage: 'i128' | 'f64'): unknown[] {
    this.runtime.load(findRange(storage))(this.vector.values, this.nulls, this.count, this.range);
    const { format } = this.vector;
    return [0, 16].map((offset) => readValue(this.arena.heap, { format, values: this.range + offset, nulls: 0 }, 0));
  }

  private pack(words: number, count: number): void {
    this.end = this.runtime.load(packStream)(words, count, this.end, this.range) >>> 0;
  }
}
