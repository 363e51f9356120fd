/** Tests of dense vectors, sixteen rows at a time, with SIMD. */
import type { Call, Expression } from '../../plan/expression.ts';
import { type Comparison, MIRRORED } from '../../vector/compare.ts';
import type { FloatScalar } from '../../vector/scalar.ts';
import { WIDTHS } from '../../vector/vector.ts';
import {
  element,
  f64x2,
  type I32,
  type I64,
  i8x16,
  i16x8,
  i32,
  i32x4,
  i64,
  i64x2,
  loadByteLane,
  shuffle,
  type V128,
  v128,
} from '../../wasm/index.ts';
import type { Kernel } from './kernel.ts';
import { DENSE, type Layout, type VectorField } from './layout.ts';
import type { Ranges } from './ranges.ts';
import type { Threshold } from './threshold.ts';

/** Writes the test of the sixteen rows from `first` on: a byte of ones for each row where the condition is TRUE. */
export type Mask = (kernel: Kernel, first: I32) => V128;

export const STEP = 16;
/** Beyond this many ranges, looking each row up is faster. */
const MOST_RANGES = 8;
const MOST_OPERANDS = 32;
const LANES = { i8: i8x16, i16: i16x8, i32: i32x4, i64: i64x2, f64: f64x2 };
const NONE = v128.const(Array(STEP).fill(0));
const POWERS_OF_TWO = v128.const(Array.from({ length: STEP }, (_, bit) => (1 << bit) & 0xff));
const EVEN_WORDS = [0, 1, 2, 3, 8, 9, 10, 11, 16, 17, 18, 19, 24, 25, 26, 27];

type LaneField = VectorField & { readonly format: { readonly storage: keyof typeof LANES } };

function denseField(layout: Layout, column: number): VectorField | undefined {
  const field = layout.get(column);
  return field.kind === 'vector' && field.source === DENSE ? field : undefined;
}

function laneField(layout: Layout, column: number): LaneField | undefined {
  const field = denseField(layout, column);
  return field && field.format.storage in LANES ? (field as LaneField) : undefined;
}

export function nullMask(kernel: Kernel, field: VectorField, first: I32): V128 {
  return field.format.nullable ? i8x16.ne(v128.load(i32.add(kernel.read(field.nulls), first)), NONE) : NONE;
}

/** Applies `test` to each SIMD word of fields with one storage, and packs the outcomes into bytes. */
function laneMask(fields: readonly LaneField[], prepare: (kernel: Kernel) => (...words: V128[]) => V128): Mask {
  const width = WIDTHS[fields[0].format.storage];
  return (kernel, first) => {
    const { code } = kernel;
    const test = prepare(kernel);
    const starts = fields.map((field) => code.let(element(kernel.read(field.values), first, width)));
    let outcomes = Array.from({ length: width }, (_, word) =>
      test(...starts.map((start) => code.let(v128.load(start, word * 16)))),
    );
    while (outcomes.length > 1) {
      const wide = outcomes;
      const narrow =
        wide.length === 2
          ? i8x16.narrow
          : wide.length === 4
            ? i16x8.narrow
            : (a: V128, b: V128) => shuffle(a, b, EVEN_WORDS);
      outcomes = Array.from({ length: wide.length / 2 }, (_, pair) => narrow(wide[2 * pair], wide[2 * pair + 1]));
    }
    const nullable = fields.filter(({ format }) => format.nullable);
    return code.let(nullable.reduce((mask, field) => v128.andNot(mask, nullMask(kernel, field, first)), outcomes[0]));
  };
}

export function hoisted(kernel: Kernel, value: V128): V128 {
  return kernel.code.hoist(() => kernel.code.let(value));
}

function rangeTest(
  kernel: Kernel,
  storage: Exclude<keyof typeof LANES, 'f64'>,
  [min, max]: readonly I64[],
): (word: V128) => V128 {
  if (storage === 'i64') {
    const [low, high] = [min, max].map((end) => hoisted(kernel, i64x2.splat(end)));
    return (word) => v128.andNot(v128.not(i64x2.gt(low, word)), i64x2.gt(word, high));
  }
  // Shifting the range's start to the least signed value leaves one signed comparison.
  const lanes = LANES[storage];
  const least = -(2 ** (8 * WIDTHS[storage] - 1));
  const shift = hoisted(kernel, lanes.splat(i32.sub(least, i32.wrap(min))));
  const last = hoisted(kernel, lanes.splat(i32.add(least, i32.wrap(i64.sub(max, min)))));
  return (word) => lanes.le(lanes.add(word, shift), last);
}

export function rangeMask(layout: Layout, { column, ranges }: Ranges): Mask | undefined {
  const field = laneField(layout, column);
  const storage = field?.format.storage;
  if (!field || !storage || storage === 'f64' || ranges.length > MOST_RANGES) return undefined;
  if (ranges.length === 0) return () => NONE;
  return laneMask([field], (kernel) => {
    const tests = ranges.map(({ min, max }) =>
      rangeTest(kernel, storage, [kernel.constant64(min), kernel.constant64(max)]),
    );
    return (word) => tests.map((test) => test(word)).reduce((a, b) => v128.or(a, b));
  });
}

