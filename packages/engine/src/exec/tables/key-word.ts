import { type Column, newColumn } from '../../plan/expression.ts';
import { BOUNDS_64, BOUNDS_128, contains, typeBounds } from '../../types/bounds.ts';
import { BIGINT } from '../../types/type.ts';
import { asI64, type IntegerScalar, isInteger } from '../../vector/scalar.ts';
import { WIDTHS } from '../../vector/vector.ts';
import { type FunctionBuilder, type I32, type I64, i32, i64, type Local, routine } from '../../wasm/index.ts';
import { combineKeys } from '../kernels/keys.ts';
import type { Formula, RowField } from '../kernels/layout.ts';
import { anyOf, decode, type Operand } from '../kernels/operand.ts';

export interface KeyColumn {
  readonly column: Column;
  /** Whether a NULL matches a NULL. Otherwise it matches nothing. */
  readonly nullsEqual: boolean;
}

/**
 * The keys of a join as one 64-bit word, which is stored with each build row. So the table is built by fixed routines,
 * whatever the keys' types. The word of one integer is that integer; any other is a hash, and unequal keys may share it.
 */
export class KeyWord {
  readonly column = newColumn('word', BIGINT);
  /** Whether equal words mean equal keys. It is known once the formula has been written into a kernel. */
  isExact = false;

  constructor(readonly keys: readonly KeyColumn[]) {}

  /** The columns to store for telling keys apart, unless their type shows that the word will do. */
  get comparedColumns(): Column[] {
    const isSmallInteger = ({ column, nullsEqual }: KeyColumn): boolean =>
      !nullsEqual && contains(BOUNDS_64, typeBounds(column.type) ?? BOUNDS_128);
    return this.keys.length === 1 && isSmallInteger(this.keys[0]) ? [] : this.keys.map(({ column }) => column);
  }

  /** The word of a build row; NULL if it cannot match. */
  get formula(): Formula {
    const { keys } = this;
    return {
      kind: 'formula',
      columns: keys.map(({ column }) => column.id),
      emit: (row) => {
        const operands = keys.map(({ column }) => decode(row.kernel, row.column(column.id)));
        const [only] = operands;
        const isSmallInteger = keys.length === 1 && isInteger(only.scalar) && only.scalar.lane !== 'i128';
        this.isExact = keys.length === 0 || (isSmallInteger && !(keys[0].nullsEqual && only.isNull));
        return this.of(row.code, operands);
      },
    };
  }

  /** The word of decoded key values, from either input. */
  of(code: FunctionBuilder, operands: readonly Operand[]): Operand & { readonly scalar: IntegerScalar } {
    if (operands.length === 0)
      return { type: BIGINT, scalar: { lane: 'i32', value: i32.const(0), bounds: { min: 0n, max: 0n } } };
    if (!this.isExact) {
      const isNull = anyOf(
        operands.map((operand, index) => (this.keys[index].nullsEqual ? undefined : operand.isNull)),
      );
      return { type: BIGINT, scalar: { lane: 'i64', value: combineKeys(code, operands), bounds: BOUNDS_64 }, isNull };
    }
    const scalar = operands[0].scalar as IntegerScalar;
    const { isNull } = operands[0];
    if (scalar.lane !== 'i128') return { type: BIGINT, scalar, isNull };
    const tooWide = i64.ne(scalar.high, i64.shr(scalar.low, 63));
    return {
      type: BIGINT,
      scalar: { lane: 'i64', value: asI64(scalar), bounds: BOUNDS_64 },
      isNull: anyOf([isNull, tooWide]),
    };
  }
}

/** Where a word is in a row, packed for `wordRoutine`: its offset, its NULL flag's (0 for none), and its unused bits. */
export function wordPlace({ offset, nullOffset, format }: RowField): bigint {
  const unusedBits = 64 - 8 * WIDTHS[format.storage];
  return BigInt(offset + (format.nullable ? nullOffset : 0) * 2 ** 20 + unusedBits * 2 ** 40);
}

export function loadWord(row: I32, place: I64): I64 {
  const unusedBits = i64.shrU(place, 40);
  return i64.shr(i64.shl(i64.load(i32.add(row, i32.and(i32.wrap(place), 0xf_ffff))), unusedBits), unusedBits);
}

/**
 * A routine `(first, end, stride, place, state)` that runs `visit` for the rows from `first` to `end` that have a word.
 * `prepare` runs first, reads what it needs at `state`, and returns `visit` and perhaps what to do at the end.
 */
export function wordRoutine(
  prepare: (
    code: FunctionBuilder,
    state: Local<'i32'>,
    place: I64,
  ) => { visit(word: I64, row: I32): void; finish?(): void },
) {
  return routine(['i32', 'i32', 'i32', 'i64', 'i32'], undefined, (code, row, end, stride, place, state) => {
    const { visit, finish } = prepare(code, state, place);
    const nullOffset = code.let(i32.and(i32.wrap(i64.shrU(place, 20)), 0xf_ffff));
    const nullMask = code.let(i32.ne(nullOffset, 0));
    code.while(i32.ne(row, end), () => {
      code.if(i32.eqz(i32.and(i32.load8U(i32.add(row, nullOffset)), nullMask)), () =>
        visit(code.let(loadWord(row, place)), row),
      );
      code.increment(row, stride);
    });
    finish?.();
  });
}
