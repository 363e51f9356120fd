/** The bulk copies, at their edges and against the path that takes one value at a time. */
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { open } from '@caraway/client';
import { openDuckDb } from '@caraway/testkit/engines/duckdb';
import * as arrow from '@uwdata/flechette';
import { afterAll, expect, test } from 'vitest';
import { readFile } from '../../../test/files.ts';

const folder = mkdtempSync(join(tmpdir(), 'columnar-'));
const duckdb = await openDuckDb();
afterAll(async () => {
  await duckdb.close();
  rmSync(folder, { recursive: true });
});

async function parquetOf(query, options) {
  const path = join(folder, 'file.parquet');
  await duckdb.execute(`COPY (${query}) TO '${path}' (${options})`);
  return new Uint8Array(readFileSync(path));
}

test.for(['V1', 'V2'])('row groups and batches of Parquet %s give what DuckDB has', async (version) => {
  const query = `SELECT nullif(i, 4096) a, (i % 100)::TINYINT b, nullif(i % 5, 2)::DOUBLE / 4 c, (i / 8)::DECIMAL(15,3) d,
    DATE '1969-12-01' + i::INTEGER e, (TIMESTAMP '2024-03-10' + to_seconds(i))::TIMESTAMP_MS f, nullif('é' || i % 7, 'é3') g,
    repeat('x', i % 9) || i h, repeat('-', 90) || hash(i) % 1000 j, (4294967295 - i)::UINTEGER k, NULL::INTEGER l,
    (hash(i) >> 1)::BIGINT * (1 - i % 2 * 2) m
    FROM range(9000) t(i)`;
  const file = await parquetOf(query, `ROW_GROUP_SIZE 6144, PARQUET_VERSION ${version}, DICTIONARY_SIZE_LIMIT 2000`);
  const { rows } = await duckdb.query(`SELECT COLUMNS(*)::VARCHAR FROM (${query})`);
  const { text } = await readFile(file);
  expect(text.length).toBe(rows.length);
  expect(text.find((row, at) => row.join() !== rows[at].join())).toBeUndefined();
});

test('decimals and times keep their digits inside nested Parquet values', async () => {
  const file = await parquetOf(
    `SELECT [12345678901234567890.12::DECIMAL(30,2)] a, MAP {DATE '2024-01-31': TIME '10:30:00.25'} b`,
    'FORMAT parquet',
  );
  expect((await readFile(file)).rows).toEqual([['[12345678901234567890.12]', '{"2024-01-31":"10:30:00.25"}']]);
});

test('an infinite date is a bad row, and its neighbours are kept', async () => {
  const file = await parquetOf(`FROM (VALUES (DATE '2024-01-31'), (DATE 'infinity'), (NULL)) v(day)`, 'FORMAT parquet');
  expect(await readFile(file, { errorMax: 1 })).toMatchObject({
    text: [['2024-01-31'], [null]],
    rejected: [{ line: 2 }],
  });
});

test('text that is UTF-8 only when two values are joined is refused', async () => {
  const file = arrow.tableToIPC(
    arrow.tableFromArrays({ word: ['ok', 'aq', 'zb'] }, { types: { word: arrow.utf8() } }),
    {},
  );
  file.set(Buffer.from('é'), Buffer.from(file).indexOf('qz'));
  await expect(readFile(file)).rejects.toThrow('Row 2: in column "word", the text is not valid UTF-8');
});

test('a dictionary of long values loads in a memory that holds few of them', async () => {
  await using db = await open(undefined, { memoryLimit: 32 * 2 ** 20 });
  const pages = Array.from({ length: 3 }, (_, page) => String(page).repeat(20_000));
  const table = arrow.tableFromArrays({ page: Array.from({ length: 2400 }, (_, row) => pages[row % 3]) });
  await db.import('t', arrow.tableToIPC(table, {}));
  const { rows } = await db.query('SELECT count(DISTINCT page) AS kinds, count(*) AS n FROM t');
  expect(rows).toEqual([{ kinds: 3, n: 2400 }]);
});
