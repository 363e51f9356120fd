/** Very long, very deep and damaged statements, from the text to the result. */
import { open } from '@caraway/client';
import fc from 'fast-check';
import { afterAll, describe, expect, test } from 'vitest';

const ROWS = 200;
const SLOW = { timeout: 120_000 };

const db = await open();
await db.exec(
  `CREATE TABLE t AS SELECT i::INTEGER AS a, (i % 10)::INTEGER AS b, 'v' || i AS s FROM range(${ROWS}) r(i)`,
);
afterAll(() => db.close());

const list = (count, item, separator = ', ') => Array.from({ length: count }, (_, n) => item(n)).join(separator);
const nest = (depth, wrap, innermost) => Array.from({ length: depth }).reduce((text) => wrap(text), innermost);
const firstRow = async (text) => (await db.query(text, [], { rowMode: 'array' })).rows[0];

describe('long statements', SLOW, () => {
  const ors = (item) => list(10_000, (n) => item(2 * (9999 - n)), ' OR ');

  test.each([
    ['50,000 numbers after IN', () => `a IN (${list(50_000, (n) => 2 * n)})`],
    ['50,000 texts after NOT IN', () => `s NOT IN (${list(50_000, (n) => `'v${2 * n}'`)})`],
    ['10,000 rows after IN', () => `(a, s) IN (${list(10_000, (n) => `(${2 * n}, 'v${2 * n}')`)})`],
    ['10,000 ORs of one column', () => ors((n) => `a = ${n}`)],
    ['10,000 ORs of two columns', () => ors((n) => (n % 4 ? `a + 1 = ${n}` : `s = 'v${n}'`))],
    ['10,000 ORs of ANDs', () => ors((n) => `a = ${n} AND b < ${n + 1}`)],
    ['a CASE of 5,000 arms', () => `CASE ${list(5000, (n) => `WHEN a >= ${4999 - n} THEN ${n % 2}`, ' ')} END = 1`],
  ])('%s', async (_, condition) => {
    expect(await firstRow(`SELECT count(*) FROM t WHERE ${condition()}`)).toEqual([ROWS / 2]);
  });

  test('100,000 rows of VALUES, read and inserted', async () => {
    const values = `VALUES ${list(100_000, (n) => `(${n}, 'v${n}')`)}`;
    const expected = [100_000, 4_999_950_000, 'v99999'];
    expect(await firstRow(`SELECT count(*), sum(n), max(s) FROM (${values}) v(n, s)`)).toEqual(expected);
    await db.exec(`CREATE TABLE u (n BIGINT, s VARCHAR); INSERT INTO u ${values}`);
    expect(await firstRow('SELECT count(*), sum(n), max(s) FROM u')).toEqual(expected);
  });
});

describe('deep statements', SLOW, () => {
  const shapes = [
    ['brackets', 990, (depth) => `SELECT ${nest(depth, (text) => `(${text})`, 'a')} FROM t WHERE a = 1`],
    ['operators', 490, (depth) => `SELECT ${list(depth, () => 'a', ' * ')} FROM t WHERE a = 1`],
    ['calls', 490, (depth) => `SELECT ${nest(depth, (text) => `abs(${text})`, 'a')} FROM t WHERE a = 1`],
    [
      'CASE',
      240,
      (depth) => `SELECT ${nest(depth, (text) => `CASE WHEN b > 0 THEN ${text} END`, 'a')} FROM t WHERE a = 1`,
    ],
    ['tables', 160, (depth) => `SELECT a FROM ${nest(depth, (text) => `(SELECT a FROM ${text})`, 't')} WHERE a = 1`],
    ['subqueries', 90, (depth) => nest(depth, (text) => `SELECT max(a) FROM t WHERE a IN (${text})`, 'SELECT 1')],
    [
      'WITH tables',
      90,
      (depth) => `WITH c0 AS (SELECT 1), ${list(depth, (n) => `c${n + 1} AS (FROM c${n})`)} FROM c${depth}`,
    ],
    ['aliases', 190, (depth) => `SELECT 1 AS c0, ${list(depth, (n) => `c${n} * 1 AS c${n + 1}`)}`],
  ];

  test.each(shapes)('%s nest %i deep, and ten times that is too complex', async (_, depth, statement) => {
    expect((await firstRow(statement(depth))).at(-1)).toBe(1);
    await expect(db.query(statement(10 * depth))).rejects.toMatchObject({ code: '54001' });
  });
});

describe('damaged statements', SLOW, () => {
  const statements = [
    'SELECT b , sum ( a ) , grouping ( b ) FROM t WHERE s LIKE s GROUP BY ROLLUP ( b ) HAVING count ( * ) > 1 ORDER BY 1',
    'SELECT lag ( s , 1 ) OVER w , avg ( a ) OVER w FROM t WINDOW w AS ( ORDER BY a RANGE 2 PRECEDING ) LIMIT 3',
    'SELECT * FROM t x FULL JOIN t y USING ( a ) WHERE a IN ( SELECT max ( a ) FROM t WHERE b = x.b )',
    'WITH c AS ( SELECT a , s FROM t ) SELECT DISTINCT ON ( s ) * FROM c UNION SELECT 1 , NULL ORDER BY ALL',
    'SELECT CASE WHEN a BETWEEN 1 AND 2 THEN CAST ( b AS TEXT ) ELSE substr ( s , 1 , 2 ) END FROM t',
    'INSERT INTO w SELECT a , s FROM t WHERE a < 3 ON CONFLICT DO UPDATE SET s = excluded.s RETURNING a',
    'MERGE INTO w USING t ON w.a = t.a WHEN MATCHED AND b = 1 THEN DELETE WHEN NOT MATCHED THEN INSERT VALUES ( a , s )',
  ].map((text) => text.split(' '));
  const isOperand = (word) => /^([abs]|\d|NULL)$/.test(word);
  const operand = fc.constantFrom(
    ...['NULL', 'a', 's', '-1', '1e308', "''", 'true', "DATE '2024-02-29'", 'INTERVAL 1 DAY', '(a, b)', '*', '?'],
    ...['sum(a)', 'rank() OVER ()', '(SELECT a)', '(SELECT NULL)', 'DEFAULT', '9223372036854775807', "X'00'"],
  );
  const statement = fc.constantFrom(...statements);
  const mutated = fc.oneof(
    fc.tuple(statement, fc.nat()).map(([words, end]) => words.slice(0, 1 + (end % words.length))),
    fc
      .tuple(statement, fc.nat(), fc.nat(1), fc.constantFrom(...statements.flat()))
      .map(([words, at, removed, added]) => words.toSpliced(at % words.length, removed, added)),
    {
      weight: 4,
      arbitrary: fc.tuple(statement, fc.nat(), operand).map(([words, at, added]) => {
        const places = [...words.keys()].filter((place) => isOperand(words[place]));
        return words.with(places[at % places.length], added);
      }),
    },
  );

  test('give a result or an error of the user’s', async () => {
    await db.exec('CREATE TABLE w (a INTEGER PRIMARY KEY, s VARCHAR)');
    const outcomes = new Set();
    const property = fc.asyncProperty(mutated, async (words) => {
      const code = await db.query(words.join(' ')).then(
        () => '00000',
        (error) => error.code,
      );
      expect(code).toMatch(/^(00|0A|2\d|42)\w{3}$/);
      outcomes.add(code);
    });
    await fc.assert(property, { seed: 1, numRuns: 500 });
    expect([...outcomes]).toEqual(expect.arrayContaining(['00000', '42601', '42883']));
  });
});
