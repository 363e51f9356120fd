import { comparisonType } from '../../types/coercion.ts';
import { comparator } from '../../types/order.ts';
import { BOOLEAN } from '../../types/type.ts';
import type { Value } from '../../types/value.ts';
import { type Comparison, compare } from '../../vector/compare.ts';
import { booleanScalar, type FloatScalar, isInteger, type Scalar } from '../../vector/scalar.ts';
import { f64 } from '../../wasm/index.ts';
import { scalar } from '../define.ts';
import { Integers } from '../emit/integers.ts';
import type { EmitContext, ScalarFunction, Signature } from '../function.ts';

/** Text that is not a bare literal is read as another type only to test for equality. */
function comparisonSignature(comparison: Comparison): Signature {
  return {
    text: '(T, T) → BOOLEAN',
    match(argumentInfos) {
      const type = argumentInfos.length === 2 ? comparisonType(argumentInfos) : undefined;
      if (!type) return undefined;
      const readsText = type.kind !== 'varchar' && argumentInfos.some((x) => x.type.kind === 'varchar' && !x.untyped);
      if (readsText && comparison !== 'eq' && comparison !== 'ne') return undefined;
      return { types: { parameters: [type, type], result: BOOLEAN }, cost: 0 };
    },
  };
}

function operator(
  name: string,
  comparison: Comparison,
  description: string,
  test: (order: number) => boolean,
): ScalarFunction {
  return scalar({
    name,
    signatures: [comparisonSignature(comparison)],
    description,
    example: [`1 ${name} 2`, String(test(-1))],
    total: true,
    comparison,
    prepare({ parameters: [type] }) {
      const order = comparator(type);
      return (a: Value, b: Value) => test(order(a, b));
    },
    emit: ({ code, arguments: [a, b] }) => booleanScalar(compare(code, comparison, a, b)),
  });
}

/** The bounds are those of both operands, since a row in which one is NULL gets the other. */
function emitBetter(call: EmitContext, comparison: 'lt' | 'gt', best: Scalar, next: Scalar): Scalar {
  const wins = compare(call.code, comparison, next, best);
  if (!isInteger(best) || !isInteger(next)) {
    return {
      lane: 'f64',
      value: call.code.let(f64.select(wins, (next as FloatScalar).value, (best as FloatScalar).value)),
    };
  }
  return new Integers(call).select(wins, next, best);
}

function extreme(name: string, comparison: 'lt' | 'gt', result: string): ScalarFunction {
  const sign = comparison === 'lt' ? -1 : 1;
  return scalar({
    name,
    signatures: ['T... → T'],
    description: `The ${name} of the arguments that are not NULL.`,
    example: [`${name}(2, NULL, 5)`, result],
    nulls: 'custom',
    total: true,
    prepare(types) {
      const order = comparator(types.result);
      return (...values: Value[]) =>
        values.reduce((best, next) => (next !== null && (best === null || sign * order(next, best) > 0) ? next : best));
    },
    emit(call) {
      const [first] = call.arguments;
      if (first.lane === 'text' || first.lane === 'interval') return undefined;
      return call.arguments.reduce((best, next) => emitBetter(call, comparison, best, next));
    },
  });
}

export const COMPARISON_FUNCTIONS = [
  operator('=', 'eq', 'Equal. NaN equals itself.', (order) => order === 0),
  operator('<>', 'ne', 'Not equal. Also written `!=`.', (order) => order !== 0),
  operator('<', 'lt', 'Less than. Text is ordered by code point, and NaN is above every number.', (order) => order < 0),
  operator('<=', 'le', 'Less than or equal.', (order) => order <= 0),
  operator('>', 'gt', 'Greater than.', (order) => order > 0),
  operator('>=', 'ge', 'Greater than or equal.', (order) => order >= 0),
  extreme('least', 'lt', '2'),
  extreme('greatest', 'gt', '5'),
];
