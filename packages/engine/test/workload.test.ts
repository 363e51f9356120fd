import { compareEngines } from '@caraway/testkit/compare/tables';
import { openCaraway } from '@caraway/testkit/engines/caraway';
import { openDuckDb } from '@caraway/testkit/engines/duckdb';
import { Random } from '@caraway/testkit/random';
import { loadWorkload, ownWorkloadFolder, readWorkload } from '@caraway/testkit/workloads/workload';
import { afterAll, beforeAll, expect, test } from 'vitest';

const workload = await readWorkload(ownWorkloadFolder, 0.03);
const caraway = await openCaraway();
const duckDb = await openDuckDb();

beforeAll(() => Promise.all([loadWorkload(caraway, workload), loadWorkload(duckDb, workload)]), 120_000);
afterAll(() => Promise.all([caraway.close(), duckDb.close()]));

test.each(workload.queries)('$name agrees with DuckDB, with its own constants and with others', async (query) => {
  const random = new Random(1);
  for (const text of [query.text, workload.vary(query, random), workload.vary(query, random)]) {
    expect(await compareEngines(text, caraway, duckDb), text).toBeUndefined();
  }
});