/** A bit for each integer from `least` on, `size` of them, and then one that is clear. */
export interface Bitmap {
  readonly address: number;
  readonly least: number;
  readonly size: number;
}

/** Tests integers against a bitmap. SIMD works out the sixteen places and bits; only the bytes are loaded singly. */
export function bitmapMask(layout: Layout, column: number, { address, least, size }: Bitmap): Mask | undefined {
  const field = laneField(layout, column);
  const storage = field?.format.storage;
  if (!field || (storage !== 'i16' && storage !== 'i32')) return undefined;
  const load = storage === 'i16' ? i32x4.loadWidened : v128.load;
  return (kernel, first) => {
    const { code } = kernel;
    const [origin, none, base] = [least, size, address].map((value) =>
      hoisted(kernel, i32x4.splat(kernel.constant(value))),
    );
    const start = code.let(element(kernel.read(field.values), first, WIDTHS[storage]));
    const bytes = code.let(NONE);
    const [a, b, c, d] = [0, 4, 8, 12].map((row) => {
      const positions = code.let(i32x4.minU(i32x4.sub(load(start, row * WIDTHS[storage]), origin), none));
      const addresses = code.let(i32x4.add(i32x4.shrU(positions, 3), base));
      for (let lane = 0; lane < 4; lane++)
        bytes.set(loadByteLane(bytes, row + lane, i32x4.extractLane(addresses, lane)));
      return v128.and(positions, hoisted(kernel, i32x4.splat(7)));
    });
    const bits = i8x16.swizzle(hoisted(kernel, POWERS_OF_TWO), i8x16.narrow(i16x8.narrow(a, b), i16x8.narrow(c, d)));
    return v128.andNot(i8x16.ne(v128.and(bytes, bits), NONE), nullMask(kernel, field, first));
  };
}

/** NULLs pass, since the threshold says nothing of them. */
export function thresholdMask(layout: Layout, column: number, threshold: Threshold): Mask | undefined {
  const field = laneField(layout, column);
  if (!field || field.format.dictionary) return undefined;
  const { storage, bounds } = field.format;
  if (storage === 'f64' || !bounds) return undefined;
  const within = laneMask([field], (kernel) => rangeTest(kernel, storage, threshold.read(kernel, bounds)));
  return (kernel, first) => v128.or(within(kernel, first), nullMask(kernel, field, first));
}

/** NaN is above every number here, so the tests that it passes are the negations of those that it fails. */
function floatMask(field: LaneField, comparison: Comparison, value: number): Mask {
  return laneMask([field], (kernel) => {
    const limit = hoisted(kernel, f64x2.splat((kernel.literal(value, field.format.type) as FloatScalar).value));
    if (comparison === 'gt') return (word) => v128.not(f64x2.le(word, limit));
    if (comparison === 'ge') return (word) => v128.not(f64x2.lt(word, limit));
    return (word) => f64x2[comparison](word, limit);
  });
}

function comparisonMask(layout: Layout, { function: { comparison }, operands }: Call): Mask | undefined {
  if (!comparison) return undefined;
  const sides = operands.map((operand) => layout.resolve(operand));
  const [a, b] = sides.map((side) => (side.kind === 'column' ? laneField(layout, side.column.id) : undefined));
  const field = a ?? b;
  if (!field || a?.format.dictionary || b?.format.dictionary) return undefined;
  const { storage } = field.format;
  if (storage !== 'f64')
    return a && b?.format.storage === storage ? laneMask([a, b], () => LANES[storage][comparison]) : undefined;
  const other = sides[a ? 1 : 0];
  if (other.kind !== 'literal' || typeof other.value !== 'number' || Number.isNaN(other.value)) return undefined;
  return floatMask(field, a ? comparison : MIRRORED[comparison], other.value);
}

function isNullMask(layout: Layout, condition: Expression): Mask | undefined {
  const subject = condition.kind === 'isNull' ? layout.resolve(condition.operands[0]) : undefined;
  const field = subject?.kind === 'column' ? denseField(layout, subject.column.id) : undefined;
  return field && ((kernel, first) => nullMask(kernel, field, first));
}

/** The mask of a condition that is not one set of ranges. `operandMask` gives that of any part. */
export function compoundMask(
  layout: Layout,
  condition: Expression,
  operandMask: (part: Expression) => Mask | undefined,
): Mask | undefined {
  switch (condition.kind) {
    case 'call':
      return comparisonMask(layout, condition);
    case 'isNull':
      return isNullMask(layout, condition);
    case 'not': {
      const mask = isNullMask(layout, condition.operands[0]);
      return mask && ((kernel, first) => v128.not(mask(kernel, first)));
    }
    case 'and':
    case 'or': {
      if (condition.operands.length > MOST_OPERANDS) return undefined;
      const masks: Mask[] = [];
      for (const operand of condition.operands) {
        const mask = operandMask(operand);
        if (!mask) return undefined;
        masks.push(mask);
      }
      const combine = v128[condition.kind];
      return (kernel, first) => masks.map((mask) => mask(kernel, first)).reduce((a, b) => combine(a, b));
    }
    default:
      return undefined;
  }
}
