/** The aggregates that run in generated code, each as the summaries that it keeps and a formula over their cells. */
import { DatabaseError } from '../../errors.ts';
import type { AggregateFunction } from '../../functions/function.ts';
import { callTypes } from '../../plan/expression.ts';
import type { AggregateCall, WindowCall } from '../../plan/relation.ts';
import { decimal, HUGEINT, isNumericType, MAX_PRECISION, type SqlType, scaleOf } from '../../types/type.ts';
import { asI64, type FloatScalar, type IntegerScalar, isInteger, type Scalar } from '../../vector/scalar.ts';
import { type F64, f64, type I32, i32, i64 } from '../../wasm/index.ts';
import { evaluateOnHost, raise } from '../kernels/host.ts';
import type { Formula } from '../kernels/layout.ts';
import { anyOf, type Operand, smallValue } from '../kernels/operand.ts';
import type { Row } from '../kernels/row.ts';
import { Moments } from './moments.ts';
import type { Cell, StateShape } from './state.ts';
import { Choice, ChoiceByKey, Count, type Preference, Sum, type Summary } from './summaries.ts';

type Call = AggregateCall | WindowCall;

/** The summaries of one series of values, which the calls over that series share. */
export class Summaries {
  readonly all = new Map<string, Summary>();

  constructor(
    private readonly shape: StateShape,
    /** The operands of one of the rows. */
    private readonly operands: readonly Operand[],
    private readonly maxRows: number,
    /** Whether a group may have none of the values. */
    readonly mayBeEmpty: boolean,
    /** Another series with the same rows, whose count serves for this one. */
    private readonly sameRows?: Summaries,
  ) {}

  count(): Count {
    return this.sameRows?.count() ?? this.once('count', () => new Count(this.shape, this.maxRows));
  }

  sum(): Sum {
    const [operand] = this.operands;
    const type = operand.type.kind === 'decimal' ? decimal(MAX_PRECISION, operand.type.scale) : HUGEINT;
    return this.once('sum', () => new Sum(this.shape, operand, type, this.maxRows));
  }

  choice(preference: Preference): Choice {
    return this.once(preference, () => new Choice(this.shape, this.operands[0], preference));
  }

  choiceByKey(preference: Preference): Choice {
    return this.once(`by ${preference}`, () => new ChoiceByKey(this.shape, this.operands, preference)).chosen;
  }

  moments(): Moments {
    return this.once('moments', () => new Moments(this.shape, this.operands.length));
  }

  private once<S extends Summary>(name: string, create: () => S): S {
    if (!this.all.has(name)) this.all.set(name, create());
    return this.all.get(name) as S;
  }
}

type Result = Omit<Operand, 'type'>;

function over(
  type: SqlType,
  cells: readonly (Cell | undefined)[],
  compute: (row: Row, ...values: Operand[]) => Result,
): Formula {
  const columns = cells.flatMap((cell) => (cell ? [cell.id] : []));
  return {
    kind: 'formula',
    columns,
    emit: (row) => ({ ...compute(row, ...columns.map((id) => row.column(id))), type }),
  };
}

function toDouble(scalar: Scalar): F64 {
  if (!isInteger(scalar)) return (scalar as FloatScalar).value;
  if (scalar.lane !== 'i128') return f64.fromI64(asI64(scalar));
  // With the low half read as signed, a value that fits it converts exactly once.
  const high = f64.fromI64(i64.sub(scalar.high, i64.shr(scalar.low, 63)));
  return f64.add(f64.mul(high, 2 ** 64), f64.fromI64(scalar.low));
}

function isZero(count: Operand | undefined): I32 | undefined {
  return count && i64.eqz(asI64(count.scalar as IntegerScalar));
}

function counted(values: Summaries, { type }: Call): Formula {
  return over(type, [values.count().cell], (_, count) => count);
}

function summed(values: Summaries, { type }: Call): Formula {
  return over(type, [values.sum().cell, values.mayBeEmpty ? values.count().cell : undefined], (_, sum, count) => ({
    scalar: sum.scalar,
    isNull: isZero(count),
  }));
}

