import { expect, test } from 'vitest';
import { openDuckDb } from '../engines/duckdb.ts';
import { Random } from '../random.ts';
import { runSeed } from './campaign.ts';
import { randomQuery } from './queries.ts';
import { render } from './syntax.ts';

const subject = (rewrite) => ({
  async open() {
    const engine = await openDuckDb();
    return { ...engine, query: (text) => engine.query(rewrite(text)) };
  },
  prepare: () => [],
});

test('the seed decides the query', () => {
  const queryOf = (seed) => render(randomQuery(new Random(seed)));
  expect(queryOf(1)).toBe(queryOf(1));
  expect(queryOf(1)).not.toBe(queryOf(2));
});

test('the queries are valid, and their answers do not depend on the order of the stored rows', async () => {
  const reversed = {
    open: openDuckDb,
    prepare: (tables) => tables.map(({ name }) => `CREATE OR REPLACE TABLE ${name} AS FROM ${name} ORDER BY id DESC`),
  };
  const { findings } = await runSeed(1, [reversed], 1);
  expect(findings).toEqual([]);
});

test('a planted bug is found and made small', async () => {
  const { findings } = await runSeed(2, [subject((text) => text.replaceAll('LEFT JOIN', 'JOIN'))], 1);
  expect(findings[0].query).toContain('LEFT JOIN');
  expect(findings[0].query.length).toBeLessThan(150);
  expect(findings[0].setup.join().match(/\(\d+[,)]/g).length).toBeLessThan(4);
});
