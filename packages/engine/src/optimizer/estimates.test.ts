import { describe, expect, test } from 'vitest';
import { plannerFor, table } from '../../test/plans.ts';
import { DATE } from '../types/type.ts';
import { distinctAfterDrawing } from './metadata/profile.ts';

const { rows } = plannerFor(
  table('sales', 1_000_000, {
    item: { distinctCount: 10_000 },
    shop: { distinctCount: 500 },
    amount: { distinctCount: 1000, min: 0, max: 999 },
    coupon: { distinctCount: 10, nullCount: 800_000 },
    day: { type: DATE, distinctCount: 1461, min: 0, max: 1460 },
    wait: { distinctCount: 100, min: 0, max: 1000, histogram: [0, 0, 0, 10, 1000] },
  }),
  table('items', 10_000, { item: {}, colour: { distinctCount: 20 } }),
  table('stock', 40_000, { item: { distinctCount: 10_000 }, shop: { distinctCount: 500 } }),
);

describe('selectivity', () => {
  test.each([
    ['shop = 7', 2000],
    ['shop IN (1, 2, 3)', 6000],
    ['shop <> 7', 998_000],
    ['amount < 100', 100_000],
    ['amount BETWEEN 100 AND 199', 100_000],
    ['amount + 100 < 200', 100_000],
    ['amount < 100 AND shop = 7', 200],
    ['amount < 500 OR coupon IS NULL', 900_000],
    ['coupon = 1', 20_000],
    ['year(day) = 1971', 250_000],
    ['wait = 0', 600_000],
    ['wait <= 10', 750_252],
  ])('from statistics: %s', (condition, expected) => {
    expect(rows(`FROM sales WHERE ${condition}`)).toBe(expected);
  });

  test.each([
    ['item % 7 = 1', 150_000],
    ['item < 5', 500_000],
    ['item % coupon IS NOT NULL', 900_000],
    ["starts_with(item::VARCHAR, '1')", 250_000],
  ])('without statistics: %s', (condition, expected) => {
    expect(rows(`FROM sales WHERE ${condition}`)).toBe(expected);
  });
});

describe('row counts', () => {
  test.each([
    ['FROM sales JOIN items USING (item)', 1_000_000],
    ['FROM sales JOIN items USING (item) WHERE colour = 1', 50_000],
    ['FROM sales JOIN stock USING (item, shop)', 1_000_000],
    ['FROM sales WHERE item IN (SELECT item FROM items WHERE colour = 1)', 50_000],
    ['FROM items WHERE item IN (SELECT item FROM sales)', 10_000],
    ['SELECT DISTINCT shop FROM sales', 500],
    ['SELECT DISTINCT year(day) FROM sales', 4],
    ['SELECT DISTINCT items.item, colour FROM sales, items WHERE shop = colour', 10_000],
  ])('%s', (sql, expected) => {
    expect(rows(sql)).toBe(expected);
  });

  test('drawing k rows from N values leaves N(1 − (1 − 1/N)^k) distinct', () => {
    expect(distinctAfterDrawing(100, 50)).toBeCloseTo(100 * (1 - 0.99 ** 50));
  });
});