function chosenValue({ value, seen, isNull }: Choice, type: SqlType, mayBeEmpty: boolean): Formula {
  return over(type, [value, seen, isNull], (_, chosen, hasOne, chosenIsNull) => ({
    ...chosen,
    isNull: anyOf([mayBeEmpty ? i32.eqz(smallValue(hasOne)) : undefined, chosenIsNull && smallValue(chosenIsNull)]),
  }));
}

function chosen(preference: Preference) {
  return (values: Summaries, { type }: Call): Formula =>
    chosenValue(values.choice(preference), type, values.mayBeEmpty);
}

function chosenByKey(preference: Preference) {
  return (values: Summaries, { type }: Call): Formula => chosenValue(values.choiceByKey(preference), type, true);
}

function spread(lostDegrees: 0 | 1, root: boolean) {
  return (values: Summaries, call: Call): Formula => {
    const { count, products } = values.moments();
    return over(call.type, [count, ...products], ({ code, kernel }, ...cells) => {
      const [rows, total] = cells.map(({ scalar }) => toDouble(scalar));
      const variance = code.let(f64.select(f64.gt(rows, 1), f64.div(total, f64.sub(rows, lostDegrees)), 0));
      const error = (): DatabaseError =>
        new DatabaseError('outOfRange', `The result of ${call.function.name} is out of range`);
      code.if(f64.ne(f64.sub(variance, variance), 0), () => raise(kernel, error));
      return {
        scalar: { lane: 'f64', value: root ? code.let(f64.sqrt(variance)) : variance },
        isNull: f64.le(rows, lostDegrees),
      };
    });
  };
}

/** The function's own accumulator works out the result, from the moments as its state. */
function paired(values: Summaries, call: Call): Formula {
  const { count, means, products } = values.moments();
  const create = (call.function as AggregateFunction).evaluate(callTypes(call));
  return over(call.type, [count, ...means.toReversed(), ...products], ({ kernel }, ...cells) =>
    evaluateOnHost(kernel, cells, { type: call.type, nullable: true }, (state) => {
      const accumulator = create();
      if (state[0] !== 0) accumulator.merge?.(state);
      return accumulator.result();
    }),
  );
}

const REGRESSIONS = ['slope', 'intercept', 'r2', 'avgx', 'avgy', 'sxx', 'syy', 'sxy', 'count'].map(
  (name) => `regr_${name}`,
);

const COMPILED: Readonly<Record<string, (values: Summaries, call: Call) => Formula>> = {
  count: counted,
  approx_count_distinct: counted,
  sum: summed,
  count_if: summed,
  avg: (values, { type, operands }) =>
    over(type, [values.sum().cell, values.count().cell], ({ code }, sum, count) => {
      const divisor = f64.mul(toDouble(count.scalar), Number(`1e${scaleOf(operands[0].type)}`));
      const value = code.let(f64.div(toDouble(sum.scalar), divisor));
      return { scalar: { lane: 'f64', value }, isNull: values.mayBeEmpty ? isZero(count) : undefined };
    }),
  min: chosen('least'),
  max: chosen('greatest'),
  bool_and: chosen('least'),
  bool_or: chosen('greatest'),
  any_value: chosen('first'),
  first: chosen('first'),
  last: chosen('last'),
  arg_min: chosenByKey('least'),
  arg_max: chosenByKey('greatest'),
  arg_min_null: chosenByKey('least'),
  arg_max_null: chosenByKey('greatest'),
  ...Object.fromEntries(['corr', 'covar_pop', 'covar_samp', ...REGRESSIONS].map((name) => [name, paired])),
  var_pop: spread(0, false),
  var_samp: spread(1, false),
  stddev_pop: spread(0, true),
  stddev_samp: spread(1, true),
};

/** Returns what adds a call's summaries and gives its result, or undefined if the call needs `evaluate`. */
export function compiledAggregate(call: Call): ((values: Summaries) => Formula) | undefined {
  const { name } = call.function;
  if (!Object.hasOwn(COMPILED, name)) return undefined;
  if ((name === 'sum' || name === 'avg') && !isNumericType(call.operands[0].type)) return undefined;
  return (values) => COMPILED[name](values, call);
}

/** Whether a compiled aggregate can take a dictionary code for its first operand. */
export function acceptsCodes({ function: { name } }: Call): boolean {
  return ['count', 'approx_count_distinct', 'any_value', 'first', 'last'].includes(name) || name.startsWith('arg_');
}
