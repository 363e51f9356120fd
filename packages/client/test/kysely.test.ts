import { CarawayDialect } from '@caraway/client/kysely';
import { Kysely, Migrator } from 'kysely';
import { expect } from 'vitest';
import { countRows, test } from './fixture.ts';

test('queries, writes, streams and transactions', async ({ db }) => {
  const kysely = new Kysely({ dialect: new CarawayDialect(db) });
  const top = kysely.selectFrom('t').select('n').where('n', '>', 1).orderBy('n', 'desc').limit(2);
  expect(await top.execute()).toEqual([{ n: 3 }, { n: 2 }]);
  expect(await kysely.insertInto('t').values({ n: 4 }).returning('n').execute()).toEqual([{ n: 4 }]);
  expect(await kysely.deleteFrom('t').where('n', 'in', [1, 2]).executeTakeFirst()).toEqual({ numDeletedRows: 2n });
  const failed = kysely.transaction().execute(async (tx) => {
    await tx.deleteFrom('t').execute();
    await tx.insertInto('t').values({ n: null }).execute();
  });
  await expect(failed).rejects.toMatchObject({ code: '23502' });
  const streamed = [];
  for await (const { n } of top.stream(1)) streamed.push(n);
  expect(streamed).toEqual([4, 3]);
  await kysely.destroy();
  expect(await countRows(db)).toBe(2);
});

test('migrations and introspection', async ({ db }) => {
  const kysely = new Kysely({ dialect: new CarawayDialect(db) });
  const up = ({ schema }) =>
    schema
      .createTable('pet')
      .addColumn('name', 'text', (name) => name.notNull())
      .execute();
  const migrator = new Migrator({ db: kysely, provider: { getMigrations: async () => ({ first: { up } }) } });
  expect(await migrator.migrateToLatest()).toEqual({
    results: [{ migrationName: 'first', direction: 'Up', status: 'Success' }],
  });
  expect(await migrator.migrateToLatest()).toEqual({ results: [] });
  expect(await kysely.introspection.getTables()).toMatchObject([
    { schema: 'main', name: 'pet', isView: false, columns: [{ name: 'name', dataType: 'VARCHAR', isNullable: false }] },
    { name: 't' },
  ]);
});
