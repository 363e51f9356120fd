import { sql } from '@caraway/client';
import fc from 'fast-check';
import { afterEach, expect, vi } from 'vitest';
import { test } from './fixture.ts';

afterEach(() => vi.unstubAllEnvs());

const integers = (bits) => fc.bigInt(1n - 2n ** BigInt(bits - 1), 2n ** BigInt(bits - 1) - 1n).map(String);
const decimals = (digits, scale) =>
  fc.bigInt(1n - 10n ** BigInt(digits), 10n ** BigInt(digits) - 1n).map((unscaled) => `${unscaled}e-${scale}`);
const moments = fc
  .tuple(
    fc.date({ min: new Date('0001-01-01'), max: new Date('9999-12-31'), noInvalidDate: true }),
    fc.integer({ min: 100, max: 999 }),
  )
  .map(([date, micros]) => `${date.toISOString().slice(0, -1)}${micros}`);

/** Each type, the text of its values, and whether they lose nothing without `exact`. */
const types = [
  ['BOOLEAN', fc.boolean().map(String), true],
  ['TINYINT', integers(8), true],
  ['INTEGER', integers(32), true],
  ['BIGINT', integers(64), true],
  ['HUGEINT', integers(128), true],
  ['DECIMAL(15,4)', decimals(15, 4), true],
  ['DECIMAL(38,10)', decimals(38, 10), false],
  ['REAL', fc.float().map(String), true],
  ['DOUBLE', fc.double().map(String), true],
  ['VARCHAR', fc.string({ unit: 'binary' }), true],
  ['BLOB', fc.uint8Array().map((bytes) => Buffer.from(bytes).toString('hex').replace(/../g, '\\x$&')), true],
  ['DATE', moments.map((text) => text.slice(0, 10)), true],
  ['TIME', moments.map((text) => text.slice(11)), true],
  ['TIMESTAMP', moments, false],
  [
    'INTERVAL',
    fc.tuple(integers(20), integers(20), integers(50)).map(([m, d, u]) => `${m} months ${d} days ${u} microseconds`),
    true,
  ],
];

test.for(types)('any %s in a result works as a parameter', async ([type, texts, isLossless], { db }) => {
  await db.exec(`CREATE TABLE v (id INTEGER, v ${type})`);
  const insert = await db.prepare(`INSERT INTO v VALUES (?, ?::VARCHAR::${type})`);
  await insert.batch(fc.sample(fc.option(texts), { seed: 3, numRuns: 12 }).map((text, id) => [id, text]));
  for (const exact of [true, false]) {
    for (const { id, v } of (await db.query('SELECT * FROM v', [], { exact })).rows) {
      const query = sql`SELECT ${v}::${sql.raw(type)} AS v, v IS NOT DISTINCT FROM ${v} AS same FROM v WHERE id = ${id}`;
      expect((await db.query(query, [], { exact })).rows).toMatchObject([
        exact || isLossless ? { v, same: true } : { v },
      ]);
    }
  }
});

test.for([
  ['America/Los_Angeles', 480],
  ['Asia/Kolkata', -330],
])('dates and times pass through every format unchanged in %s', async ([zone, offset], { db }) => {
  vi.stubEnv('TZ', zone);
  expect(new Date('2026-01-01').getTimezoneOffset()).toBe(offset);
  // On the clocks of Los Angeles the first time never happens, and the second happens twice.
  const rows = [
    { day: '2026-03-08', at: new Date('2026-03-08T02:30:00Z') },
    { day: '2026-11-01', at: new Date('2026-11-01T01:30:00Z') },
  ];
  const sources = [rows, new Blob(['day,at\n"Mar 8, 2026",2026/03/08 2:30 AM\n"Nov 1, 2026",2026/11/01 1:30 AM\n'])];
  await db.import('original', rows);
  for (const format of ['csv', 'json', 'ndjson', 'parquet', 'arrow']) {
    sources.push(await db.export('SELECT * FROM original', { format }));
  }
  for (const source of sources) {
    const { columns } = await db.import('copy', source, { ifExists: 'replace' });
    expect(columns.map(({ type }) => type)).toEqual(['DATE', 'TIMESTAMP']);
    expect((await db.query('SELECT * FROM copy')).rows).toEqual(rows);
  }
});
