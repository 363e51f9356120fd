import { open, sql } from '@caraway/client';
import { afterAll, expect, test } from 'vitest';
import { binsFor, commonestQuery, histogramQuery, statisticsQuery } from './profile-queries.ts';

const db = await open();
afterAll(() => db.close());

test.each([
  ['TINYINT', 'i * 25 - 128', 'bins', 10],
  ['HUGEINT', 'i::HUGEINT * 100000000000000000000000', 'bins', 10],
  ['BIGINT', '9223372036854775807 - i', 'values', 6],
  ['DECIMAL(9,2)', 'i / 100', 'bins', 10],
  ['DOUBLE', "CASE i WHEN 0 THEN 'nan'::DOUBLE WHEN 1 THEN '-inf'::DOUBLE ELSE i END", 'bins', 8],
  ['DOUBLE', '(i - 5) * 3e307', 'values', 6],
  ['TIMESTAMP', "TIMESTAMP '1969-12-31 23:00:00' + i * INTERVAL 1 HOUR", 'bins', 10],
  ['INTEGER', 'NULL', 'values', 0],
  ['BOOLEAN', 'i > 2', 'values', 10],
  ['INTERVAL', 'i * INTERVAL 1 DAY', 'values', 6],
  ['BLOB', "X'00'", 'values', 10],
])('a %s column of %s is shown as %s that hold %i rows', async (type, expression, kind, rowCount) => {
  const table = sql.raw(`(SELECT CAST(${expression} AS ${type}) AS n FROM range(10) r(i))`);
  const column = { name: 'n', type };
  const [statistics] = (await db.query(statisticsQuery(table, column), [], { exact: true })).rows;
  const bins = binsFor(statistics, type);
  const { rows } = await db.query(bins ? histogramQuery(table, column, bins) : commonestQuery(table, column));
  const drawn = rows.filter(({ bin }) => !bins || (bin >= 0 && bin < bins.count));
  expect([bins ? 'bins' : 'values', drawn.reduce((total, { n }) => total + n, 0)]).toEqual([kind, rowCount]);
});
