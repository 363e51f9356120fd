/**
 * The summaries from which the hot aggregates are computed. Each can take one more value, and can absorb the same
 * summary of later rows, which is what lets a window frame be put together from parts.
 */
import { DatabaseError } from '../../errors.ts';
import { BOUNDS_32, type Bounds, boundsOf, clamp, contains, typeBounds } from '../../types/bounds.ts';
import { BIGINT, DOUBLE, type SqlType, typeName } from '../../types/type.ts';
import { compare } from '../../vector/compare.ts';
import {
  asI32,
  asI64,
  asI128,
  booleanScalar,
  type FloatScalar,
  type IntegerScalar,
  isInteger,
  keep,
  laneFor,
  type Scalar,
} from '../../vector/scalar.ts';
import { FLAG, type Format } from '../../vector/vector.ts';
import { type F64, f64, type I32, i32, i64 } from '../../wasm/index.ts';
import { raise } from '../kernels/host.ts';
import { formatOf, type Operand, unless } from '../kernels/operand.ts';
import type { Cell, State, StateShape } from './state.ts';

export interface Summary {
  /** Takes the operands of one row. */
  add(state: State, ...values: Operand[]): void;
  merge(state: State, later: State): void;
}

export const FLOAT: Format = { type: DOUBLE, storage: 'f64', nullable: false };
const ONE: IntegerScalar = { lane: 'i32', value: i32.const(1), bounds: boundsOf(1n) };

export const float = (value: F64): FloatScalar => ({ lane: 'f64', value });
const flagIn = (state: State, cell: Cell): I32 => asI32(state.get(cell) as IntegerScalar);

/** Adds integers whose sum lies within `bounds`, or wraps at 128 bits. */
function addIntegers({ code }: State, a: IntegerScalar, b: IntegerScalar, bounds: Bounds): IntegerScalar {
  const lane = laneFor(bounds);
  if (lane === 'i32') return { lane, value: i32.add(asI32(a), asI32(b)), bounds };
  if (lane === 'i64') return { lane, value: i64.add(asI64(a), asI64(b)), bounds };
  const [x, y] = [asI128(a), asI128(b)];
  const low = code.let(i64.add(x.low, y.low));
  return { lane, low, high: code.let(i64.add(i64.add(x.high, y.high), i64.extendU(i64.ltU(low, x.low)))), bounds };
}

/** A sum in the fewest bits that `maxRows` values cannot overflow. It is checked only if its type is too small. */
export class Sum implements Summary {
  readonly cell: Cell;
  private readonly checked: boolean = false;

  constructor(shape: StateShape, { scalar }: Pick<Operand, 'scalar'>, type: SqlType, maxRows: number) {
    if (!isInteger(scalar)) {
      this.cell = shape.cell(FLOAT);
      return;
    }
    const rows = BigInt(Math.min(maxRows, Number.MAX_SAFE_INTEGER));
    const reach = boundsOf(0n, scalar.bounds.min * rows, scalar.bounds.max * rows);
    const limits = typeBounds(type) as Bounds;
    const bounds = clamp(reach, limits);
    this.checked = !contains(limits, reach);
    this.cell = shape.cell({ type, storage: laneFor(bounds), nullable: false, bounds });
  }

  add(state: State, { scalar }: Pick<Operand, 'scalar'>): void {
    const total = state.get(this.cell);
    if (!isInteger(total) || !isInteger(scalar)) {
      state.set(this.cell, float(f64.add((total as FloatScalar).value, (scalar as FloatScalar).value)));
      return;
    }
    const sum = addIntegers(state, total, scalar, total.bounds);
    if (this.checked) this.check(state, total, scalar, sum);
    state.set(this.cell, sum);
  }

  merge(state: State, later: State): void {
    this.add(state, { scalar: later.get(this.cell) });
  }

  private check({ code, kernel }: State, a: IntegerScalar, b: IntegerScalar, sum: IntegerScalar): void {
    const [x, y, z] = [a, b, sum].map((each) => asI128(each).high);
    const wrapped = i64.lt(i64.and(i64.xor(x, z), i64.xor(y, z)), 0);
    const { min, max } = sum.bounds;
    const outside = i32.or(
      compare(code, 'lt', sum, kernel.integer(min)),
      compare(code, 'gt', sum, kernel.integer(max)),
    );
    const message = `The sum is out of range for ${typeName(this.cell.field.format.type)}`;
    code.if(i32.or(wrapped, outside), () => raise(kernel, () => new DatabaseError('outOfRange', message)));
  }
}

export class Count extends Sum {
  constructor(shape: StateShape, maxRows: number) {
    super(shape, { scalar: ONE }, BIGINT, maxRows);
  }

  override add(state: State): void {
    super.add(state, { scalar: ONE });
  }

  addRows(state: State, rows: I32): void {
    super.add(state, { scalar: { lane: 'i32', value: rows, bounds: BOUNDS_32 } });
  }

  override merge(state: State, later: State): void {
    super.add(state, { scalar: later.get(this.cell) });
  }
}

export type Preference = 'least' | 'greatest' | 'first' | 'last';

/** One of the values. Only `first` and `last` take NULLs and dictionary codes. */
export class Choice implements Summary {
  readonly value: Cell;
  readonly seen: Cell;
  readonly isNull: Cell | undefined;

  constructor(
    shape: StateShape,
    operand: Operand,
    private readonly preference: Preference,
  ) {
    this.value = shape.cell(formatOf(operand));
    this.seen = shape.cell(FLAG);
    this.isNull = operand.isNull && shape.cell(FLAG);
  }

  add(state: State, { scalar, isNull }: Pick<Operand, 'scalar' | 'isNull'>): void {
    const { code } = state;
    code.if(this.prefers(state, scalar), () => {
      state.set(this.seen, ONE);
      if (this.isNull && isNull) state.set(this.isNull, booleanScalar(isNull));
      state.set(
        this.value,
        scalar.lane === 'text' && isNull
          ? keep(code, { ...scalar, length: i32.select(isNull, 0, scalar.length) })
          : scalar,
      );
    });
  }

  merge(state: State, later: State): void {
    state.code.if(flagIn(later, this.seen), () => {
      this.add(state, { scalar: later.get(this.value), isNull: this.isNull && flagIn(later, this.isNull) });
    });
  }

  prefers(state: State, candidate: Scalar): I32 {
    if (this.preference === 'last') return i32.const(1);
    const empty = i32.eqz(flagIn(state, this.seen));
    if (this.preference === 'first') return empty;
    return i32.or(
      empty,
      compare(state.code, this.preference === 'least' ? 'lt' : 'gt', candidate, state.get(this.value)),
    );
  }
}

/** The first value of the row whose second is least or greatest. Of equal rows the first wins. */
export class ChoiceByKey implements Summary {
  readonly chosen: Choice;
  private readonly key: Choice;

  constructor(shape: StateShape, [value, key]: readonly Operand[], preference: Preference) {
    this.chosen = new Choice(shape, value, 'last');
    this.key = new Choice(shape, { ...key, isNull: undefined }, preference);
  }

  add(state: State, value: Operand, { scalar, isNull }: Operand): void {
    unless(state.code, isNull, () => this.offer(state, scalar, () => this.chosen.add(state, value)));
  }

  merge(state: State, later: State): void {
    state.code.if(flagIn(later, this.key.seen), () =>
      this.offer(state, later.get(this.key.value), () => this.chosen.merge(state, later)),
    );
  }

  private offer(state: State, key: Scalar, choose: () => void): void {
    state.code.if(this.key.prefers(state, key), () => {
      this.key.add(state, { scalar: key });
      choose();
    });
  }
}
