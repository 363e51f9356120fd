import { openCaraway } from '@caraway/testkit/engines/caraway';
import type { Engine } from '@caraway/testkit/engines/engine';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { plannerFor, table } from '../../test/plans.ts';
import { DATE, decimal, VARCHAR } from '../types/type.ts';
import { ruleNames } from './index.ts';

const { plan } = plannerFor(
  table('emp', 100_000, {
    id: { order: 'strictlyAscending' },
    dept: { distinctCount: 100 },
    boss: { distinctCount: 5000, nullCount: 10 },
    pay: { type: decimal(8, 2) },
    hired: { type: DATE, distinctCount: 3000 },
    name: { type: VARCHAR },
  }),
  table('dept', 100, { no: { unique: true }, site: { distinctCount: 10 }, title: { type: VARCHAR } }),
  table('site', 10, { code: {}, country: { distinctCount: 3 } }),
);

const PAY_BY_DEPT = 'WITH c AS (SELECT dept, sum(pay) AS total FROM emp GROUP BY dept)';

const longOr = (operand) => Array.from({ length: 65 }, (_, n) => operand(n)).join(' OR ');

/** For each rule, queries whose plan it changes, and near misses that it must leave alone. */
const CASES = {
  'fold-constants': {
    fires: [
      "SELECT id FROM emp WHERE hired < DATE '2020-01-01' + 31 AND CASE WHEN 1 = 2 THEN false ELSE id > 2 * 3 END",
    ],
    stays: ['SELECT id FROM emp WHERE id > 2147483647 + 1', 'SELECT random() FROM emp'],
  },
  'simplify-booleans': {
    fires: ['SELECT id FROM emp WHERE NOT (id < 5 OR 7 = dept) AND id >= 5'],
    stays: ['SELECT id FROM emp WHERE random() < 0.5e0 AND random() < 0.5e0'],
  },
  'unwrap-casts': {
    fires: ["SELECT id FROM emp WHERE id < 2.5 AND dept >= -1.5e0 AND hired > TIMESTAMP '2020-01-01 12:00:00'"],
    stays: ['SELECT id FROM emp WHERE id = 2.5', 'SELECT id FROM emp WHERE CAST(pay AS INTEGER) = 3'],
  },
  'factor-disjunctions': {
    fires: ['SELECT id FROM emp, dept WHERE (dept = no AND id < site) OR (dept = no AND boss < site)'],
    stays: ['SELECT id FROM emp WHERE (id < 5 AND name::INTEGER > 0) OR (id > 9 AND name::INTEGER > 0)'],
  },
  'equalities-to-in': {
    fires: ['SELECT id FROM emp WHERE dept = 1 OR id = 4 OR dept IN (2, 3)'],
    stays: ['SELECT id FROM emp WHERE dept = 1 OR dept = boss'],
  },
  'propagate-empty': {
    fires: ['SELECT id, title FROM emp LEFT JOIN dept ON false', 'SELECT count(*) FROM emp, dept WHERE false'],
    stays: ['SELECT id FROM emp LIMIT 1'],
  },
  'simplify-conditions': {
    fires: ['SELECT id FROM emp JOIN dept ON boss IS NOT DISTINCT FROM no', 'SELECT id FROM emp WHERE id = 1 OR NULL'],
    stays: [
      'SELECT a.id FROM emp a JOIN emp b ON a.boss IS NOT DISTINCT FROM b.boss',
      'SELECT id = 1 OR NULL FROM emp',
    ],
  },
  'remove-null-tests': {
    fires: ['SELECT count(dept), sum(coalesce(dept, 0)) FROM emp WHERE name IS NOT NULL'],
    stays: ['SELECT count(boss) FROM emp', 'SELECT id FROM emp LEFT JOIN dept ON dept = no WHERE no IS NULL'],
  },
  'merge-filters': {
    fires: ["SELECT id FROM (SELECT * FROM emp WHERE name <> '') WHERE name::INTEGER > 0"],
    stays: ['SELECT id FROM (SELECT id FROM emp WHERE id > 5 LIMIT 3) WHERE id < 9'],
  },
  'filter-values': {
    fires: ['SELECT x FROM (VALUES (1), (2), (NULL)) v(x) WHERE x > 1'],
    stays: ['SELECT x FROM (VALUES (1), (2)) v(x) WHERE x > random()'],
  },
  'marks-to-semi-joins': {
    fires: [
      'SELECT no FROM dept WHERE no IN (SELECT dept FROM emp)',
      'SELECT no FROM dept WHERE no NOT IN (SELECT boss FROM emp)',
    ],
    stays: ['SELECT no FROM dept WHERE site = 1 OR no IN (SELECT dept FROM emp)'],
  },
  'reduce-outer-joins': {
    fires: [
      'SELECT id FROM emp LEFT JOIN dept ON dept = no WHERE site > 3',
      'SELECT id FROM emp FULL JOIN dept ON dept = no JOIN site ON site = code',
      'SELECT (SELECT title FROM dept WHERE no = dept) AS title FROM emp',
    ],
    stays: [
      'SELECT id FROM emp LEFT JOIN dept ON dept = no WHERE coalesce(site, 9) > 3',
      'SELECT (SELECT title FROM dept WHERE site = dept) FROM emp',
    ],
  },
  'push-filters': {
    fires: [
      'SELECT dept FROM emp GROUP BY dept HAVING dept > 5 AND count(*) > 1',
      'SELECT x FROM (SELECT id AS x FROM emp UNION ALL SELECT no FROM dept) WHERE x = 1',
      'SELECT id FROM emp QUALIFY rank() OVER (PARTITION BY dept ORDER BY pay) = 1 AND dept = 2 AND id > 3',
    ],
    stays: [
      'SELECT r FROM (SELECT random() AS r FROM emp) WHERE r < 0.5e0',
      'SELECT max(id) FROM emp HAVING random() < 0.5e0',
    ],
  },
  'push-join-filters': {
    fires: ['SELECT id, title FROM emp LEFT JOIN dept ON dept = no AND site = 1 AND boss = 2 WHERE id > 3'],
    stays: [
      'SELECT id FROM emp FULL JOIN dept ON dept = no AND site = 1',
      'SELECT id FROM emp, dept WHERE random() < 0.5e0',
    ],
  },
  'isolate-scalars': {
    fires: ["SELECT id FROM emp WHERE dept = (SELECT no FROM dept WHERE title = 'd3')"],
    stays: ["SELECT (SELECT no FROM dept WHERE title = 'd3') FROM emp"],
  },
  'simplify-existence': {
    fires: [
      'SELECT no FROM dept WHERE no IN (SELECT DISTINCT dept FROM emp)',
      'SELECT no FROM dept WHERE EXISTS (FROM emp)',
    ],
    stays: ['SELECT no FROM dept, (SELECT DISTINCT dept FROM emp) WHERE no = dept'],
  },
  'merge-projects': {
    fires: ['SELECT x * 2 AS y FROM (SELECT id + 1 AS x FROM emp)'],
    stays: ['SELECT r - r AS zero FROM (SELECT random() AS r FROM emp)'],
  },
  'lift-projects': {
    fires: [
      'SELECT x FROM (SELECT id + 1 AS x, site FROM emp JOIN dept ON dept = no) JOIN site ON site = code AND country = 1',
    ],
    stays: ['SELECT one FROM site LEFT JOIN (SELECT 1 AS one, site FROM emp JOIN dept ON dept = no) ON site = code'],
  },
  'remove-aggregates': {
    fires: ['SELECT id, count(*), max(title) FROM emp JOIN dept ON dept = no GROUP BY id'],
    stays: ['SELECT DISTINCT name FROM emp', 'SELECT DISTINCT id FROM emp JOIN dept ON dept = site'],
  },
  'count-from-catalog': {
    fires: ['SELECT count(*) FROM emp'],
    stays: ['SELECT count(*) FROM emp WHERE id > 1', 'SELECT count(*) FILTER (id > 1) FROM emp'],
  },
  'sort-before-aggregate': {
    fires: [
      "SELECT dept, string_agg(name, ',' ORDER BY pay DESC), first(id ORDER BY pay DESC), count(*) FROM emp GROUP BY dept",
    ],
    stays: [
      "SELECT string_agg(name, ',' ORDER BY pay), string_agg(name, ',' ORDER BY id) FROM emp",
      "SELECT string_agg(name, ',' ORDER BY pay), first(id) FROM emp",
      "SELECT string_agg(DISTINCT name, ',' ORDER BY name) FROM emp",
      "SELECT string_agg(name, ',' ORDER BY name::INTEGER) FROM emp",
    ],
  },
  'push-limits': {
    fires: ['SELECT name FROM emp ORDER BY pay LIMIT 5 OFFSET 2'],
    stays: ['SELECT * FROM emp ORDER BY pay OFFSET 2'],
  },
  'inline-definitions': {
    fires: ['WITH c AS (SELECT id, boss FROM emp) SELECT a.id FROM c a, c b WHERE a.boss = b.id AND b.boss = 1'],
    stays: [
      `${PAY_BY_DEPT} SELECT a.dept FROM c a, c b WHERE a.total < b.total`,
      'WITH c AS (SELECT random() AS r) FROM c a, c b',
    ],
  },
  'prune-columns': {
    fires: ['SELECT id FROM (SELECT * FROM emp LEFT JOIN dept ON dept = no)'],
    stays: ['SELECT DISTINCT * FROM (VALUES (1, 2), (3, 4))'],
  },
  'disjunctions-to-joins': {
    fires: [
      `SELECT id FROM emp JOIN dept ON dept = no WHERE ${longOr((n) => `boss = ${n * 6} AND site < ${n % 7} AND id > no`)}`,
      `SELECT id FROM emp WHERE id = 9 OR ${longOr((n) => `boss = ${n} AND name = '${n % 13}' OR dept = ${n} AND pay < ${n}`)}`,
    ],
    stays: [
      `SELECT id FROM emp WHERE ${longOr((n) => `boss > ${n} AND dept < ${n}`)}`,
      `SELECT id FROM emp WHERE ${longOr((n) => `boss = ${n} AND random() < ${n}`)}`,
      `SELECT id FROM emp WHERE (${longOr((n) => `boss = ${n} AND name = '${n}'`)}) AND name::INTEGER > 0`,
      `SELECT ${longOr((n) => `boss = ${n} AND dept = ${n}`)} FROM emp`,
    ],
  },
  'derive-table-filters': {
    fires: ['SELECT id FROM emp JOIN dept ON dept = no WHERE (boss = 1 AND site = 2) OR (boss = 3 AND site = 4)'],
    stays: ['SELECT id FROM emp JOIN dept ON dept = no WHERE boss = 1 OR site = 2'],
  },
  'transitive-filters': {
    fires: ['SELECT id FROM emp, dept, site WHERE dept = no AND no = code AND code < 5'],
    stays: ['SELECT id, title FROM emp LEFT JOIN dept ON dept = no AND no < 5'],
  },
  'filter-definitions': {
    fires: [`${PAY_BY_DEPT} SELECT a.total - b.total AS gap FROM c a, c b WHERE a.dept = 1 AND b.dept = 2`],
    stays: [`${PAY_BY_DEPT} SELECT a.total - b.total AS gap FROM c a, c b WHERE a.dept = 1`],
  },
  'split-distinct': {
    fires: ['SELECT count(DISTINCT boss), sum(DISTINCT boss) FROM emp'],
    stays: [
      'SELECT count(DISTINCT boss), count(*) FROM emp',
      'SELECT dept, count(DISTINCT boss) FROM emp GROUP BY dept',
    ],
  },
  'order-joins': {
    fires: ['SELECT id FROM site, emp, dept WHERE dept = no AND site = code AND country = 1'],
    stays: ['SELECT id FROM emp FULL JOIN dept ON dept = no'],
  },
  'aggregate-early': {
    fires: [
      'SELECT site, max(pay) FROM emp JOIN dept ON dept = no GROUP BY site',
      'SELECT no, title, count(id) FROM dept LEFT JOIN emp ON dept = no GROUP BY ALL',
    ],
    stays: [
      'SELECT site, count(DISTINCT pay) FROM emp JOIN dept ON dept = no GROUP BY site',
      'SELECT site, max(name::INTEGER) FROM emp JOIN dept ON dept = no GROUP BY site',
      'SELECT no, sum(coalesce(boss, 1)) FROM dept LEFT JOIN emp ON dept = no GROUP BY no',
    ],
  },
  'remove-sorts': {
    fires: [
      'SELECT name FROM emp ORDER BY id + 1, name LIMIT 5',
      'SELECT id, title FROM dept JOIN emp ON dept = no ORDER BY id',
      'SELECT id, rank() OVER (ORDER BY pay DESC, id) FROM emp ORDER BY pay DESC, id LIMIT 9',
    ],
    stays: [
      'SELECT name FROM emp ORDER BY id DESC',
      'SELECT name FROM emp ORDER BY id // 10, name',
      'SELECT rank() OVER (PARTITION BY dept ORDER BY pay) FROM emp ORDER BY pay',
    ],
  },
  'bitmap-scan': {
    fires: ['SELECT title FROM dept WHERE no IN (1, 2)'],
    stays: ['SELECT title FROM dept WHERE no <> 1', 'SELECT title FROM dept WHERE no = 1 OR site = 2'],
  },
  'star-join': {
    fires: ['SELECT title FROM dept JOIN site ON no = code WHERE country = 1'],
    stays: ['SELECT title, country FROM dept LEFT JOIN site ON no = code AND country = 1'],
  },
  'index-only-scan': {
    fires: ['SELECT count(*) FROM dept WHERE no <> 1'],
    stays: ['SELECT count(title), max(site) FROM dept WHERE no = 1'],
  },
};

