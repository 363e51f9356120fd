import { open } from '@caraway/client';
import { expect } from 'vitest';
import { countRows, test } from './fixture.ts';

const bytes = new TextEncoder().encode('n\n4\n5\n');

const sources = {
  File: () => new File([bytes], 'more.csv'),
  Uint8Array: () => Uint8Array.of(0, ...bytes, 0).subarray(1, -1),
  ArrayBuffer: () => bytes.slice().buffer,
  Response: () => new Response(bytes),
  URL: () => new URL('data:text/csv,n%0A4%0A5%0A'),
  ReadableStream: () => ReadableStream.from([bytes.subarray(0, 3), bytes.subarray(3)]),
  objects: () => [{ n: 4 }, { n: 5 }],
};

test.for(Object.keys(sources))('imports from %s', async (kind, { db }) => {
  expect(await db.import('t', sources[kind]())).toMatchObject({ rowCount: 2, rejected: [] });
  expect((await db.query('SELECT sum(n) AS n FROM t')).rows).toEqual([{ n: 15 }]);
});

test('progress ends at the whole file', async ({ db }) => {
  const events = [];
  const response = new Response(bytes, { headers: { 'content-length': '6' } });
  await db.import('t', response, { onProgress: (event) => events.push(event) });
  expect(events.at(-1)).toEqual({ bytes: 6, total: 6, rows: 2 });
});

test('a source that fails is named, and loads nothing', async ({ db }) => {
  async function* broken() {
    yield bytes;
    throw new Error('unplugged');
  }
  const failure = (code, message) => ({ code, message: expect.stringContaining(message) });
  await expect(db.import('t', ReadableStream.from(broken()))).rejects.toMatchObject(failure('58030', 'unplugged'));
  await expect(db.import('t', new Response(bytes, { status: 404 }))).rejects.toMatchObject(failure('58030', '404'));
  await expect(db.import('t', 'n\n4')).rejects.toMatchObject(failure('22023', 'must be a Blob'));
  expect(await countRows(db)).toBe(3);
});

test.for([
  { ifExists: 'fail' },
  { errorMax: Number.NaN },
  { header: 'false' },
  { decimalMark: ';' },
  { delimiter: 44 },
  { types: { n: 1 } },
])('the option %o is refused, and the table is left alone', async (options, { db }) => {
  await expect(db.import('t', bytes, options)).rejects.toMatchObject({ code: '22023' });
  expect(await countRows(db)).toBe(3);
});

test('an import from a stalled stream can be stopped, and lets the stream go', async ({ db }) => {
  let cancelled = false;
  const controller = new AbortController();
  const stalled = {
    start: (stream) => stream.enqueue(bytes),
    pull: () => controller.abort(),
    cancel: () => {
      cancelled = true;
    },
  };
  const loading = db.import('t', new ReadableStream(stalled, { highWaterMark: 0 }), { signal: controller.signal });
  await expect(loading).rejects.toMatchObject({ code: '57014' });
  expect([cancelled, await countRows(db)]).toEqual([true, 3]);
});

test('export, backup and restore', async ({ db }) => {
  expect(await (await db.export('SELECT n FROM t ORDER BY n', { format: 'csv' })).text()).toMatch(
    /^n\r?\n1\r?\n2\r?\n3\r?\n$/,
  );
  const copy = await open();
  const backup = await db.backup();
  await expect(copy.restore(backup, { signal: AbortSignal.abort() })).rejects.toMatchObject({ code: '57014' });
  await copy.restore(backup);
  expect(await countRows(copy)).toBe(3);
  expect((await copy.storage()).storedBytes).toBeGreaterThan(0);
  await copy.close();
});
