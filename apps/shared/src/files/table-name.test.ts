import { expect, test } from 'vitest';
import { tableNameFor } from './table-name.ts';

test.each([
  ['Sales Q1 (final).CSV', 'sales_q1_final'],
  ['events.ndjson.gz', 'events'],
  ['2026-03.csv', 't_2026_03'],
  ['größe.tsv', 'größe'],
  ['"; <b>.csv', 'b'],
  ['.csv', 'data'],
])('%s becomes %s', (file, table) => {
  expect(tableNameFor(file, [])).toBe(table);
});

test('a table that exists is never reused', () => {
  expect(tableNameFor('sales.csv', ['Sales', 'sales_2'])).toBe('sales_3');
});
