import { open } from '@caraway/client';
import { afterAll, expect, it } from 'vitest';

const LIMIT = 16 * 2 ** 20;
const SETUP = `
  CREATE TABLE t AS SELECT i AS id, i * 7919 % 300007 AS other, i % 5 AS few,
    CASE WHEN i % 23 > 0 THEN 'some words that take up room ' || (i * 31 % 250000) END AS words
  FROM range(300000) AS r(i)`;

const [tight, roomy] = await Promise.all([open(undefined, { memoryLimit: LIMIT }), open()]);
await Promise.all([tight.exec(SETUP), roomy.exec(SETUP)]);

afterAll(() => Promise.all([tight.close(), roomy.close()]));

// Each of these holds more than the limit when it runs in memory.
it.each([
  'SELECT count(*), sum(n * first), max(words) FROM (SELECT words, count(*) AS n, min(id) AS first FROM t GROUP BY words)',
  'SELECT few, count(DISTINCT words) FROM t GROUP BY few ORDER BY few',
  'SELECT count(DISTINCT words) FROM t',
  'SELECT count(*), sum(a.id - b.other), max(a.words || b.words) FROM t a JOIN t b ON a.id = b.other',
  'SELECT count(*), count(a.id), count(b.id), sum(a.id * b.few) FROM t a FULL JOIN t b ON a.words = b.words AND a.id < b.id',
  'SELECT count(*), max(words) FROM t a WHERE NOT EXISTS (SELECT 1 FROM t b WHERE b.words = a.words AND b.id > a.id)',
  'SELECT sum(id * place), max(words) FROM (SELECT id, words, rank() OVER (PARTITION BY other % 1000 ORDER BY words) AS place FROM t)',
  'SELECT count(*), sum(middle), max(list) FROM (SELECT median(other) AS middle, string_agg(words ORDER BY other) AS list FROM t GROUP BY id // 3)',
  'SELECT id, words FROM t ORDER BY words DESC NULLS FIRST, other',
  'SELECT id, words FROM t ORDER BY few, other LIMIT 50 OFFSET 250000',
])('gives the same rows under a small memory limit: %s', async (query) => {
  const rows = async (db) => JSON.stringify((await db.query(query, [], { rowMode: 'array' })).rows);
  expect((await rows(tight)) === (await rows(roomy))).toBe(true);
});

it('refuses what cannot be cut to fit, and goes on working', async () => {
  const onePartition = 'SELECT max(previous) FROM (SELECT lag(words) OVER (ORDER BY other) AS previous FROM t)';
  await expect(tight.query(onePartition)).rejects.toMatchObject({ code: '53200' });
  expect((await tight.query('SELECT count(words) AS n FROM t')).rows).toEqual([{ n: 286956 }]);
});
