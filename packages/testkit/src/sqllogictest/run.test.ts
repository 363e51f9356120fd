import { expect, test } from 'vitest';
import { openDuckDb } from '../engines/duckdb.ts';
import { withEngine } from '../engines/engine.ts';
import { nativeDialect, sqliteDialect } from './dialects.ts';
import { fillExpectedRows } from './fill.ts';
import { parseRecords } from './parse.ts';
import { recordsFor, runRecords } from './run.ts';

const passes = async (text, dialect) =>
  (await withEngine(openDuckDb, (engine) => runRecords(recordsFor(text, 'duckdb'), engine, dialect))).length === 0;

test.each([
  ["query RRT\nSELECT 1.50, 1 / 3, ''\n----\n1.50\t0.33333333333\t(empty)", true],
  ['query R\nSELECT 1.50\n----\n1.5', false],
  ['query II\nSELECT 1\n----\n1', false],
  ['query I\nVALUES (2), (1)\n----\n1\n2', false],
  ['query I rowsort\nVALUES (2), (1)\n----\n1\n2', true],
  ["query T contains\nSELECT 'scan, sort'\n----\nscan\n!join", true],
  ["query T contains\nSELECT 'scan, sort'\n----\nscan\n!sort", false],
  ['statement error 42601\nSELECT 1', false],
  ['statement ok\nSELEKT 1', false],
  ['statement count 2\nCREATE TABLE t (a INT); INSERT INTO t VALUES (1)', false],
  ['onlyif caraway # ours\nstatement ok\nSELEKT 1', true],
  ['onlyif duckdb\nhalt\n\nstatement ok\nSELEKT 1', true],
])('%j passes: %s', async (text, expected) => {
  expect(await passes(text, nativeDialect)).toBe(expected);
});

test.each([
  ['query IRI valuesort\nSELECT 7.9, 1, NULL\n----\n1.000\n7\nNULL', true],
  ['query I rowsort\nVALUES (2), (1)\n----\n2 values hashing to 6ddb4095eb719e2a9f0a3f95677d24e0', true],
  ['query I nosort\nVALUES (2), (1)\n----\n2 values hashing to 6ddb4095eb719e2a9f0a3f95677d24e0', false],
])("in SQLite's dialect, %j passes: %s", async (text, expected) => {
  expect(await passes(text, sqliteDialect)).toBe(expected);
});

test('a mistyped directive is refused with its line', () => {
  expect(() => parseRecords('# comment\n\nquery I rowsrot\nSELECT 1')).toThrow('Line 3');
});

test('filling adds rows only where there are none', async () => {
  const text = "query I\nSELECT 1\n----\n2\n\nquery I\nSELECT 1,\n  'a'\n";
  const filled = await withEngine(openDuckDb, (oracle) => fillExpectedRows(text, oracle));
  expect(filled).toBe("query I\nSELECT 1\n----\n2\n\nquery IT\nSELECT 1,\n  'a'\n----\n1\ta\n");
});
