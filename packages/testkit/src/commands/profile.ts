import { mkdirSync, writeFileSync } from 'node:fs';
import type { Profiler } from 'node:inspector';
import { Session } from 'node:inspector/promises';
import { basename, dirname } from 'node:path';
import { parseArgs } from 'node:util';
import { compareEngines } from '../compare/tables.ts';
import { openCaraway } from '../engines/caraway.ts';
import { openDuckDb } from '../engines/duckdb.ts';
import { describeError } from '../engines/engine.ts';
import { geometricMean, median, timed } from '../statistics.ts';
import { loadWorkload, ownWorkloadFolder, readWorkload, selectQueries } from '../workloads/workload.ts';
import { positiveNumber } from './arguments.ts';

const { values, positionals } = parseArgs({
  options: {
    scale: { type: 'string' },
    only: { type: 'string' },
    runs: { type: 'string' },
    sql: { type: 'string', multiple: true },
    cpu: { type: 'string' },
    explain: { type: 'boolean' },
    check: { type: 'boolean' },
  },
  allowPositionals: true,
});
const runs = positiveNumber(values.runs, '--runs') ?? 5;
const workload = await readWorkload(positionals[0] ?? ownWorkloadFolder, positiveNumber(values.scale, '--scale'));
const queries =
  values.sql?.map((text, index) => ({ name: `sql-${index + 1}`, text })) ??
  selectQueries(workload.queries, values.only);

/** With `--cpu <folder>`, saves a V8 profile of `work` there and prints the functions that took most of its time. */
async function profiled<T>(name: string, work: () => Promise<T>): Promise<T> {
  if (!values.cpu) return work();
  const session = new Session();
  session.connect();
  await session.post('Profiler.enable');
  await session.post('Profiler.setSamplingInterval', { interval: 250 });
  await session.post('Profiler.start');
  try {
    return await work();
  } finally {
    const { profile } = await session.post('Profiler.stop');
    session.disconnect();
    mkdirSync(values.cpu, { recursive: true });
    writeFileSync(`${values.cpu}/${name}.cpuprofile`, JSON.stringify(profile));
    printHottest(profile);
  }
}

function printHottest({ nodes, samples = [] }: Profiler.Profile): void {
  const hits = new Map<string, number>();
  for (const { callFrame, hitCount = 0 } of nodes) {
    const { functionName, url } = callFrame;
    const name = `${functionName || '(anonymous)'} ${url && `${basename(dirname(url))}/${basename(url)}`}`;
    hits.set(name, (hits.get(name) ?? 0) + hitCount);
  }
  for (const [name, count] of [...hits].sort((left, right) => right[1] - left[1]).slice(0, 12)) {
    console.log(`${((100 * count) / samples.length).toFixed(1).padStart(9)}% ${name}`);
  }
}

const caraway = await openCaraway();
const oracle = values.check ? await openDuckDb() : undefined;
await profiled('load', async () => {
  const { milliseconds } = await timed(() => loadWorkload(caraway, workload));
  console.log(`${workload.title}: loaded in ${milliseconds.toFixed(0)} ms`);
});
if (oracle) await loadWorkload(oracle, workload);

async function measure(name: string, text: string): Promise<number> {
  const first = await timed(() => caraway.query(text));
  return profiled(name, async () => {
    const times: number[] = [];
    while (times.length < runs) times.push((await timed(() => caraway.query(text))).milliseconds);
    const figures = [median(times), Math.min(...times), first.milliseconds].map((time) => time.toFixed(1).padStart(9));
    console.log(`${name.padEnd(28)}${figures.join('')}${String(first.value.rows.length).padStart(9)}`);
    return median(times);
  });
}

console.log(`${'ms'.padEnd(28)}${['median', 'best', 'first', 'rows'].map((title) => title.padStart(9)).join('')}`);
const medians: number[] = [];
for (const { name, text } of queries) {
  try {
    medians.push(await measure(name, text));
    if (values.explain) console.log((await caraway.query(`EXPLAIN ANALYZE ${text}`)).rows.join('\n'));
    const difference = oracle && (await compareEngines(text, caraway, oracle));
    if (difference) throw new Error(`wrong answer: ${difference}`);
  } catch (error) {
    console.log(`${name}: ${describeError(error)}`);
    process.exitCode = 1;
  }
}
if (medians.length > 1) console.log(`${'geometric mean'.padEnd(28)}${geometricMean(medians).toFixed(1).padStart(9)}`);
await caraway.close();
await oracle?.close();
