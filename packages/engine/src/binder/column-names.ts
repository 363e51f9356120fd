/** Names result columns as DuckDB does, since programs read their rows by these names. */
import type * as sql from '@caraway/sql';
import { quoteName } from '@caraway/sql';
import { toSql } from '@caraway/sql/unparser/nodes';
import { typeFromName } from '../types/names.ts';
import { typeName } from '../types/type.ts';

const LIKE_OPERATORS: Partial<Record<sql.Like['operator'], string>> = { like: '~~', ilike: '~~*' };

function list(nodes: readonly sql.Expression[]): string {
  return nodes.map(expressionName).join(', ');
}

function orderName({ expression, direction, nulls }: sql.OrderItem): string {
  return (
    expressionName(expression) + `${direction ? ` ${direction}` : ''}${nulls ? ` nulls ${nulls}` : ''}`.toUpperCase()
  );
}

function windowName(node: sql.Window): string {
  const partition = node.partitionBy.length > 0 ? [`PARTITION BY ${list(node.partitionBy)}`] : [];
  const order = node.orderBy.length > 0 ? [`ORDER BY ${node.orderBy.map(orderName).join(', ')}`] : [];
  return `(${[...partition, ...order].join(' ')})`;
}

function callName(node: sql.Call): string {
  if (node.withinGroup.length > 0 || node.ignoreNulls || node.over?.base || node.over?.frame) return toSql(node);
  const written = node.name.components.map(({ text }) => text.toLowerCase()).join('.');
  const args = node.args.filter(({ kind }) => kind !== 'star');
  const countsRows = written === 'count' && args.length === 0 && !node.over;
  const name = countsRows ? 'count_star' : written.replace(/^(coalesce|grouping)$/, (word) => word.toUpperCase());
  const order = node.orderBy.length > 0 ? ` ORDER BY ${node.orderBy.map(orderName).join(', ')}` : '';
  const filter = node.filter ? ` FILTER (WHERE ${expressionName(node.filter)})` : '';
  const over = node.over ? ` OVER ${windowName(node.over)}` : '';
  return `${name}(${node.distinct ? 'DISTINCT ' : ''}${list(args)}${order})${filter}${over}`;
}

function caseName({ operand, branches, otherwise }: sql.Case): string {
  const test = (node: sql.Expression): string =>
    operand ? `(${expressionName(operand)} = ${expressionName(node)})` : expressionName(node);
  const whens = branches.map(({ condition, result }) => ` WHEN (${test(condition)}) THEN (${expressionName(result)})`);
  return `CASE ${whens.join('')} ELSE ${otherwise ? expressionName(otherwise) : 'NULL'} END`;
}

function unaryName({ operator, operand }: sql.Unary): string {
  const name = expressionName(operand);
  if (operator === 'not') return `(NOT ${name})`;
  return operator === '-' && operand.kind === 'literal' ? `-${name}` : `${operator}(${name})`;
}

/** The name of an unaliased expression that has been bound without error. */
export function expressionName(node: sql.Expression): string {
  switch (node.kind) {
    case 'identifier':
      return node.components.map(({ text }) => quoteName(text)).join('.');
    case 'literal':
      return node.type === 'boolean' ? `CAST('${node.value[0]}' AS BOOLEAN)` : toSql(node);
    case 'parameter':
      return `$${node.index + 1}`;
    case 'unary':
      return unaryName(node);
    case 'binary': {
      const operator = node.operator === '<>' ? '!=' : node.operator.toUpperCase();
      return `(${expressionName(node.left)} ${operator} ${expressionName(node.right)})`;
    }
    case 'logical':
      return `(${node.operands.map(expressionName).join(` ${node.operator.toUpperCase()} `)})`;
    case 'is':
      return `(${expressionName(node.operand)} IS ${node.negated ? 'NOT ' : ''}${node.test.toUpperCase()})`;
    case 'between': {
      const name = `(${expressionName(node.operand)} BETWEEN ${expressionName(node.low)} AND ${expressionName(node.high)})`;
      return node.negated ? `(NOT ${name})` : name;
    }
    case 'inList':
      return `(${expressionName(node.operand)} ${node.negated ? 'NOT ' : ''}IN (${list(node.items)}))`;
    case 'like': {
      const operator = LIKE_OPERATORS[node.operator];
      if (!operator || node.escape) return toSql(node);
      return `(${expressionName(node.operand)} ${node.negated ? '!' : ''}${operator} ${expressionName(node.pattern)})`;
    }
    case 'case':
      return caseName(node);
    case 'cast': {
      const type = typeName(typeFromName(node.type.name, node.type.modifiers)).replace(',', ', ');
      return `${node.try ? 'TRY_' : ''}CAST(${expressionName(node.operand)} AS ${type})`;
    }
    case 'call':
      return callName(node);
    default:
      return toSql(node);
  }
}

/** Numbers the repeats, as a table or subquery needs: `a, a, A` become `a, a_1, A_2`. */
export function uniqueNames(names: readonly string[]): string[] {
  const repeats = new Map<string, number>();
  return names.map((name) => {
    const key = name.toLowerCase();
    let unique = name;
    while (repeats.has(unique.toLowerCase())) {
      const count = (repeats.get(key) ?? 0) + 1;
      repeats.set(key, count);
      unique = `${name}_${count}`;
    }
    repeats.set(unique.toLowerCase(), 0);
    return unique;
  });
}
