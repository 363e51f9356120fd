import { open } from '@caraway/client';
import { expect, test } from 'vitest';
import { exportTable } from './export.ts';

const query = `
  SELECT 1 AS n, -2::TINYINT AS n, 9223372036854775807 AS big, 12345678901234567890123::HUGEINT AS huge, 1.50 AS price,
    'nan'::DOUBLE AS nan, 0.1::REAL AS real, 1e300 AS large, true AS yes, NULL AS nothing, '' AS empty,
    '=1+1' AS "=""odd""", '2024-01-31' AS text, X'00FF' AS bytes, DATE '2024-01-31' AS day, TIME '10:30:00.5' AS clock,
    TIMESTAMP '2024-01-31 10:30:00.000001' AS moment, INTERVAL 14 MONTH + INTERVAL 90 MINUTE AS span
  FROM range(2)`;

test.each([
  ['csv', query],
  ['ndjson', query],
  ['csv', `${query} LIMIT 0`],
  ['csv', 'SELECT (i * 7919) % 25000 AS rowid FROM range(25000) t(i)'],
])('the rows that are shown export to %s as their query would', async (format, text) => {
  const db = await open();
  const shown = await db.query(text, [], { rowMode: 'array', exact: true });
  const expected = await db.export(text, { format, escapeFormulas: true });
  expect(await (await exportTable(shown, format)).text()).toBe(await expected.text());
  await db.close();
});
