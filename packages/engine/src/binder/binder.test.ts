import { parseStatement } from '@caraway/sql';
import { describe, expect, test } from 'vitest';
import type { Catalog, CatalogEntry } from '../catalog/catalog.ts';
import { DatabaseError } from '../errors.ts';
import { literal } from '../plan/expression.ts';
import type { Relation } from '../plan/relation.ts';
import { inputsOf } from '../plan/traverse.ts';
import { DATE, decimal, INTEGER, SMALLINT, type SqlType, typeName, VARCHAR } from '../types/type.ts';
import { type BindOptions, bindQuery, bindWrite } from './index.ts';

function table(name: string, types: Record<string, SqlType>): CatalogEntry {
  const columns = Object.entries(types).map(([column, type], id) => ({ id, name: column, type, nullable: true }));
  const statistics = () => ({ nullCount: 0, distinctCount: 0 });
  const stored = { schema: 'main', name, columns, indexes: [], rowCount: 0, statistics };
  return { kind: 'table', schema: 'main', name, table: stored, columnDefault: () => undefined };
}

function parseQuery(text: string) {
  const statement = parseStatement(text);
  if (statement.kind !== 'query') throw new Error('Not a query');
  return statement;
}

function view(name: string, text: string): CatalogEntry {
  return { kind: 'view', schema: 'main', name, columnNames: [], query: parseQuery(text) };
}

const entries = [
  table('sales', { id: INTEGER, City: VARCHAR, paid: decimal(8, 2), sold: DATE, units: SMALLINT }),
  table('cities', { city: VARCHAR, country: VARCHAR }),
  view('recent', 'SELECT * FROM sales WHERE id > 10'),
  view('latest', 'SELECT max(id) FROM recent'),
  view('broken', 'SELECT dropped FROM sales'),
  view('endless', 'FROM endless'),
];

const catalog: Catalog = { find: (_, name) => entries.find((entry) => entry.name === name), entries: () => entries };

function query(text: string, options: Partial<BindOptions> = {}) {
  return bindQuery(parseQuery(text), { catalog, ...options });
}

function statement(text: string) {
  const node = parseStatement(text);
  const writes = node.kind === 'insert' || node.kind === 'update' || node.kind === 'delete' || node.kind === 'merge';
  return writes ? bindWrite(node, { catalog }) : query(text);
}

function failure(work: () => unknown): DatabaseError {
  try {
    work();
  } catch (error) {
    if (error instanceof DatabaseError) return error;
    throw error;
  }
  throw new Error('No error was raised');
}

function kinds(relation: Relation): string[] {
  return [relation.kind, ...inputsOf(relation).flatMap(kinds)];
}

function repeat(count: number, item: (index: number) => string, separator = ', ') {
  return Array.from({ length: count }, (_, index) => item(index)).join(separator);
}

describe('errors', () => {
  test.each([
    ['SELECT «ctiy» FROM sales', '42703', 'Did you mean "City"?'],
    ['SELECT «s.piad» FROM sales s', '42703', 'Did you mean "paid"?'],
    ['SELECT 1 FROM sales WHERE city = «"Oslo"»', '42703', 'single quotes'],
    ['SELECT «sale».id FROM sales', '42P01', 'Did you mean "sales"?'],
    ['FROM «slaes»', '42P01', 'Did you mean "sales"?'],
    ['WITH totals AS (SELECT 1) FROM «total»', '42P01', 'Did you mean "totals"?'],
    ['SELECT «city» FROM sales, cities', '42702', 'Write "sales.city" or "cities.city".'],
    ['SELECT «coutn»(*) FROM sales', '42883', 'Did you mean "count"?'],
    ['SELECT 1 + «sum(sold)» FROM sales', '42883', 'It takes: sum('],
    ['SELECT sum(paid), 1 + «paid» FROM sales GROUP BY id', '42803', 'any_value(paid)'],
    ['FROM sales WHERE id > 1 AND «sum(paid)» > 1', '42803', 'Use HAVING'],
    ['FROM sales WHERE «sold»', '42804', 'must be BOOLEAN, not DATE'],
    ["FROM sales WHERE «sold = '2020-13-01'»", '22007', '2020-13-01'],
    ['SELECT id::«intger» FROM sales', '42704', 'intger'],
    ['SELECT id FROM sales ORDER BY «2»', '42P10', 'from 1 to 1'],
    ['SELECT 1 FROM «broken»', '42703', 'In view "broken"'],
    ["INSERT INTO sales (id) VALUES (1), («'two'»)", '22P02', 'two'],
    ['UPDATE sales SET «piad» = 1', '42703', 'Did you mean "paid"?'],
    ['DELETE FROM «recent»', '42809', 'is a view'],
  ])('%s', (marked, code, advice) => {
    const error = failure(() => statement(marked.replace(/[«»]/g, '')));
    expect(error.code).toBe(code);
    expect(error.span).toEqual({ start: marked.indexOf('«'), end: marked.indexOf('»') - 1 });
    expect(`${error.message} ${error.hint}`).toContain(advice);
  });
});

