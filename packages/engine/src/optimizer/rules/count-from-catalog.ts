import { literal } from '../../plan/expression.ts';
import { rule } from '../rule.ts';

/** The catalog knows how many rows a table has. */
export const countFromCatalog = rule('count-from-catalog', ['aggregate'], ({ input, keys, calls }) => {
  if (input.kind !== 'scan' || keys.length > 0) return undefined;
  if (!calls.every((call) => call.function.name === 'count' && call.operands.length === 0 && !call.filter))
    return undefined;
  const row = calls.map(({ type }) => literal(BigInt(input.table.rowCount), type));
  return { kind: 'values', columns: calls.map(({ column }) => column), rows: [row] };
});
