import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { compareEngines, findDifference } from '../compare/tables.ts';
import { openDuckDb } from '../engines/duckdb.ts';
import { type Engine, type Row, withEngine } from '../engines/engine.ts';
import { readText } from '../files.ts';
import { Random } from '../random.ts';
import { loadWorkload, type NamedQuery, readWorkload, selectQueries, storedScales } from '../workloads/workload.ts';
import type { Suite, SuiteOptions, Tally } from './suite.ts';

const variations = 3;

/** A folder of queries: each must give its stored answer, and agree with DuckDB when its constants change. */
export const workloadSuite: Suite = {
  threshold: 1,
  async run(options, tally) {
    const scales = storedScales(options.folder);
    for (const scale of scales.length > 0 ? scales : [undefined]) {
      await withEngine(openDuckDb, (oracle) =>
        withEngine(options.open, (subject) => runAtScale(options, scale, subject, oracle, tally)),
      );
    }
  },
};

async function runAtScale(
  { folder, filter }: SuiteOptions,
  scale: number | undefined,
  subject: Engine,
  oracle: Engine,
  tally: Tally,
): Promise<void> {
  const workload = await readWorkload(folder, scale);
  await loadWorkload(subject, workload);
  await loadWorkload(oracle, workload);
  for (const query of selectQueries(workload.queries, filter)) {
    const place = scale ? `${query.name} at scale ${scale}` : query.name;
    const answer = join(folder, `answers/sf${scale}/${query.name}.csv`);
    await tally.check(place, () =>
      existsSync(answer) ? checkAnswer(query, answer, subject, oracle) : compareEngines(query.text, subject, oracle),
    );
    const random = new Random(1);
    const texts = new Set(Array.from({ length: variations }, () => workload.vary(query, random)));
    texts.delete(query.text);
    for (const text of texts) {
      await tally.check(`${place}, other constants`, () => compareEngines(text, subject, oracle), text);
    }
  }
}

async function checkAnswer({ text }: NamedQuery, path: string, subject: Engine, oracle: Engine) {
  // The file has no types, and they decide which columns must be exact.
  const { columns } = await oracle.query(text);
  const actual = await subject.query(text);
  return findDifference(text, { columns, rows: readAnswer(path) }, actual, oracle);
}

function readAnswer(path: string): Row[] {
  const lines = readText(path).replace(/\n$/, '').split('\n').slice(1);
  return lines.map((line) => line.split('|').map((cell) => (cell === 'NULL' ? null : cell)));
}