describe('result columns', () => {
  test.each([
    ['s.city', 'City', 'VARCHAR'],
    ['COUNT(*)', 'count_star()', 'BIGINT'],
    ['SUM(paid) FILTER (WHERE id <> 1)', 'sum(paid) FILTER (WHERE (id != 1))', 'DECIMAL(38,2)'],
    ['units + 1', '(units + 1)', 'SMALLINT'],
    ['units + 1::INT', '(units + CAST(1 AS INTEGER))', 'INTEGER'],
    ['coalesce(units, 0)', 'COALESCE(units, 0)', 'SMALLINT'],
    ['-2147483648', '-2147483648', 'BIGINT'],
    ['NULL', 'NULL', 'INTEGER'],
    ['rank() OVER (ORDER BY id DESC)', 'rank() OVER (ORDER BY id DESC)', 'BIGINT'],
  ])('%s', (expression, name, type) => {
    const [column] = query(`SELECT ${expression} FROM sales s`).columns;
    expect([column.name, typeName(column.type)]).toEqual([name, type]);
  });
});

describe('parameters', () => {
  test.each([
    ['FROM sales WHERE sold > ? AND city IN (?, ?) LIMIT ?', 'DATE VARCHAR VARCHAR BIGINT'],
    ['SELECT $3 FROM sales WHERE EXISTS (FROM cities WHERE country = $1)', 'VARCHAR NULL NULL'],
    ['INSERT INTO sales (paid, id) VALUES (?, ?)', 'DECIMAL(8,2) INTEGER'],
    ['UPDATE sales SET sold = ? WHERE id = ?', 'DATE INTEGER'],
    ['SELECT quantile_cont(paid, ?) FROM sales', 'DOUBLE'],
  ])('take their types from %s', (text, types) => {
    expect(statement(text).parameterTypes.map(typeName).join(' ')).toBe(types);
  });

  test('need values to run', () => {
    expect(failure(() => query('SELECT ?, ?', { parameters: [literal(1, INTEGER)] })).code).toBe('42P02');
  });

  test('that are strings adapt like literals', () => {
    const { columns } = query('SELECT coalesce(sold, ?) FROM sales', { parameters: [literal('2020-01-01', VARCHAR)] });
    expect(columns[0].type).toEqual(DATE);
  });
});

describe('plans', () => {
  test('depend on the tables behind views', () => {
    expect([...query('FROM latest').dependencies].map(({ name }) => name)).toEqual(['latest', 'recent', 'sales']);
  });

  test('that hold the time are not reusable', () => {
    expect([query('SELECT current_date').reusable, query('SELECT random()').reusable]).toEqual([false, true]);
  });

  test('share a WITH table only if it is named twice', () => {
    expect(kinds(query('WITH t AS (FROM sales) FROM t').relation)).not.toContain('with');
    const twice = kinds(query('WITH t AS (FROM sales) FROM t a, t b').relation);
    expect(twice.filter((kind) => kind === 'scan' || kind === 'read')).toEqual(['scan', 'read', 'read']);
  });
});

describe('size', () => {
  test('long lists stay flat', () => {
    const filter = `id IN (${repeat(50_000, String)}) OR ${repeat(2000, (index) => `id = ${index}`, ' OR ')}`;
    expect(query(`FROM sales WHERE ${filter}`).relation).toHaveProperty('input.condition.operands.length', 2001);
    expect(query(`VALUES ${repeat(100_000, (index) => `(${index})`)}`).relation).toHaveProperty('rows.length', 100_000);
  });

  test.each([
    ['aliases that double', `SELECT id AS a0, ${repeat(40, (n) => `a${n} + a${n} AS a${n + 1}`)} FROM sales`],
    [
      'a long chain of WITH tables',
      `WITH t0 AS (SELECT 1), ${repeat(300, (n) => `t${n + 1} AS (FROM t${n})`)} FROM t300`,
    ],
    ['a long chain of aliases', `SELECT id AS a0, ${repeat(700, (n) => `a${n} AS a${n + 1}`)} FROM sales WHERE a700`],
    ['a view of itself', 'FROM endless'],
    ['a large cube', `SELECT 1 FROM sales GROUP BY CUBE (${repeat(13, (n) => `id + ${n}`)})`],
  ])('refuses %s', (_, text) => {
    expect(failure(() => query(text)).code).toBe('54001');
  });
});
