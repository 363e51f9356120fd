/** Turns an operator that a dialect lacks into others that mean the same. */
import { call, literal } from '../parser/actions.ts';
import type { Binary, Expression } from '../tree/expression.ts';
import type { Dialect } from './dialect.ts';

function not(operand: Expression): Expression {
  return { kind: 'unary', span: operand.span, operator: 'not', operand };
}

function apply(name: string, { span }: Expression, ...args: Expression[]): Expression {
  return call(name, span, args, span);
}

/** DuckDB's `~` must match the whole text, and MySQL has none. */
function rewriteMatch(node: Binary, name: string): Expression {
  const flags = literal('string', node.operator.endsWith('*') ? 'i' : 'c', node.span);
  const match = apply(name, node, node.left, node.right, flags);
  return node.operator.startsWith('!') ? not(match) : match;
}

function rewriteBinary(node: Binary, dialect: Dialect): Expression {
  const { operator, left, right } = node;
  const name = dialect.functions.get(operator);
  if (name) return apply(name, node, left, right);
  if (operator.includes('~') && dialect.name === 'duckdb') return rewriteMatch(node, 'regexp_matches');
  if (dialect.name !== 'mysql') return node;
  if (operator.includes('~')) return rewriteMatch(node, 'REGEXP_LIKE');
  return operator === 'is distinct from' ? not({ ...node, operator: 'is not distinct from' }) : node;
}

export function rewrite(node: Expression, dialect: Dialect): Expression {
  if (node.kind === 'binary') return rewriteBinary(node, dialect);
  if (node.kind !== 'like' || node.operator !== 'ilike') return node;
  if (dialect.name !== 'mysql' && dialect.name !== 'ansi') return node;
  const [operand, pattern] = [node.operand, node.pattern].map((side) => apply('LOWER', side, side));
  return { ...node, operator: 'like', operand, pattern };
}
