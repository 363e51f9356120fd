/** Casts as they are written, which can ask for more than a type. */
import type * as sql from '@caraway/sql';
import { tryCast } from '../functions/scalar/cast.ts';
import { type Expression, literal } from '../plan/expression.ts';
import { timestampOf } from '../types/calendar.ts';
import { canCast } from '../types/cast.ts';
import { roundDivide } from '../types/integer.ts';
import { BIGINT, isJson, VARCHAR } from '../types/type.ts';
import { bindType, castTo } from './coercion.ts';
import { internalFunction } from './internal-functions.ts';
import { folded } from './literals.ts';
import { bind, type Scope } from './scope.ts';

const roundTimestamp = internalFunction('round_timestamp', {
  evaluate: () => (values) => {
    const [micros, unit] = values as bigint[];
    return timestampOf(0, roundDivide(micros, unit) * unit);
  },
});

const jsonText = internalFunction('json_text', { evaluate: () => (values) => values[0] });

/** A parameter that does not convert fails only when it is reached, since a CASE may be guarding it. */
export function bindCast(node: sql.Cast, scope: Scope): Expression {
  const bound = bind(node.operand, scope);
  const operand =
    bound.kind === 'literal' && node.operand.kind !== 'literal' ? literal(bound.value, bound.type) : bound;
  const type = bindType(node.type);
  if (node.try && !canCast(operand.type, type)) return literal(null, type);
  if (isJson(operand.type) && type.kind === 'varchar' && !isJson(type)) return jsonText(VARCHAR, operand);
  const result = castTo(operand, type, node.try ? tryCast : undefined);
  // As in DuckDB, a precision means whole seconds, milliseconds or microseconds.
  const [digits = 6] = node.type.modifiers;
  if (type.kind !== 'timestamp' || digits > 3) return result;
  return folded(roundTimestamp(type, result, literal(digits === 0 ? 1_000_000n : 1000n, BIGINT)));
}
