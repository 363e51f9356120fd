import { describe, expect, test } from 'vitest';
import { plannerFor, table } from '../../test/plans.ts';
import { reference } from '../plan/expression.ts';
import { DATE } from '../types/type.ts';
import { optimize } from './index.ts';
import { columnCanBeNull } from './metadata/nullability.ts';
import { isUnique } from './metadata/uniqueness.ts';

const { bind, plan } = plannerFor(
  table('sales', 100_000, {
    id: { order: 'strictlyAscending' },
    day: { type: DATE, distinctCount: 1000, order: 'ascending' },
    shop: { distinctCount: 100 },
    coupon: { unique: true, nullCount: 90_000 },
  }),
  table('shops', 100, { no: { unique: true }, city: { distinctCount: 10 } }),
);

function planned(sql) {
  const { relation, columns } = bind(sql);
  return { relation: optimize(relation, columns), columns };
}

describe('uniqueness', () => {
  test.each([
    ['SELECT id FROM sales', true, true],
    ['SELECT id::BIGINT FROM sales', true, true],
    ['SELECT id::REAL FROM sales', false, false],
    ['SELECT day, shop FROM sales', false, false],
    ['SELECT coupon FROM sales', false, true],
    ['SELECT day, shop FROM sales GROUP BY ALL', true, true],
    ['SELECT shop FROM sales WHERE coupon = 7', true, true],
    ['SELECT id FROM sales JOIN shops ON shop = no', true, true],
    ['SELECT no FROM sales JOIN shops ON shop = no', false, false],
    ['SELECT id FROM sales JOIN shops ON shop = city', false, false],
    ['SELECT id, no FROM sales LEFT JOIN shops ON shop = city', true, true],
    ['SELECT id FROM sales UNION ALL SELECT id FROM sales', false, false],
  ])('%s: %s, and with NULLs ignored %s', (sql, always, exceptNulls) => {
    const { relation, columns } = planned(sql);
    const answers = [false, true].map((ignoreNulls) => isUnique(relation, columns.map(reference), ignoreNulls));
    expect(answers).toEqual([always, exceptNulls]);
  });
});

describe('whether a column can be NULL', () => {
  test.each([
    ['SELECT shop + 1 FROM sales', false],
    ['SELECT coupon + 1 FROM sales', true],
    ['SELECT coupon FROM sales WHERE coupon > 1', false],
    ['SELECT coupon FROM sales WHERE coupon > 1 OR shop = 2', true],
    ['SELECT coupon FROM sales JOIN shops ON coupon = no', false],
    ['SELECT city FROM sales LEFT JOIN shops ON shop = no', true],
    ['SELECT max(id) FROM sales', true],
    ['SELECT max(id) FROM sales GROUP BY shop', false],
    ['SELECT id FROM sales UNION ALL SELECT coupon FROM sales', true],
  ])('%s: %s', (sql, expected) => {
    const { relation, columns } = planned(sql);
    expect(columnCanBeNull(relation, columns[0].id)).toBe(expected);
  });
});

describe('a sort is needed only for an order that is not met', () => {
  test.each([
    ['FROM sales ORDER BY id, shop', false],
    ['FROM sales ORDER BY day, id', false],
    ['FROM sales ORDER BY day, shop', true],
    ['FROM sales ORDER BY id + 5, shop', false],
    ['FROM sales ORDER BY 5 - id', true],
    ['FROM sales ORDER BY 5 - id DESC', false],
    ['FROM sales ORDER BY id * -2 DESC', false],
    ['FROM sales ORDER BY year(day)', false],
    ['FROM sales ORDER BY month(day)', true],
    ['FROM sales ORDER BY year(day), shop', true],
    ['SELECT id FROM (FROM sales ORDER BY shop, coupon LIMIT 5) ORDER BY shop', false],
    ['SELECT id FROM (FROM sales ORDER BY shop, coupon LIMIT 5) ORDER BY coupon', true],
    ['SELECT id FROM (FROM sales ORDER BY coupon LIMIT 5) ORDER BY coupon NULLS FIRST', true],
  ])('%s: %s', (sql, sorts) => {
    expect(/^ *Sort/m.test(plan(sql))).toBe(sorts);
  });
});
