import { expect, test } from 'vitest';
import { orderingOf } from './ordering.ts';
import { findDifference } from './tables.ts';

const table = (text, type = 'VARCHAR') => ({
  columns: [
    { name: 'k', type: 'INTEGER' },
    { name: 'v', type },
  ],
  rows: text.split(' ').map((row) => row.split(':').map((cell) => (cell === 'null' ? null : cell))),
});
const oracle = { query: async () => table('1:a 2:b 2:c 2:d 3:e') };

test.each([
  ['', '1:a 2:b', '2:b 1:a', true],
  ['', '1:a 1:a 2:b', '1:a 2:b 2:b', false],
  ['', '1:a', '1:a 1:a', false],
  ['', '1:', '1:null', false],
  ['ORDER BY k', '1:a 2:b', '2:b 1:a', false],
  ['ORDER BY k', '2:b 2:c', '2:c 2:b', true],
  ['ORDER BY k, 2', '2:b 2:c', '2:c 2:b', false],
  ['ORDER BY other', '2:b 2:c', '2:c 2:b', false],
  ['ORDER BY k', '1:a 2:b', '1:a 2:d', false],
  ['ORDER BY k LIMIT 2', '1:a 2:b', '1:a 2:d', true],
  ['ORDER BY k LIMIT 2', '1:a 2:b', '1:a 2:z', false],
  ['ORDER BY k LIMIT 2', '1:a 2:b', '1:a 3:e', false],
  ['ORDER BY k LIMIT 2 OFFSET 1', '2:b 2:c', '2:d 2:d', false],
])('with "%s", %s against %s is %s', async (clauses, expected, actual, right) => {
  const difference = await findDifference(`SELECT k, v FROM t ${clauses}`, table(expected), table(actual), oracle);
  expect(difference === undefined).toBe(right);
});

test.each([
  ['DECIMAL(38,2)', '123456789012345678.90', '123456789012345678.9', true],
  ['DECIMAL(38,2)', '123456789012345678.90', '123456789012345678.91', false],
  ['DECIMAL(5,2)', '100.00', '1', false],
  ['DOUBLE', '0.3', '0.30000000000000004', true],
  ['DOUBLE', '0.3', '0.300001', false],
  ['DOUBLE', 'inf', 'nan', false],
  ['VARCHAR', '1.0', '1', false],
])('as %s, %s against %s is %s', async (type, expected, actual, right) => {
  const difference = await findDifference('FROM t', table(`1:${expected}`, type), table(`1:${actual}`, type), oracle);
  expect(difference === undefined).toBe(right);
});

test.each([
  ['SELECT t.a, sum(x) AS b FROM t ORDER BY sum( x ) DESC NULLS FIRST, t.a', [1, 0]],
  ['SELECT a, b FROM t ORDER BY "B";', [1]],
  ['SELECT a, b FROM t ORDER BY ALL', [0, 1]],
  ["SELECT a, rank() OVER (ORDER BY a) FROM (FROM t ORDER BY b) WHERE a = 'order by 1' -- order by 2", []],
])('the keys of %s', (query, keys) => {
  expect(orderingOf(query, ['a', 'b']).keys).toEqual(keys);
});
