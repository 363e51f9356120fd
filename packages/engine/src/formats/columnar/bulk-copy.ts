/** Copies rows of a run into a plain vector without making JavaScript values of them. */
import type { Heap } from '../../memory/heap.ts';
import type { Region } from '../../memory/region.ts';
import type { Bounds } from '../../types/bounds.ts';
import { type Format, type Vector, WIDTHS } from '../../vector/vector.ts';
import { NULL_POSITION, PackedBytes, type Values } from './run.ts';

/** Writes the values at `positions`, but not the NULL flags. */
export type BulkCopy = (heap: Heap, region: Region, vector: Vector, positions: Int32Array) => void;

type Numbers = Int32Array | BigInt64Array | Float64Array;

/** Text that lies within this many bytes more than its own length is copied in one piece, gaps and all. */
const SPARE_BYTES = 65_536;

const utf8 = new TextDecoder('utf-8', { fatal: true });

/** Gives undefined unless every one of the values is valid for the format as it stands. */
export function bulkCopyOf(values: Values, { type, storage }: Format, limits?: Bounds): BulkCopy | undefined {
  if (values instanceof PackedBytes) {
    return type.kind === 'blob' || (type.kind === 'varchar' && isText(values)) ? textCopy(values) : undefined;
  }
  const numbers = asNumbers(values, storage);
  return numbers && (!limits || isWithin(numbers, limits)) ? numberCopy(numbers, WIDTHS[storage]) : undefined;
}

function asNumbers(values: ArrayLike<unknown>, storage: Format['storage']): Numbers | undefined {
  if (values instanceof BigInt64Array) return storage === 'i64' ? values : undefined;
  if (!ArrayBuffer.isView(values) || values instanceof BigUint64Array) return undefined;
  if (storage === 'i32') return values instanceof Int32Array ? values : new Int32Array(values as ArrayLike<number>);
  if (storage !== 'f64') return undefined;
  return values instanceof Float64Array ? values : new Float64Array(values as ArrayLike<number>);
}

function isWithin(numbers: Numbers, { min, max }: Bounds): boolean {
  const [low, high] = numbers instanceof BigInt64Array ? [min, max] : [Number(min), Number(max)];
  for (let index = 0; index < numbers.length; index++) if (numbers[index] < low || numbers[index] > high) return false;
  return true;
}

/** The values are valid UTF-8 if they are so together, and none starts inside a character. */
function isText({ bytes, offsets, length }: PackedBytes): boolean {
  const end = offsets[length];
  try {
    utf8.decode(bytes.subarray(offsets[0], end));
  } catch {
    return false;
  }
  for (let index = 0; index < length; index++) {
    if (offsets[index] < end && (bytes[offsets[index]] & 0xc0) === 0x80) return false;
  }
  return true;
}

function numberCopy(numbers: Numbers, width: number): BulkCopy {
  const source = new Int32Array(numbers.buffer, numbers.byteOffset, numbers.byteLength / 4);
  const stride = width / 4;
  return ({ words }, _region, vector, positions) => {
    for (let row = 0, target = vector.values >>> 2; row < positions.length; row++, target += stride) {
      const position = positions[row];
      words[target] = position === NULL_POSITION ? 0 : source[position * stride];
      if (stride === 2) words[target + 1] = position === NULL_POSITION ? 0 : source[position * 2 + 1];
    }
  };
}

function textCopy(packed: PackedBytes): BulkCopy {
  const { offsets } = packed;
  return (heap, region, vector, positions) => {
    let [first, last, total] = [packed.length, 0, 0];
    for (let row = 0; row < positions.length; row++) {
      const position = positions[row];
      if (position === NULL_POSITION) continue;
      first = Math.min(first, position);
      last = Math.max(last, position + 1);
      total += offsets[position + 1] - offsets[position];
    }
    const span = packed.bytes.subarray(offsets[first], offsets[last]);
    const isWhole = span.length <= total + SPARE_BYTES;
    let address = region.allocate(isWhole ? span.length : total);
    const { bytes, words } = heap;
    if (isWhole) bytes.set(span, address);
    for (let row = 0, target = vector.values >>> 2; row < positions.length; row++, target += 2) {
      const position = positions[row];
      const length = position === NULL_POSITION ? 0 : offsets[position + 1] - offsets[position];
      words[target] = isWhole && length > 0 ? address + offsets[position] - offsets[first] : address;
      words[target + 1] = length;
      if (isWhole || length === 0) continue;
      bytes.set(packed.at(position), address);
      address += length;
    }
  };
}
