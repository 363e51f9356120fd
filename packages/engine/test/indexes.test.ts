/** Queries through bitmap indexes against the same queries without, on a table that spans row groups and windows. */
import { Random, range } from '@caraway/testkit/random';
import { afterAll, describe, expect, test } from 'vitest';
import { openTab } from './connection/open-tab.ts';
import { TestDatabase } from './storage/test-database.ts';

const rowsBetween = (from, to) => `SELECT
    i::INTEGER AS id,
    CASE WHEN i % 41 > 0 THEN (i * 7919 % 60 - 30)::TINYINT END AS small,
    CASE WHEN i % 43 > 0 THEN i * 2654435761 % 5000 - 2500 END AS wide,
    CASE WHEN i % 10 > 0 THEN 0 ELSE i % 700 END AS skewed,
    CASE WHEN i % 47 > 0 THEN 'é' || (i * 31 % 12) END AS label,
    CASE i % 53 WHEN 0 THEN 'nan'::DOUBLE WHEN 1 THEN -0.0::DOUBLE WHEN 2 THEN NULL ELSE (i % 201 - 100) / 4 END AS ratio,
    (i % 300 * 0.25)::DECIMAL(9, 2) AS price,
    DATE '2020-01-01' + (i // 700)::INTEGER AS day,
    CASE WHEN i % 59 > 0 THEN i % 7 = 0 END AS flag
  FROM range(${from}, ${to}) numbers (i)`;

/** Some rows are deleted before the indexes are built, and some row groups do not start at a multiple of 8. */
const SETUP = `
  CREATE TABLE facts AS ${rowsBetween(0, 70_003)};
  DELETE FROM facts WHERE id % 100 = 9;
  CREATE UNIQUE INDEX by_id ON facts (id);
  CREATE INDEX by_small ON facts (small DESC);
  CREATE INDEX by_wide ON facts (wide);
  CREATE INDEX by_skewed ON facts (skewed);
  CREATE INDEX by_label ON facts (label, small DESC, price);
  CREATE INDEX by_ratio ON facts (ratio DESC);
  CREATE INDEX by_day ON facts (day);
  CREATE INDEX by_flag ON facts (flag DESC, label DESC);
  INSERT INTO facts ${rowsBetween(70_003, 80_000)};
  INSERT INTO facts ${rowsBetween(80_000, 80_011)};
  DELETE FROM facts WHERE id % 100 = 7 OR small = 11 OR id BETWEEN 4000 AND 9000;
  CREATE TABLE dimension AS ${rowsBetween(0, 150)}`;

const VALUES = {
  id: (random) => random.integer(-5, 80_020),
  small: (random) => random.integer(-32, 32),
  wide: (random) => random.integer(-2510, 2510),
  skewed: (random) => 10 * random.integer(0, 3),
  label: (random) => `'é${random.integer(0, 12)}'`,
  ratio: (random) => random.pick([`'nan'::DOUBLE`, 0, 24.5, -24.75, 3]),
  price: (random) => random.integer(0, 300) / 4,
  day: (random) => `DATE '2020-01-01' + ${random.integer(-1, 116)}`,
  flag: (random) => random.chance(0.5),
};
const COLUMNS = Object.keys(VALUES);

function condition(random, depth) {
  if (depth > 0 && random.chance(0.7)) {
    const operands = range(1, random.integer(2, 3)).map(() => condition(random, depth - 1));
    return `${random.chance(0.2) ? 'NOT ' : ''}(${operands.join(random.pick([' AND ', ' AND ', ' OR ']))})`;
  }
  const column = random.pick(COLUMNS);
  const value = () => (random.chance(0.04) ? 'NULL' : VALUES[column](random));
  const not = random.chance(0.2) ? 'NOT ' : '';
  return random.pick([
    `${column} = ${value()}`,
    `${column} ${random.pick(['<', '<=', '>', '>=', '<>'])} ${value()}`,
    `${column} ${not}IN (${value()}, ${value()}, ${value()})`,
    `${column} ${not}BETWEEN ${value()} AND ${value()}`,
    `${column} IS ${not}NULL`,
    `${column} IS ${not ? '' : 'NOT '}DISTINCT FROM ${value()}`,
  ]);
}

