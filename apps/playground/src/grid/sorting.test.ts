import { expect, test } from 'vitest';
import { sorted } from './sorting.ts';

test.each([
  ['DECIMAL(38,2)', ['-10.00', '-0.50', '9.00', '12345678901234567890.01', '12345678901234567890.02']],
  ['DOUBLE', [-Infinity, 2, 10, Infinity, NaN]],
  ['BIGINT', [-1n, 9007199254740992n, 9007199254740993n]],
  ['VARCHAR', ['', '10', '9', 'B', 'a']],
])('%s sorts by value, with NULL last', (type, ascending) => {
  const table = {
    columns: [{ type }],
    rows: [null, ...ascending.slice(1).reverse(), ascending[0]].map((value) => [value]),
  };
  expect(sorted(table, { column: 0, direction: 'ascending' }).flat()).toEqual([...ascending, null]);
  expect(sorted(table, { column: 0, direction: 'descending' }).flat()).toEqual([...ascending.toReversed(), null]);
});
