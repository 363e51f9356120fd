import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { openCaraway } from '../engines/caraway.ts';
import { openDuckDb } from '../engines/duckdb.ts';
import { describeError } from '../engines/engine.ts';
import { advisorSuite } from '../suites/advisor.ts';
import { calciteSuite } from '../suites/calcite.ts';
import { csvSuite, parquetSuite } from '../suites/file-formats.ts';
import { listFailures } from '../suites/report.ts';
import { sqliteSuite } from '../suites/sqlite.ts';
import { type Suite, Tally } from '../suites/suite.ts';
import { treeSuite } from '../suites/trees.ts';
import { workloadSuite } from '../suites/workloads.ts';
import { positiveNumber, refuse } from './arguments.ts';

const suites: Record<string, Suite> = {
  tpch: workloadSuite,
  tpcds: workloadSuite,
  dashboard: workloadSuite,
  calcite: calciteSuite,
  csv: csvSuite,
  parquet: parquetSuite,
  sqllogictest: sqliteSuite,
  trees: treeSuite,
  advisor: advisorSuite,
};

const usage = `Usage: npm run suites -- <folder> [${Object.keys(suites).join('|')}] [filter]
  --every n     run one in n of the sqllogictest queries, or of the advisor's cursors
  --examples n  list n failures of each kind (3)
  --duckdb      put DuckDB through the SQL suites, in Caraway's place`;

const { values, positionals } = parseArgs({
  options: { every: { type: 'string' }, examples: { type: 'string' }, duckdb: { type: 'boolean' } },
  allowPositionals: true,
});
const [root = refuse(usage), wanted, filter] = positionals;
const every = positiveNumber(values.every, '--every') ?? 1;
const examples = positiveNumber(values.examples, '--examples') ?? 3;
const open = values.duckdb ? openDuckDb : openCaraway;
const folderOf = (name: string): string => join(root, suites[name].folder ?? name);
const names = Object.keys(suites).filter((name) => name === (wanted ?? name) && existsSync(folderOf(name)));
if (names.length === 0) refuse(`${root} holds no suite${wanted ? ` called ${wanted}` : ''}\n${usage}`);

for (const name of names) {
  const { run, threshold } = suites[name];
  const tally = new Tally();
  const started = performance.now();
  const stopped = await run({ folder: folderOf(name), filter, every, open }, tally).then(() => '', describeError);
  const passed = !stopped && tally.share >= threshold;
  const figures = `${tally.total - tally.failures.length} of ${tally.total} (${(tally.share * 100).toFixed(2)}%)`;
  const seconds = ((performance.now() - started) / 1000).toFixed(0);
  console.log(`${passed ? 'pass' : 'FAIL'} ${name}: ${figures}, needs ${threshold * 100}%, ${seconds} s`);
  if (stopped) console.log(`  stopped early: ${stopped}`);
  for (const line of listFailures(tally.failures, examples)) console.log(line);
  if (tally.setAside.length > 0) console.log(`  not counted (${tally.setAside.length}):`);
  for (const line of listFailures(tally.setAside, examples)) console.log(`  ${line}`);
  if (!passed) process.exitCode = 1;
}
