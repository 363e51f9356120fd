import { readFileSync } from 'node:fs';
import { openCaraway } from '@caraway/testkit/engines/caraway';
import { openDuckDb } from '@caraway/testkit/engines/duckdb';
import type { Engine } from '@caraway/testkit/engines/engine';
import { afterAll, expect, test } from 'vitest';
import { EXAMPLE_ROWS, functionReference, REFERENCE_FILE, SECTIONS } from './function-reference.ts';

const [caraway, duckdb] = [await openCaraway(), await openDuckDb()];
afterAll(() => Promise.all([caraway.close(), duckdb.close()]));

const records = Object.values(SECTIONS).flat();
const NOT_IN_DUCKDB = ['~*', '!~*', 'overlay', 'initcap', 'width_bucket'];

test('the page is current: run `npm run docs:functions`', () => {
  expect(readFileSync(REFERENCE_FILE, 'utf8')).toBe(functionReference());
});

test('no two functions share a name', () => {
  const names = records.flatMap(({ name, aliases = [] }) => [name, ...aliases]);
  expect(names.filter((name, index) => names.indexOf(name) !== index)).toEqual([]);
});

test.each(records)('the example of $name gives its result', async ({ name, kind, example: [sql, result] }) => {
  const source = { scalar: '', aggregate: `FROM ${EXAMPLE_ROWS}`, window: `FROM ${EXAMPLE_ROWS} ORDER BY x, 1` }[kind];
  const run = async (engine: Engine): Promise<string> => {
    const { rows } = await engine.query(`SELECT (${sql})::VARCHAR ${source}`);
    return rows.map(([cell]) => cell ?? 'NULL').join(', ');
  };
  expect(await run(caraway)).toBe(result);
  if (!NOT_IN_DUCKDB.includes(name)) expect(await run(duckdb)).toBe(result);
});
