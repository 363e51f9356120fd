import { open, sql } from '@caraway/client';
import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import { filterOf, numberBins, spanOf } from './bins.ts';
import { rowCount } from './measure.ts';
import { binnedQuery, figureQuery, periodQuery, spreadQuery } from './queries.ts';
import { isInteger, isTime } from './source.ts';
import { timeBins } from './time-bins.ts';

const db = await open();
afterAll(() => db.close());

const rowsOf = async (query) => (await db.query(query, [], { rowMode: 'array' })).rows;

async function binned(type, values, axis = {}) {
  const column = { name: 'x', type };
  const source = { schema: 'main', table: 't', columns: [column] };
  await db.query(`CREATE OR REPLACE TABLE t (x ${type})`);
  await db.query(sql`INSERT INTO t VALUES (NULL), ${sql.join(values.map((value) => sql`(${value})`))}`);
  if (isTime(column)) {
    const [[distinct, earliest, latest]] = await rowsOf(periodQuery(source, column));
    return { source, column, bins: timeBins('x', type === 'DATE', { distinct, earliest, latest }) };
  }
  const [[rows, min, max, mean, deviation]] = await rowsOf(spreadQuery(source, column));
  return { source, column, bins: numberBins('x', isInteger(column), { rows, min, max, mean, deviation }, axis) };
}

const hundredths = fc.integer({ min: -300, max: 300 }).map((n) => n / 100);
const times = (span) => fc.date({ min: new Date(-span), max: new Date(span), noInvalidDate: true });
const axes = fc.record({ low: hundredths, high: hundredths }, { requiredKeys: [] });

test.each([
  ['TINYINT', fc.integer({ min: -128, max: 127 })],
  ['BIGINT', fc.maxSafeInteger()],
  ['DECIMAL(9,2)', hundredths],
  ['REAL', hundredths],
  ['DOUBLE', fc.oneof(hundredths, fc.constantFrom(NaN, Infinity))],
  ['DATE', times(3e10).map((time) => time.toISOString().slice(0, 10))],
  ['TIMESTAMP', fc.oneof(times(1e5), times(1e9), times(1e12))],
])('each %s is in one bin, and selecting a bin finds the rows that it counts', async (type, value) => {
  const isPlaced = (x) => typeof x !== 'number' || Number.isFinite(x);
  const lists = fc.array(value, { minLength: 1, maxLength: 30 }).filter((values) => values.some(isPlaced));
  const property = fc.asyncProperty(lists, axes, async (values, axis) => {
    const { source, column, bins } = await binned(type, values, axis);
    const groups = await rowsOf(binnedQuery(source, new Map(), column, bins, rowCount));
    expect(groups.reduce((total, [, rows]) => total + rows, 0)).toBe(values.filter(isPlaced).length);
    for (const [key, rows] of groups) {
      const span = [bins.indexOf(key), bins.indexOf(key)];
      const filter = filterOf(bins, span);
      expect(await rowsOf(figureQuery(source, new Map([['x', filter]]), rowCount))).toEqual([[rows]]);
      expect(spanOf(bins, filter)).toEqual(span);
    }
  });
  await fc.assert(property, { seed: 1, numRuns: 12 });
});

test('monthly data is binned by month', async () => {
  const { bins } = await binned(
    'DATE',
    Array.from({ length: 12 }, (_, month) => `2025-${month + 1}-01`),
  );
  expect(bins.step).toBe('month');
  expect(bins.label([1, 1])).toBe('Feb 2025');
});

test('an outlier goes into an open bin, and does not stretch the axis', async () => {
  const { bins } = await binned('INTEGER', [...Array.from({ length: 400 }, (_, n) => n % 20), 1000]);
  const last = bins.edges.length - 2;
  expect([bins.label([0, 0]), bins.label([last, last])]).toEqual(['0 to 9', '210 or more']);
});
