import { open } from '@caraway/client';
import { serve } from '@caraway/client/worker';
import { expect, test } from 'vitest';
import { endless } from './fixture.ts';

async function openOverChannel(functions = []) {
  const { port1, port2 } = new MessageChannel();
  serve({ functions, port: port2 });
  return { db: await open(undefined, { worker: port1 }), port: port2 };
}

test('user functions, scalar and aggregate', async () => {
  const { db } = await openOverChannel([
    { kind: 'scalar', name: 'shout', parameters: ['VARCHAR'], returns: 'VARCHAR', evaluate: (text) => `${text}!` },
    {
      kind: 'aggregate',
      name: 'squares',
      parameters: ['DOUBLE'],
      returns: 'DOUBLE',
      initial: () => 0,
      step: (total, x) => total + x * x,
      finish: (total) => total,
    },
  ]);
  const { rows } = await db.query(
    "SELECT shout(k) AS k, squares(x) AS x FROM (VALUES ('a', 2), ('a', 3), ('a', NULL), (NULL, 4)) v(k, x) GROUP BY k ORDER BY 1",
  );
  expect(rows).toEqual([
    { k: 'a!', x: 13 },
    { k: null, x: 16 },
  ]);
  await db.close();
});

test("an app's function that has a built-in's name is never taken for the built-in", async () => {
  const total = { kind: 'aggregate', parameters: ['INTEGER'], returns: 'INTEGER', initial: () => 100 };
  const { db } = await openOverChannel(
    ['max', 'count'].map((name) => ({ ...total, name, step: (sum, x) => sum + x, finish: (sum) => sum })),
  );
  await db.exec('CREATE TABLE t AS FROM (VALUES (1), (2), (3)) v(x)');
  const rowsOf = async (text) => (await db.query(text, [], { rowMode: 'array' })).rows;
  expect(await rowsOf('SELECT max(x), count(x), min(x) FROM t')).toEqual([[106, 106, 1]]);
  expect(await rowsOf('SELECT max(x) FROM t GROUP BY x ORDER BY x')).toEqual([[101], [102], [103]]);
  expect(await rowsOf('SELECT max(x) OVER (ORDER BY x) FROM t ORDER BY x')).toEqual([[101], [103], [106]]);
  await db.close();
});

test('streams, progress, large results and errors cross a port', async () => {
  const { db } = await openOverChannel();
  const lines = Array.from({ length: 20_000 }, (_, n) => `${n},name ${n % 7}\n`);
  let progress: unknown;
  await db.import('t', new Response(`n,name\n${lines.join('')}`), {
    onProgress: (event) => {
      progress = event;
    },
  });
  expect(progress).toMatchObject({ rows: 20_000 });
  // A second run shows that the first gave away no buffer that the engine still needed.
  for (let run = 0; run < 2; run++) {
    expect((await db.query('SELECT * FROM t')).rows.map(({ n, name }) => `${n},${name}\n`)).toEqual(lines);
  }
  await expect(db.query('SELECT FROM FROM')).rejects.toMatchObject({ name: 'CarawayError', code: '42601' });
  await expect(db.import('u', [{ f: () => {} }])).rejects.toMatchObject({ code: '22023' });
  await expect(db.query(endless, [], { timeout: 20 })).rejects.toMatchObject({ code: '57014' });
  await db.close();
});

test('a lost port fails pending and later calls', async () => {
  const { db, port } = await openOverChannel();
  const calls = [db.query('SELECT 1'), db.query('SELECT 2')].map((call) => call.catch((error) => error.code));
  port.close();
  expect(await Promise.all(calls)).toEqual(['08006', '08006']);
  await expect(db.query('SELECT 3')).rejects.toMatchObject({ code: '08006', hint: expect.stringContaining('Open') });
  await db.close();
});