const SHAPES = {
  BitmapScan: (random) => `SELECT count(*), sum(id), max(label) FROM facts WHERE ${condition(random, 2)}`,
  BitmapCount(random) {
    const keys = random.pick([[], [], ['small'], ['flag'], ['label', 'flag']]);
    const filter = keys.length > 0 && random.chance(0.3) ? '' : `WHERE ${condition(random, 1)}`;
    return `SELECT ${[...keys, 'count(*)']} FROM facts ${filter} GROUP BY ALL ORDER BY ALL`;
  },
  BitmapStarScan(random) {
    const equal = random.pick(['=', '=', 'IS NOT DISTINCT FROM']);
    const keys = random.sample(COLUMNS, random.integer(1, 2)).map((column) => `f.${column} ${equal} d.${column}`);
    const first = random.integer(0, 140);
    const type = random.pick(['INNER', 'INNER', 'SEMI', 'RIGHT', 'ANTI']);
    const supplied = type !== 'SEMI' && type !== 'ANTI' && random.chance(0.4) ? ', sum(d.id)' : '';
    return `SELECT count(*), sum(f.id)${supplied} FROM (FROM facts WHERE ${random.chance(0.5) || condition(random, 0)}) f
      ${type} JOIN (FROM dimension WHERE id BETWEEN ${first} AND ${first + random.integer(0, 3)}) d ON ${keys.join(' AND ')}`;
  },
};

const rowsOf = async (db, text) => (await db.query(text, [], { rowMode: 'array', exact: true })).rows;

async function openPair(script, memoryLimit) {
  const { db: indexed } = await openTab(new TestDatabase(), memoryLimit);
  await indexed.exec(script);
  const plain = await indexed.connect();
  await plain.exec(`SET disabled_rules = 'bitmap-scan,star-join,index-only-scan'`);
  afterAll(() => indexed.close());
  /** Says whether the plan has the operator. */
  return async (query, operator) => {
    expect(await rowsOf(indexed, query), query).toEqual(await rowsOf(plain, query));
    return String(await rowsOf(indexed, `EXPLAIN ${query}`)).includes(operator);
  };
}

describe('random queries', async () => {
  const compare = await openPair(SETUP);
  const runs = Number(process.env.RUNS ?? 80);
  test.each(Object.keys(SHAPES))('give the same rows with %s as without', async (operator) => {
    const random = new Random(Number(process.env.SEED ?? 1));
    let used = 0;
    for (let run = 0; run < runs; run++) used += await compare(SHAPES[operator](random), operator);
    expect(used).toBeGreaterThan(runs / 4);
  });
});

describe('a table of two windows', async () => {
  const compare = await openPair(
    `CREATE TABLE long AS SELECT (i // 7 % 5)::TINYINT AS dense, (i % 1009)::SMALLINT AS sparse FROM range(2200000) numbers (i);
     CREATE INDEX by_dense ON long (dense); CREATE INDEX by_sparse ON long (sparse); DELETE FROM long WHERE sparse = 4 AND dense < 3`,
    2 ** 23,
  );
  test.each([
    ['SELECT count(*), sum(sparse) FROM long WHERE dense = 2 AND sparse IN (3, 4)', 'BitmapScan'],
    ['SELECT count(*), sum(sparse) FROM long WHERE dense = 3', 'BitmapScan'],
    ['SELECT count(*) FROM long WHERE sparse <> 5', 'BitmapCount'],
    ['SELECT dense, count(*) FROM long GROUP BY ALL ORDER BY ALL', 'BitmapCount'],
  ])('%s', async (query, operator) => expect(await compare(query, operator)).toBe(true));
});

describe('on a table that is not cached', async () => {
  const database = new TestDatabase();
  const { db } = await openTab(database);
  await db.exec(`
    CREATE TABLE t (id INTEGER PRIMARY KEY, a INTEGER, b INTEGER);
    INSERT INTO t SELECT i * 7919 % 400000, i % 1000, i % 777 FROM range(400000) numbers (i)`);
  afterAll(() => db.close());

  /** The bytes that a writing transaction reads in a new tab. */
  async function bytesRead(statement) {
    const { db, tab } = await openTab(database);
    const begin = tab.store.begin.bind(tab.store);
    let count = 0;
    tab.store.begin = async (options) => {
      const transaction = await begin(options);
      const read = transaction.read.bind(transaction);
      transaction.read = async (ids) => {
        const pages = await read(ids);
        for (const page of pages) count += page.length;
        return pages;
      };
      return transaction;
    };
    await db.exec(statement);
    await db.close();
    return count;
  }

  test.each([
    'UPDATE t SET a = a + 1 WHERE id = 200000',
    'INSERT INTO t VALUES (100000, 0, 0) ON CONFLICT (id) DO UPDATE SET a = t.a + 1',
    'MERGE INTO t USING (VALUES (300000)) v (id) ON t.id = v.id WHEN MATCHED THEN UPDATE SET a = a + 1',
  ])('%s reads a small part of what a scan does', async (statement) => {
    const scanned = await bytesRead(
      `SET disabled_rules = 'bitmap-scan,star-join'; BEGIN IMMEDIATE; ${statement}; ROLLBACK`,
    );
    expect(await bytesRead(`BEGIN IMMEDIATE; ${statement}; ROLLBACK`)).toBeLessThan(scanned / 2);
  });
});
