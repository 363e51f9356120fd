/** A damaged file gives rows or an error that blames the file. It never hangs, crashes or changes the database. */
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { open } from '@caraway/client';
import { openDuckDb } from '@caraway/testkit/engines/duckdb';
import * as arrow from '@uwdata/flechette';
import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import { readFile } from '../../test/files.ts';
import { DatabaseError } from '../errors.ts';
import { decodeSnappy } from './columnar/codecs.ts';
import { readHybrid, readValues } from './parquet/encodings.ts';

const folder = mkdtempSync(join(tmpdir(), 'damage-'));
const duckdb = await openDuckDb();
afterAll(async () => {
  await duckdb.close();
  rmSync(folder, { recursive: true });
});

/** Copies with one byte changed. */
function mutations(bytes, numRuns) {
  const change = fc.tuple(fc.noBias(fc.nat(bytes.length - 1)), fc.constantFrom(1, 2, 0x10, 0x40, 0x7f, 0x80, 0xff));
  return fc.sample(change, { seed: 5, numRuns }).map(([at, mask]) => new Uint8Array(bytes).with(at, bytes[at] ^ mask));
}

async function expectClearErrors(bytes, count) {
  const { length } = (await readFile(new Uint8Array(bytes))).rows;
  const errors = [];
  for (const damaged of mutations(bytes, count)) {
    const outcome = await readFile(damaged).catch((error) => error);
    if (outcome instanceof Error) errors.push(outcome);
    else expect(outcome.rows.length).toBe(length);
  }
  expect(errors.length).toBeGreaterThan(0);
  expect(errors.filter((error) => !(error instanceof DatabaseError))).toEqual([]);
}

test.for([
  ['uncompressed', 'V2'],
  ['snappy', 'V1'],
  ['zstd', 'V1'],
  ['lz4', 'V2'],
])('Parquet with %s and the encodings of %s', async ([codec, version]) => {
  const path = join(folder, `${codec}.parquet`);
  const rows = `SELECT i, nullif(i % 3, 1) n, 'k' || i % 4 k, 'é' || hash(i) s, i / 7 d, [i, NULL] l FROM range(40) t(i)`;
  await duckdb.execute(`COPY (${rows}) TO '${path}' (COMPRESSION ${codec}, PARQUET_VERSION ${version})`);
  await expectClearErrors(readFileSync(path), 40);
});

test.for(['file', 'stream'])('an Arrow %s', async (format) => {
  const data = { n: [1, null, 3], kind: ['a', 'b', 'a'], text: ['é', null, ''], list: [[1], [], [2, null]] };
  const table = arrow.tableFromArrays(data, { types: { text: arrow.utf8() } });
  await expectClearErrors(arrow.tableToIPC(table, { format }), 100);
});

test('gzip gives the right rows or none', async () => {
  const bytes = gzipSync('id,name\n1,one\n2,two\n3,three\n');
  const { rows } = await readFile(new Uint8Array(bytes));
  for (const damaged of mutations(bytes, 40).filter(([first, second]) => first === 0x1f && second === 0x8b)) {
    const outcome = await readFile(damaged).catch((error) => error);
    expect(outcome).toMatchObject(outcome instanceof Error ? { condition: 'badFileFormat' } : { rows });
  }
});

test('counts that would keep a decoder busy for ever are not believed', () => {
  const longRun = Uint8Array.of(0xfe, 0xff, 0xff, 0xff, 0x0f, 1);
  expect([...readHybrid(longRun, 1, 3, 1)]).toEqual([1, 1, 1]);
  const backwardLiteral = Uint8Array.of(4, 0xfc, 0xfa, 0xff, 0xff, 0xff, 0);
  expect(() => decodeSnappy(backwardLiteral, 4)).toThrow('bytes that it does not have');
  const negativeMiniblocks = Uint8Array.of(0x80, 1, 0xff, 0xff, 0xff, 0xff, 0x0f, 2, 0, 0);
  expect(() => readValues(negativeMiniblocks, 'DELTA_BINARY_PACKED', 2, { type: 'INT32' })).toThrow('impossible size');
});

test('a damaged backup restores nothing', async () => {
  await using db = await open();
  await db.exec("CREATE TABLE t (id INTEGER PRIMARY KEY, name VARCHAR); INSERT INTO t VALUES (1, 'one'), (2, NULL)");
  const bytes = new Uint8Array(await (await db.backup()).arrayBuffer());
  await db.exec('DELETE FROM t WHERE id = 1');
  const frames = gunzipSync(bytes);
  // The ten bytes of gzip's header are outside its checksum, and say nothing of the contents.
  const changed = mutations(bytes, 40).filter((damaged) =>
    bytes.subarray(0, 10).every((byte, at) => byte === damaged[at]),
  );
  for (const damaged of [...changed, bytes.subarray(0, -1), gzipSync(frames.subarray(0, -1)), new Uint8Array()]) {
    await expect(db.restore(new Blob([damaged]))).rejects.toThrow('not a Caraway backup, or it is damaged');
  }
  expect((await db.query('SELECT id FROM t')).rows).toEqual([{ id: 2 }]);
});
