import { required } from '../../../errors.ts';
import type { Arena } from '../../../memory/arena.ts';
import {
  allocateVector,
  codedFormat,
  type Dictionary,
  type Format,
  type IntegerStorage,
  plainFormat,
  type Vector,
  WIDTHS,
} from '../../../vector/vector.ts';
import { copyRows } from '../copy-rows.ts';
import { type ChunkShape, SCALES } from './chunk.ts';
import { decompress } from './compression.ts';
import { unpackStream } from './integer-stream.ts';
import { joinText, measureText, unscaleFloats } from './kernels.ts';

/** A chunk as it was read from its page. */
export interface StoredChunk {
  readonly shape: ChunkShape;
  readonly bytes: Uint8Array;
  readonly rowCount: number;
}

/**
 * Decodes into `format`, which must be able to hold the values, and has `offsets` storage for text that is not coded.
 * Codes are looked up in `dictionary` if the format has none. Without a NULL, `nulls` is the zero page.
 */
export function decodeChunk(arena: Arena, chunk: StoredChunk, format: Format, dictionary?: Dictionary): Vector {
  const { shape, rowCount } = chunk;
  if (shape.encoding === 'null') return nullVector(arena, format, rowCount);
  const scratch = arena.child();
  try {
    if (shape.encoding === 'codes' && !format.dictionary) {
      const codes = decodeChunk(scratch, chunk, codedFormat(required(dictionary, 'dictionary'), true));
      return expandCodes(arena, scratch, codes, rowCount, format);
    }
    return decodeStreams(arena, scratch.copyIn(chunk.bytes), chunk, format);
  } finally {
    scratch.release();
  }
}

export function nullVector(arena: Arena, format: Format, rowCount: number): Vector {
  const values = arena.allocateZeroed((rowCount + 1) * WIDTHS[format.storage]);
  const nulls = arena.allocate(rowCount);
  arena.heap.bytes.fill(1, nulls, nulls + rowCount);
  return { format, values, nulls };
}

function decodeStreams(arena: Arena, start: number, { shape, rowCount }: StoredChunk, format: Format): Vector {
  const { runtime, heap } = arena;
  const width = WIDTHS[format.storage];
  const values = arena.allocate((rowCount + 1) * width);
  const nulls = shape.nullCount > 0 ? arena.allocate(rowCount) : 0;
  let source = start;
  const unpack = (storage: IntegerStorage, target: number, stride: number, count = rowCount, bias = 0): void => {
    source = runtime.load(unpackStream(storage))(source, count, target, stride, bias) >>> 0;
  };
  if (nulls) unpack('i8', nulls, 1);
  switch (shape.encoding) {
    case 'integers':
    case 'codes':
      unpack(format.storage === 'f64' ? 'i64' : (format.storage as IntegerStorage), values, width);
      break;
    case 'pairs':
      unpack('i64', values, width);
      unpack('i64', values + 8, width);
      break;
    case 'scaled': {
      const factor = SCALES[heap.bytes[source++]];
      unpack('i64', values, width);
      runtime.load(unscaleFloats)(values, rowCount, factor);
      break;
    }
    case 'text':
    case 'compressed': {
      const length = heap.view.getUint32(source, true);
      const text = arena.allocate(length);
      source += 4;
      unpack('i32', values, width, rowCount + 1, text);
      if (shape.encoding === 'text') heap.bytes.copyWithin(text, source, source + length);
      else runtime.load(decompress)(source, text, length);
    }
  }
  return { format, values, nulls };
}

/** For the row groups that were written before a column outgrew its dictionary. */
function expandCodes(arena: Arena, scratch: Arena, codes: Vector, rowCount: number, format: Format): Vector {
  const { runtime } = arena;
  const references = allocateVector(scratch, plainFormat(format.type, false), rowCount);
  const nulls = arena.allocate(rowCount);
  copyRows(runtime, { vector: codes }, { vector: { ...references, nulls } }, rowCount);
  const text = arena.allocate(runtime.load(measureText)(references.values, rowCount));
  const values = arena.allocate((rowCount + 1) * WIDTHS.offsets);
  runtime.load(joinText)(references.values, rowCount, text, values, text);
  return { format, values, nulls };
}