let database: Engine;

beforeAll(async () => {
  database = await openCaraway();
  await database.execute(`
    CREATE TABLE emp AS SELECT n::INTEGER AS id, (n % 103)::INTEGER AS dept, nullif(n % 5003, 7)::INTEGER AS boss,
      (n * 7919 % 25013 / 100)::DECIMAL(8, 2) AS pay, DATE '2019-01-01' + (n % 900)::INTEGER AS hired,
      (n % 13)::VARCHAR AS name FROM range(25000) r(n);
    CREATE TABLE dept (no INTEGER UNIQUE, site INTEGER, title VARCHAR);
    INSERT INTO dept SELECT n * 6, n % 7, 'd' || n FROM range(20) r(n);
    CREATE TABLE site AS SELECT n::INTEGER AS code, (n % 3)::INTEGER AS country FROM range(6) r(n)`);
});

afterAll(() => database.close());

async function rowsWithout(rules, sql) {
  await database.execute(`SET disabled_rules = '${rules}'`);
  const rows = (await database.query(sql)).rows.map(String);
  return (/ORDER BY [^)]*$/.test(sql) ? rows : rows.sort()).join('\n');
}

test('CALCITE-7450: a row of VALUES whose condition does not reduce to a literal is not dropped', async () => {
  const sql = 'SELECT x FROM (VALUES (1), (2), (3)) v(x) WHERE x = 1 OR (x = 2 AND random() < 2)';
  expect(plan(sql)).toContain('Filter');
  expect(await rowsWithout('', sql)).toBe('1\n2');
});

