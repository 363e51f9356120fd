/** Functions that SQL cannot name, which the binder uses to spell out other constructs. */
import type { ScalarFunction } from '../functions/function.ts';
import type { Expression } from '../plan/expression.ts';
import type { SqlType } from '../types/type.ts';

type Behaviour = Pick<ScalarFunction, 'evaluate'> & Partial<Pick<ScalarFunction, 'nulls' | 'volatility'>>;

/** Returns the maker of calls. There are no signatures, so the operands must already have the right types. */
export function internalFunction(
  name: string,
  behaviour: Behaviour,
): (type: SqlType, ...operands: readonly Expression[]) => Expression {
  const record: ScalarFunction = {
    kind: 'scalar',
    name,
    signatures: [],
    description: '',
    example: ['', ''],
    nulls: 'strict',
    volatility: 'immutable',
    ...behaviour,
  };
  return (type, ...operands) => ({ kind: 'call', function: record, operands, type });
}
