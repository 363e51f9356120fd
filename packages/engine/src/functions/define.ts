/** Short ways to write the built-in records. */
import type { Value } from '../types/value.ts';
import type { Accumulator, AggregateFunction, CallTypes, ScalarFunction, Signature, SqlFunction } from './function.ts';
import { signature } from './signature.ts';

export interface Description {
  /** The name and then its aliases, separated by commas. */
  readonly name: string;
  readonly signatures: readonly (string | Signature)[];
  readonly description: string;
  readonly example: readonly [sql: string, result: string];
}

/** A function of the values themselves. The record's signatures guarantee the types that it declares for them. */
export type Implementation = (...values: never[]) => Value;

export type ScalarDefinition = Description &
  Partial<
    Pick<ScalarFunction, 'nulls' | 'volatility' | 'total' | 'comparison' | 'monotonicity' | 'ignoresTime' | 'emit'>
  > &
  ({ readonly apply: Implementation } | { readonly prepare: (types: CallTypes) => Implementation });

export function described(record: Description): Omit<SqlFunction, 'kind'> {
  const names = record.name.split(', ');
  const signatures = record.signatures.map((entry) => (typeof entry === 'string' ? signature(entry) : entry));
  return {
    name: names[0],
    aliases: names.slice(1),
    signatures,
    description: record.description,
    example: record.example,
  };
}

/** Strict and immutable unless it says otherwise. Give `apply`, or `prepare` if the work depends on the types. */
export function scalar(definition: ScalarDefinition): ScalarFunction {
  const { nulls = 'strict', volatility = 'immutable', total, comparison, monotonicity, ignoresTime, emit } = definition;
  const evaluate: ScalarFunction['evaluate'] = (types) => {
    const apply = 'apply' in definition ? definition.apply : definition.prepare(types);
    return (values) => apply(...(values as never[]));
  };
  return {
    kind: 'scalar',
    ...described(definition),
    nulls,
    volatility,
    total,
    comparison,
    monotonicity,
    ignoresTime,
    evaluate,
    emit,
  };
}

export interface AggregateDefinition
  extends Description,
    Partial<Pick<AggregateFunction, 'nulls' | 'ordered' | 'distinct' | 'fromRanks'>> {
  start(types: CallTypes): Accumulator;
}

/** Skips NULLs unless it says otherwise. */
export function aggregate(definition: AggregateDefinition): AggregateFunction {
  const { nulls = 'skip', ordered, distinct, fromRanks, start } = definition;
  return {
    kind: 'aggregate',
    ...described(definition),
    nulls,
    ordered,
    distinct,
    fromRanks,
    evaluate: (types) => () => start(types),
  };
}

/** Remembers the last result, for work on an argument that is nearly always a literal: a pattern, a format. */
export function rememberLast<Keys extends readonly unknown[], Result>(
  compute: (...keys: Keys) => Result,
): (...keys: Keys) => Result {
  let last: { readonly keys: Keys; readonly result: Result } | undefined;
  return (...keys) => {
    let isSame = last?.keys.length === keys.length;
    for (let index = 0; isSame && index < keys.length; index++) isSame = last?.keys[index] === keys[index];
    if (!last || !isSame) last = { keys, result: compute(...keys) };
    return last.result;
  };
}
