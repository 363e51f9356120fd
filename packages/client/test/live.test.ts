import { useLiveQuery } from '@caraway/client/react';
import { createElement } from 'react';
import { renderToString } from 'react-dom/server';
import { expect, vi } from 'vitest';
import { test } from './fixture.ts';

function watch(db, text) {
  const seen = [];
  const stop = db.live(text, [], ({ rows }) => seen.push(rows[0].n), { onError: (error) => seen.push(error.code) });
  const reaches = (value) => vi.waitFor(() => expect(seen.at(-1)).toBe(value), { timeout: 20_000, interval: 5 });
  return { seen, stop, reaches };
}

test('a live query follows commits through a view, and stopping one leaves its twin', async ({ db }) => {
  await db.query('CREATE VIEW total AS SELECT sum(n) AS n FROM t');
  const [first, second] = [watch(db, 'SELECT n FROM total'), watch(db, 'SELECT n FROM total')];
  await Promise.all([first.reaches(6), second.reaches(6)]);
  first.stop();
  await (await db.connect()).query('INSERT INTO t VALUES (4)');
  await second.reaches(10);
  expect([first.seen, second.seen]).toEqual([[6], [6, 10]]);
});

test('a burst of commits gives fewer results than commits, and ends on the newest', async ({ db }) => {
  const live = watch(db, 'SELECT count(*) AS n FROM t');
  await live.reaches(3);
  await Promise.all(Array.from({ length: 40 }, () => db.query('INSERT INTO t VALUES (0)')));
  await live.reaches(43);
  expect(live.seen.length).toBeLessThan(40);
});

test('a failed live query reports, and recovers after a commit', async ({ db }) => {
  const live = watch(db, 'SELECT count(*) AS n FROM later');
  await live.reaches('42P01');
  await db.query('CREATE TABLE later (n INTEGER)');
  await live.reaches(0);
});

test('closing ends a live query quietly, and one made afterwards is told', async ({ db }) => {
  const live = watch(db, 'SELECT count(*) AS n FROM t');
  await live.reaches(3);
  await db.close();
  await watch(db, 'SELECT 1 AS n').reaches('08003');
  expect(live.seen).toEqual([3]);
});

test('the React hook is loading when rendered on a server', () => {
  const Count = () => JSON.stringify(useLiveQuery(undefined, 'SELECT ?', [1n]).loading);
  expect(renderToString(createElement(Count))).toBe('true');
});
