import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { openDuckDb } from '../engines/duckdb.ts';
import { Random } from '../random.ts';
import { loadWorkload, ownWorkloadFolder, readWorkload, tableFiles } from '../workloads/workload.ts';
import { generateTpch } from './generate.ts';

const workload = await readWorkload(ownWorkloadFolder, 0.01);
const folder = mkdtempSync(join(tmpdir(), 'tpch-'));
generateTpch(folder, 0.01);
const duckDb = await openDuckDb();
await loadWorkload(duckDb, { schema: workload.schema, files: tableFiles(folder) });

afterAll(async () => {
  await duckDb.close();
  rmSync(folder, { recursive: true });
});

test.each([
  'SELECT count(*) = 15000 AND bool_and(o_orderkey % 32 < 8) AND max(o_orderkey) = 60000 FROM orders',
  'SELECT count(*) BETWEEN 59000 AND 61000 FROM lineitem',
  'SELECT count(DISTINCT o_custkey) = 1000 AND bool_and(o_custkey % 3 <> 0 AND o_custkey <= 1500) FROM orders',
  'SELECT count(DISTINCT (ps_partkey, ps_suppkey)) = 8000 FROM partsupp',
  'SELECT count(*) = 0 FROM lineitem ANTI JOIN partsupp ON ps_partkey = l_partkey AND ps_suppkey = l_suppkey',
  'SELECT bool_and(l_extendedprice = l_quantity * p_retailprice) FROM lineitem JOIN part ON p_partkey = l_partkey',
  `SELECT bool_and(l_shipdate - o_orderdate BETWEEN 1 AND 121 AND l_receiptdate - l_shipdate BETWEEN 1 AND 30)
   FROM lineitem JOIN orders ON o_orderkey = l_orderkey`,
  `SELECT bool_and((l_returnflag = 'N') = (l_receiptdate > '1995-06-17')) FROM lineitem`,
  `SELECT bool_and(o_orderstatus IN (l_linestatus, 'P')) FROM lineitem JOIN orders ON o_orderkey = l_orderkey`,
  `SELECT avg((o_comment LIKE '%special%requests%')::INTEGER) BETWEEN 0.007 AND 0.015 FROM orders`,
  `SELECT count(*) = 1 FROM supplier WHERE s_comment LIKE '%Customer%Complaints%'`,
  'SELECT bool_and(left(c_phone, 2)::INTEGER = c_nationkey + 10) FROM customer',
])('%s', async (rule) => {
  expect((await duckDb.query(rule)).rows).toEqual([['true']]);
});

test('the seed decides the rows', () => {
  const ordersOf = (seed) => {
    generateTpch(folder, 0.001, seed);
    return readFileSync(join(folder, 'orders.csv'), 'utf8');
  };
  expect(ordersOf(2)).toBe(ordersOf(2));
  expect(ordersOf(2)).not.toBe(ordersOf(3));
});

test.each(workload.queries)('$name gets new constants and still runs', async (query) => {
  const texts = [1, 2, 3].map((seed) => workload.vary(query, new Random(seed)));
  expect(texts.some((text) => text !== query.text)).toBe(true);
  await duckDb.query(texts[0]);
});
