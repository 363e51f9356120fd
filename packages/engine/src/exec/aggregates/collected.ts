/** The aggregates that keep all their values, in a buffer for each group: quantiles of numbers, and `string_agg`. */
import type { AggregateFunction } from '../../functions/function.ts';
import { allocateIn, type Region } from '../../memory/region.ts';
import { callTypes, type Literal } from '../../plan/expression.ts';
import type { AggregateCall } from '../../plan/relation.ts';
import { BOUNDS_32 } from '../../types/bounds.ts';
import { INTEGER, VARCHAR } from '../../types/type.ts';
import { type NumberStorage, rankValues } from '../../vector/ranks.ts';
import { asI32, type IntegerScalar, type Scalar, storeScalar, type TextScalar } from '../../vector/scalar.ts';
import { copyBytes } from '../../vector/text.ts';
import { plainFormat, WIDTHS } from '../../vector/vector.ts';
import { type I32, type Input, i32 } from '../../wasm/index.ts';
import { evaluateOnHost } from '../kernels/host.ts';
import type { Formula } from '../kernels/layout.ts';
import { type Operand, smallValue } from '../kernels/operand.ts';
import type { Cell, State, StateShape } from './state.ts';

/** Kept free at the end of a buffer, since `copyBytes` writes whole SIMD words. */
const SLACK = 16;
const ALIGNMENT = 8;

/** Bytes that move to a piece of twice the size when they outgrow theirs. The address is 0 until some are added. */
class GroupBuffer {
  readonly address: Cell;
  readonly length: Cell;
  private readonly capacity: Cell;
  private readonly region: Region;

  constructor(
    shape: StateShape,
    private readonly state: State,
  ) {
    [this.address, this.length, this.capacity] = Array.from({ length: 3 }, () => shape.cell(plainFormat(INTEGER)));
    this.region = shape.store.newRegion();
  }

  get isEmpty(): I32 {
    return i32.eqz(this.get(this.address));
  }

  /** Writes the code that makes the buffer longer, and gives the address of the new bytes. */
  extend(bytes: Input<'i32'>): I32 {
    const { code, kernel } = this.state;
    const length = this.get(this.length);
    const needed = code.let(i32.add(i32.add(length, bytes), SLACK));
    code.if(i32.gtU(needed, this.get(this.capacity)), () => {
      const capacity = code.let(i32.and(i32.add(i32.add(needed, length), ALIGNMENT - 1), -ALIGNMENT));
      const moved = code.let(allocateIn(kernel.constant(this.region.address), capacity));
      code.do(copyBytes(moved, this.get(this.address), length));
      this.set(this.address, moved);
      this.set(this.capacity, capacity);
    });
    this.set(this.length, i32.sub(needed, SLACK));
    return code.let(i32.add(this.get(this.address), length));
  }

  private get(cell: Cell): I32 {
    return asI32(this.state.get(cell) as IntegerScalar);
  }

  private set(cell: Cell, value: I32): void {
    this.state.set(cell, { lane: 'i32', value, bounds: BOUNDS_32 });
  }
}

function joinTexts(shape: StateShape, state: State, [text, separator]: readonly Operand[]): Formula {
  const { code, kernel } = state;
  const buffer = new GroupBuffer(shape, state);
  const between = (separator?.scalar ?? kernel.literal(',', VARCHAR)) as TextScalar;
  const { address, length } = text.scalar as TextScalar;
  const gap = code.let(i32.select(buffer.isEmpty, 0, between.length));
  const end = buffer.extend(i32.add(gap, length));
  code.do(copyBytes(end, between.address, gap));
  code.do(copyBytes(i32.add(end, gap), address, length));
  const columns = [buffer.address.id, buffer.length.id];
  return {
    kind: 'formula',
    columns,
    emit(group) {
      const [start, size] = columns.map((id) => smallValue(group.column(id)));
      return { type: VARCHAR, scalar: { lane: 'text', address: start, length: size }, isNull: i32.eqz(start) };
    },
  };
}

function isNumber(scalar: Scalar): scalar is Scalar & { lane: NumberStorage } {
  return scalar.lane === 'i32' || scalar.lane === 'i64' || scalar.lane === 'f64';
}

function keepNumber(shape: StateShape, state: State, scalar: Scalar & { lane: NumberStorage }): GroupBuffer {
  const buffer = new GroupBuffer(shape, state);
  storeScalar(state.code, scalar.lane, scalar, buffer.extend(WIDTHS[scalar.lane]));
  return buffer;
}

function pickByRank(
  { address, length }: GroupBuffer,
  storage: NumberStorage,
  call: AggregateCall,
  pick: ReturnType<NonNullable<AggregateFunction['fromRanks']>>,
): Formula {
  const format = { type: call.operands[0].type, storage, nullable: false };
  return {
    kind: 'formula',
    columns: [address.id, length.id],
    emit(group) {
      const { runtime } = group.kernel.workspace.arena;
      const inputs = [group.column(address.id), group.column(length.id), ...(call.operands.slice(1) as Literal[])];
      return evaluateOnHost(group.kernel, inputs, { type: call.type, nullable: true }, ([start, bytes, ...rest]) => {
        const vector = { format, values: (start as number) >>> 0, nulls: 0 };
        return pick(rankValues(runtime, vector, ((bytes as number) >>> 0) / WIDTHS[storage]), rest);
      });
    },
  };
}

/**
 * Returns what writes the code that adds a row's values for one call, and gives the formula of its result; or undefined
 * if the call is of another kind. The quantiles of one series share a buffer.
 */
export function collector(
  shape: StateShape,
  state: State,
  values: readonly Operand[],
): (call: AggregateCall) => Formula | undefined {
  let numbers: GroupBuffer | undefined;
  return (call) => {
    if (call.function.name === 'string_agg') return joinTexts(shape, state, values);
    const pick = call.function.fromRanks?.(callTypes(call));
    const scalar = values.at(0)?.scalar;
    const hasLiterals = call.operands.slice(1).every(({ kind }) => kind === 'literal');
    if (!pick || !scalar || !isNumber(scalar) || !hasLiterals) return undefined;
    numbers ??= keepNumber(shape, state, scalar);
    return pickByRank(numbers, scalar.lane, call, pick);
  };
}
