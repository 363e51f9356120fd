import { expect, test } from 'vitest';
import { plannerFor, table } from '../../test/plans.ts';

const { plan } = plannerFor(
  table('fact', 5_000_000, {
    item: { distinctCount: 100_000 },
    shop: { distinctCount: 1000 },
    amount: { distinctCount: 50 },
  }),
  table('item', 100_000, { id: {}, brand: { distinctCount: 500 } }),
  table('shop', 1000, { id: {}, city: { distinctCount: 100 } }),
  table('city', 100, { id: {}, country: { distinctCount: 20 } }),
);

test('a snowflake is joined bushily, with the fact table probing, however it is written', () => {
  const where = 'WHERE f.item = i.id AND f.shop = s.id AND s.city = c.id AND brand = 1 AND country = 2';
  const expected = plan(`SELECT amount FROM fact f, item i, shop s, city c ${where}`);
  expect(plan(`SELECT amount FROM city c, item i, fact f, shop s ${where}`)).toBe(expected);
  expect(expected).toMatchSnapshot();
});

test('a selective side is built so that its keys thin out the aggregate of a subquery', () => {
  const below = 'SELECT avg(amount) FROM fact WHERE item = i.id';
  expect(
    plan(`SELECT amount FROM fact, item i WHERE item = id AND brand = 1 AND amount < (${below})`),
  ).toMatchSnapshot();
});

test('a semi join moves down to the table that it filters', () => {
  const sql = 'SELECT amount FROM fact, shop WHERE shop = id AND city IN (SELECT id FROM city WHERE country = 2)';
  expect(plan(sql)).toMatchSnapshot();
});

test('an equality stands in for the domain, and an inequality shares the outer rows', () => {
  const sql = (operator) =>
    `SELECT (SELECT sum(amount) FROM fact WHERE shop ${operator} s.id) FROM shop s JOIN city c ON s.city = c.id`;
  expect(plan(sql('='))).not.toContain('With');
  expect(plan(sql('<')).match(/With|Read/g)).toEqual(['With', 'Read', 'Read']);
});

test('NOT IN has no NULL cases where no NULL can be', () => {
  expect(plan('SELECT id FROM item WHERE id NOT IN (SELECT item FROM fact)')).not.toContain('Aggregate');
});

test.each([
  ['chain', (index) => `t${index}.city = t${index - 1}.id`],
  ['star', (index) => `t${index}.id = t0.city + ${index}`],
  ['clique', (index) => `t${index}.id = t${index - 1}.id`],
])('a %s of 70 tables has no cross product', (_, condition) => {
  const indexes = Array.from({ length: 70 }, (_, index) => (index * 37) % 70);
  const tables = indexes.map((index) => `shop t${index}`).join(', ');
  const lines = plan(`SELECT 1 FROM ${tables} WHERE ${indexes.filter(Boolean).map(condition).join(' AND ')}`);
  expect(lines.match(/\w+Join/g)).toEqual(Array(69).fill('HashJoin'));
});

test('nested NOT IN grows the plan in proportion to its depth', () => {
  const nested = (depth) => {
    let sql = 'SELECT nullif(id, 1) FROM city';
    for (let level = depth; level > 0; level--) {
      sql = `SELECT nullif(id, 1) FROM city c${level} WHERE country = c${level - 1}.country AND id NOT IN (${sql})`;
    }
    return plan(`SELECT id FROM city c0 WHERE id NOT IN (${sql})`).split('\n').length;
  };
  expect(nested(8)).toBeLessThan(nested(4) * 3);
});

test('stacked queries that each use a column twice do not grow exponentially', () => {
  let sql = 'SELECT id AS x FROM city';
  for (let level = 0; level < 40; level++) sql = `SELECT x + x AS x FROM (${sql})`;
  expect(plan(`${sql} WHERE x > 0 ORDER BY x`).length).toBeLessThan(50_000);
});
