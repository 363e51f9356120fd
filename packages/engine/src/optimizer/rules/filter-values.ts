import { filter, isLiteral } from '../../plan/builder.ts';
import type { Expression } from '../../plan/expression.ts';
import { mapOperands, substitute } from '../../plan/traverse.ts';
import { rule } from '../rule.ts';
import { foldConstants } from './fold-constants.ts';
import { simplifyBooleans } from './simplify-booleans.ts';

/** Longer lists are filtered faster by the executor. */
const MAX_ROWS = 64;

/** Filters VALUES while planning. A row whose condition does not reduce to a literal stays, and so does the filter. */
export const filterValues = rule('filter-values', ['filter'], ({ input, condition }) => {
  if (input.kind !== 'values' || input.rows.length > MAX_ROWS) return undefined;
  const outcomes = input.rows.map((row) =>
    reduce(substitute(condition, new Map(input.columns.map(({ id }, index) => [id, row[index]])))),
  );
  const rows = input.rows.filter((_, index) => outcomes[index].kind !== 'literal' || isLiteral(outcomes[index], true));
  if (outcomes.every(({ kind }) => kind === 'literal')) return { ...input, rows };
  return rows.length < input.rows.length ? filter({ ...input, rows }, condition) : undefined;
});

function reduce(expression: Expression): Expression {
  const node = mapOperands(expression, reduce);
  return [foldConstants, simplifyBooleans].find(({ kinds }) => kinds.includes(node.kind))?.apply(node) ?? node;
}
