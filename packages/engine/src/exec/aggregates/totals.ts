/** Counts, sums and extremes of stored integers, without groups, from the marked rows of a scan, with SIMD. */
import { required } from '../../errors.ts';
import type { AggregateCall } from '../../plan/relation.ts';
import { BOUNDS_32, BOUNDS_64, type Bounds, boundsOf, contains } from '../../types/bounds.ts';
import { type IntegerScalar, withBounds } from '../../vector/scalar.ts';
import { BATCH_ROWS, type Format, WIDTHS } from '../../vector/vector.ts';
import {
  element,
  type I32,
  type I64,
  i8x16,
  i16x8,
  i32,
  i32x4,
  i64,
  i64x2,
  type V128,
  v128,
} from '../../wasm/index.ts';
import type { Binding, Layout, VectorField } from '../kernels/layout.ts';
import type { MarkedRows } from '../kernels/mask-passes.ts';
import { hoisted, nullMask, STEP } from '../kernels/masks.ts';
import { Row } from '../kernels/row.ts';
import { compiledAggregate, Summaries } from './compiled.ts';
import type { State, StateShape } from './state.ts';

const FUNCTIONS = new Set(['count', 'sum', 'avg', 'min', 'max']);
/** Every row near a marked one is read too. With wider rows than this, listing the marked ones can be faster. */
const MOST_BYTES_PER_ROW = 16;

const columnOf = ({ operands: [operand] }: AggregateCall): number | undefined =>
  operand?.kind === 'column' ? operand.column.id : undefined;

function sumOfBatch({ min, max }: Bounds): Bounds {
  return boundsOf(0n, min * BigInt(BATCH_ROWS), max * BigInt(BATCH_ROWS));
}

/** Whether `addMarked` can compute the calls over these stored columns. */
export function areTotals(calls: readonly AggregateCall[], layout: Layout): boolean {
  const read = new Set<Format>();
  for (const call of calls) {
    const id = columnOf(call);
    if (call.distinct || call.filter || !FUNCTIONS.has(call.function.name) || !compiledAggregate(call)) return false;
    if (call.operands.length === 0) continue;
    const field = id === undefined ? undefined : layout.get(id);
    if (field?.kind !== 'vector') return false;
    if (call.function.name !== 'count') read.add(field.format);
  }
  const fitsLanes = ({ bounds, dictionary, storage }: Format): boolean =>
    bounds !== undefined && !dictionary && storage !== 'i128' && contains(BOUNDS_64, sumOfBatch(bounds));
  return (
    [...read].every(fitsLanes) && [...read].reduce((sum, { storage }) => sum + WIDTHS[storage], 0) <= MOST_BYTES_PER_ROW
  );
}

/** How the values of one format are held in SIMD words, in lanes that the sum of a batch cannot overflow. */
function lanesFor({ storage, bounds }: Format) {
  if (storage !== 'i64' && contains(BOUNDS_32, sumOfBatch(required(bounds, 'bounds of an integer')))) {
    const loadBytes = (address: I32, offset: number): V128 => i32x4.widenLow(i16x8.loadWidened(address, offset));
    return {
      ...i32x4,
      count: 4,
      load: storage === 'i8' ? loadBytes : storage === 'i16' ? i32x4.loadWidened : v128.load,
      spread: (value: I64): V128 => i32x4.splat(i32.wrap(value)),
      extract: (word: V128, lane: number): I64 => i64.extend(i32x4.extractLane(word, lane)),
    };
  }
  const load = storage === 'i64' ? v128.load : i64x2.loadWidened;
  return { ...i64x2, count: 2, load, spread: i64x2.splat, extract: i64x2.extractLane };
}

/** Takes in the sixteen rows from `first` on that have their bit set, and at the end of a batch adds them to the state. */
interface Reduction {
  take(first: I32, bits: I32): void;
  finish(): void;
}