test('aggregating early keeps a condition that was not pushed down to its table', async () => {
  const sql = 'SELECT site, count(pay) FROM emp JOIN dept ON dept = no AND boss <> 12 GROUP BY site';
  expect(await rowsWithout('push-join-filters', sql)).toBe(await rowsWithout('all', sql));
});

test('every rule has a case where it fires and one where it must not', () => {
  const covered = Object.entries(CASES).filter(([, { fires, stays }]) => fires.length > 0 && stays.length > 0);
  expect(covered.map(([name]) => name).sort()).toEqual([...ruleNames].sort());
});

describe.each(Object.entries(CASES))('%s', (name, { fires, stays }) => {
  test('fires', () => {
    const plans = fires.map((sql) => ({ sql, before: plan(sql, name), after: plan(sql) }));
    for (const { before, after } of plans) expect(after).not.toBe(before);
    expect(
      plans
        .map(({ sql, before, after }) => `\n${sql.slice(0, 200)}\n-- without\n${before}\n-- with\n${after}\n`)
        .join(''),
    ).toMatchSnapshot();
  });

  test('changes no result', async () => {
    for (const sql of fires) expect(await rowsWithout('', sql), sql).toBe(await rowsWithout(name, sql));
  });

  test('leaves near misses alone', () => {
    for (const sql of stays) expect(plan(sql), sql).toBe(plan(sql, name));
  });
});
