import type * as sql from '../tree/query.ts';
import { writePlainCall } from './calls.ts';
import { clause, enclosed, list, phrase, quoteName, type Writer } from './writer.ts';

/** MySQL has no OFFSET without LIMIT, and its manual gives this count for "all". */
const mysqlNoLimit = '18446744073709551615';

function writeLimits({ limit, offset }: sql.Query, writer: Writer): string {
  const { name } = writer.dialect;
  const count = limit?.kind === 'literal' && limit.type === 'null' ? undefined : limit;
  if (name === 'ansi') {
    const skip = offset && `OFFSET ${writer.write(offset)} ROWS`;
    const text = count && writer.write(count);
    return phrase(skip, text && `FETCH FIRST ${/^(\d+|\?)$/.test(text) ? text : `(${text})`} ROWS ONLY`);
  }
  const most = name === 'mysql' && !count ? offset && `LIMIT ${mysqlNoLimit}` : clause('LIMIT', limit, writer);
  return phrase(most, clause('OFFSET', offset, writer));
}

export function writeQuery(node: sql.Query, writer: Writer): string {
  return phrase(
    node.with && writer.write(node.with),
    node.body.kind === 'query' ? `(${writer.write(node.body)})` : writer.write(node.body),
    clause('ORDER BY', node.orderBy, writer),
    writeLimits(node, writer),
  );
}

export function writeCommonTable({ name, columns, materialized, query }: sql.CommonTable, writer: Writer): string {
  const hint = materialized !== undefined && phrase(!materialized && 'NOT', 'MATERIALIZED');
  return phrase(writer.write(name), enclosed(columns, writer), 'AS', hint, `(${writer.write(query)})`);
}

export function writeGroupingElements(elements: readonly sql.GroupingElement[], writer: Writer): string {
  const write = (element: sql.GroupingElement): string => {
    if (element.kind === 'star') return 'ALL';
    return element.kind === 'row' && element.items.length === 0 ? '()' : writer.write(element);
  };
  return elements.map(write).join(', ');
}

export function writeSelect(node: sql.Select, writer: Writer): string {
  return phrase(
    'SELECT',
    node.distinct && 'DISTINCT',
    node.distinctOn.length > 0 && `ON ${enclosed(node.distinctOn, writer)}`,
    list(node.items, writer),
    clause('FROM', node.from, writer),
    clause('WHERE', node.where, writer),
    node.groupBy.length > 0 && `GROUP BY ${writeGroupingElements(node.groupBy, writer)}`,
    clause('HAVING', node.having, writer),
    clause('WINDOW', node.windows, writer),
    clause('QUALIFY', node.qualify, writer),
    clause('USING SAMPLE', node.sample, writer),
  );
}

/** INTERSECT binds more tightly than the others, and operators of one level group from the left. */
export function writeSetOperation(node: sql.SetOperation, writer: Writer): string {
  const levelOf = ({ operator }: sql.SetOperation): number => (operator === 'intersect' ? 1 : 0);
  const inputs = node.inputs.map((input, index) => {
    const needsParentheses =
      input.kind === 'setOperation'
        ? writer.allParentheses || levelOf(input) < levelOf(node) + Math.min(index, 1)
        : input.kind === 'query';
    return needsParentheses ? `(${writer.write(input)})` : writer.write(input);
  });
  return inputs.join(` ${phrase(node.operator.toUpperCase(), node.all && 'ALL', node.byName && 'BY NAME')} `);
}

/** MySQL wants ROW before each row, except in an INSERT. */
export function writeValues({ rows }: sql.Values, writer: Writer, isInserted = false): string {
  const prefix = writer.dialect.name === 'mysql' && !isInserted ? 'ROW' : '';
  return `VALUES ${rows.map(({ items }) => prefix + enclosed(items, writer)).join(', ')}`;
}

export function writeJoinCondition({ on, using }: Pick<sql.Join, 'on' | 'using'>, writer: Writer): string {
  return using.length > 0 ? `USING ${enclosed(using, writer)}` : clause('ON', on, writer);
}

function writeJoin(node: sql.Join, writer: Writer): string {
  const { type, modifier, left, right, alias } = node;
  const text = phrase(
    writer.write(left),
    modifier?.toUpperCase(),
    type !== 'inner' && modifier !== 'positional' && type.toUpperCase(),
    'JOIN',
    right.kind === 'join' && !right.alias ? `(${writer.write(right)})` : writer.write(right),
    writeJoinCondition(node, writer),
  );
  return alias ? `(${text}) ${writer.write(alias)}` : text;
}

function writeSource(node: Exclude<sql.TableReference, sql.Join>, writer: Writer): string {
  if (node.kind === 'table') return writer.write(node.name);
  const lateral = node.lateral && 'LATERAL';
  if (node.kind === 'derivedTable') return phrase(lateral, `(${writer.write(node.query)})`);
  return phrase(lateral, writePlainCall(node.call, writer), node.ordinality && 'WITH ORDINALITY');
}

export function writeTableReference(node: sql.TableReference, writer: Writer): string {
  if (node.kind === 'join') return writeJoin(node, writer);
  const { alias, sample } = node;
  return phrase(writeSource(node, writer), alias && writer.write(alias), clause('TABLESAMPLE', sample, writer));
}

export function writeSample({ method, size, unit, seed }: sql.Sample, { dialect }: Writer): string {
  const repeatable = seed !== undefined && `REPEATABLE (${seed})`;
  const name = method && quoteName(method);
  if (dialect.name === 'ansi' || dialect.name === 'postgresql')
    return phrase(name ?? 'system', `(${size})`, repeatable);
  const amount = `${size} ${unit.toUpperCase()}`;
  return name || repeatable ? phrase(name, `(${amount})`, repeatable) : amount;
}