/** The summaries other than the count, each as one partial result for each lane. */
function reduceValues(state: State, field: VectorField, summaries: Summaries): Reduction {
  const { code, kernel } = state;
  const { format } = field;
  const bounds = required(format.bounds, 'bounds of an integer');
  const lanes = lanesFor(format);
  const partials = [...summaries.all].flatMap(([name, summary]) => {
    const start = name === 'least' ? bounds.max : name === 'greatest' ? bounds.min : 0n;
    return name === 'count' ? [] : [{ name, summary, word: code.let(lanes.spread(kernel.constant64(start))) }];
  });
  // Each 32 bits of a lane hold the bit of that lane's row.
  const bytes = Array.from({ length: 16 }, (_, byte) =>
    byte % 4 === 0 ? 1 << Math.floor((byte * lanes.count) / 16) : 0,
  );
  const ownBits = hoisted(kernel, v128.const(bytes));
  return {
    take(first, bits) {
      const start = code.let(element(kernel.read(field.values), first, WIDTHS[format.storage]));
      const allBits = code.let(i32x4.splat(bits));
      for (let row = 0; row < STEP; row += lanes.count) {
        const isMarked = code.let(i32x4.eq(v128.and(i32x4.shrU(allBits, row), ownBits), ownBits));
        const values = code.let(lanes.load(start, row * WIDTHS[format.storage]));
        for (const { name, word } of partials) {
          const isBetter = v128.and(isMarked, lanes[name === 'least' ? 'lt' : 'gt'](values, word));
          word.set(name === 'sum' ? lanes.add(word, v128.and(values, isMarked)) : v128.select(isBetter, values, word));
        }
      }
    },
    finish() {
      for (const { name, summary, word } of partials) {
        const reach = name === 'sum' ? sumOfBatch(bounds) : bounds;
        for (let lane = 0; lane < lanes.count; lane++) {
          const scalar: IntegerScalar = { lane: 'i64', value: code.let(lanes.extract(word, lane)), bounds: reach };
          summary.add(state, { type: format.type, scalar: withBounds(scalar, reach) });
        }
      }
    },
  };
}

function reduceColumn(state: State, field: VectorField | undefined, summaries: Summaries): Reduction {
  const { code, kernel } = state;
  const rows = code.let(i32.const(0));
  const count = summaries.count();
  const values = field && summaries.all.size > 1 ? reduceValues(state, field, summaries) : undefined;
  return {
    take(first, marked) {
      const nulls = field?.format.nullable && i8x16.bitmask(nullMask(kernel, field, first));
      const bits = nulls ? code.let(i32.and(marked, i32.xor(nulls, -1))) : marked;
      code.increment(rows, i32.popcnt(bits));
      values?.take(first, bits);
    },
    finish: () =>
      code.if(rows, () => {
        count.addRows(state, rows);
        values?.finish();
      }),
  };
}

/** Writes the loop that adds the marked rows of a batch to the one group, and returns where the calls' results are. */
export function addMarked(
  shape: StateShape,
  state: State,
  calls: readonly AggregateCall[],
  layout: Layout,
  marked: MarkedRows,
): [number, Binding][] {
  const { code, kernel } = state;
  const results: [number, Binding][] = [];
  const reductions = [...new Set(calls.map(columnOf))].map((id) => {
    const model = id === undefined ? [] : [{ ...new Row(kernel, layout, i32.const(0)).column(id), isNull: undefined }];
    const summaries = new Summaries(shape, model, kernel.maxRows, true);
    for (const call of calls.filter((each) => columnOf(each) === id))
      results.push([call.column.id, required(compiledAggregate(call), 'code of an aggregate')(summaries)]);
    return reduceColumn(state, id === undefined ? undefined : (layout.get(id) as VectorField), summaries);
  });
  const step = (first: I32): void => {
    const bits = code.let(i32.load16U(i32.add(kernel.constant(marked.bits), i32.shrU(first, 3))));
    code.if(bits, () => {
      for (const { take } of reductions) take(first, bits);
    });
  };
  code.for(0, kernel.read(marked.rows), step, STEP);
  for (const { finish } of reductions) finish();
  return results;
}
