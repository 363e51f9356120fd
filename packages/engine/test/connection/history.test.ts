import { openDuckDb } from '@caraway/testkit/engines/duckdb';
import { toCell } from '@caraway/testkit/engines/engine';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { TestDatabase } from '../storage/test-database.ts';
import { openTab } from './open-tab.ts';

const key = fc.nat(3000);
const small = fc.integer({ min: 1, max: 9 });
const predicate = fc.oneof(
  key.map((id) => `id = ${id}`),
  fc.tuple(key, key).map(([from, count]) => `id BETWEEN ${from} AND ${from + count}`),
  small.map((n) => `n % ${n} = 0`),
  small.map((n) => `s = 'é${n}' OR s IS NULL`),
);
const newRows = fc.tuple(key, fc.oneof(small, key), small).map(
  ([from, count, n]) => `SELECT range AS id, nullif(range % 11, ${n}) AS n, nullif('é' || range % ${n}, 'é0') AS s,
      range * ${n}.25 AS d FROM range(${from}, ${from + count})`,
);
const assignment = fc.constantFrom('n = n + 1', "s = s || 'x'", 'n = NULL', "n = id, s = 'all', d = -d", 'd = d');

const write = fc.oneof(
  newRows.map((rows) => `INSERT INTO t SELECT * FROM (${rows}) WHERE id NOT IN (SELECT id FROM t)`),
  fc.tuple(assignment, predicate).map(([set, where]) => `UPDATE t SET ${set} WHERE ${where}`),
  predicate.map((where) => `DELETE FROM t WHERE ${where}`),
  newRows.map(
    (rows) => `MERGE INTO t USING (${rows}) r ON t.id = r.id WHEN MATCHED AND r.n = 3 THEN DELETE
      WHEN MATCHED THEN UPDATE SET s = r.s WHEN NOT MATCHED THEN INSERT VALUES (r.id, r.n, r.s, r.d)`,
  ),
  newRows.map((rows) => `MERGE INTO t USING (${rows}) r ON t.id = r.id WHEN MATCHED THEN UPDATE SET n = r.n`),
);

const step = fc.record({
  writes: fc.array(write, { minLength: 1, maxLength: 3 }),
  ending: fc.constantFrom('COMMIT', 'COMMIT', 'ROLLBACK'),
  upkeep: fc.constantFrom(
    'reopen',
    'ALTER TABLE t REBUILD',
    'VACUUM',
    'CREATE OR REPLACE INDEX i ON t (s, n DESC)',
    '',
  ),
  probe: predicate,
});

const columns = 'n INTEGER, s VARCHAR, d DECIMAL(20,2)';
const layouts = [
  `id INTEGER, ${columns}`,
  `id INTEGER PRIMARY KEY, ${columns}`,
  `id INTEGER UNIQUE, ${columns}, CLUSTER (n, d)`,
];

test('random histories of writes agree with DuckDB, and leave a sound database', async () => {
  const oracle = await openDuckDb();
  const history = fc.array(step, { minLength: 10, maxLength: 14 });
  // With 64,000 rows before them, the rows that change lie across the end of a row group.
  const property = fc.asyncProperty(
    fc.constantFrom(...layouts),
    fc.constantFrom(0, 64_000),
    history,
    async (layout, padding, steps) => {
      const database = new TestDatabase();
      let ours = await openTab(database);
      const pad = `INSERT INTO t SELECT -1 - range, 1, 'padding', 0 FROM range(${padding})`;
      await ours.db.exec(`CREATE TABLE t (${layout}); ${pad}`);
      await oracle.execute(`CREATE OR REPLACE TABLE t (id INTEGER, ${columns}); ${pad}`);
      for (const { writes, ending, upkeep, probe } of steps) {
        for (const text of ['BEGIN', ...writes, ending]) {
          expect((await ours.db.query(text)).rowCount, text).toBe(await oracle.execute(text));
        }
        if (upkeep === 'reopen') {
          await ours.db.close();
          ours = await openTab(database);
        } else await ours.db.exec(upkeep);
        const query = `SELECT s, count(*), count(n), sum(id::BIGINT * n), sum(d), count(*) FILTER (${probe}) FROM t GROUP BY s ORDER BY s`;
        expect((await ours.rows(query)).map((row) => row.map(toCell))).toEqual((await oracle.query(query)).rows);
      }
      expect(await ours.rows('CHECK DATABASE')).toEqual([]);
      await ours.db.close();
    },
  );
  await fc.assert(property, {
    seed: Number(process.env.SEED ?? 1),
    numRuns: Number(process.env.RUNS ?? 4),
    endOnFailure: true,
  });
  await oracle.close();
}, 600_000);
