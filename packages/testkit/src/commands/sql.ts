import { existsSync, writeFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { findDifference } from '../compare/tables.ts';
import { openCaraway } from '../engines/caraway.ts';
import { openDuckDb } from '../engines/duckdb.ts';
import { describeError, type Engine, type Table, withEngine } from '../engines/engine.ts';
import { findFiles, readText } from '../files.ts';
import { fillExpectedRows } from '../sqllogictest/fill.ts';
import { describeFailure, runTestFile } from '../sqllogictest/run.ts';

const usage = `Usage: npm run sql -- [--only caraway|duckdb] [--fill] <.test files or folders>
       npm run sql -- [--only caraway|duckdb] ['<setup script>' ...] '<query>'`;

const { values, positionals } = parseArgs({
  options: { only: { type: 'string' }, fill: { type: 'boolean' } },
  allowPositionals: true,
});
const engines = Object.entries({ duckdb: openDuckDb, caraway: openCaraway }).filter(
  ([name]) => name === (values.only ?? name),
);

async function runFile(file: string): Promise<void> {
  if (values.fill) {
    writeFileSync(file, await withEngine(openDuckDb, (oracle) => fillExpectedRows(readText(file), oracle)));
  }
  for (const [name, open] of engines) {
    const { total, failures } = await withEngine(open, (engine) => runTestFile(readText(file), engine));
    for (const failure of failures) console.log(`${describeFailure(`${name}: ${file}`, failure)}\n`);
    console.log(`${name}: ${total - failures.length} of ${total} pass in ${file}`);
    if (failures.length > 0) process.exitCode = 1;
  }
}

async function showAnswer(engine: Engine, setup: readonly string[], query: string): Promise<Table | undefined> {
  console.log(`── ${engine.name}`);
  try {
    for (const script of setup) await engine.execute(script);
    const answer = await engine.query(query);
    console.log(answer.columns.map(({ name, type }) => `${name} ${type}`).join('\t'));
    for (const row of answer.rows) console.log(row.map((cell) => cell ?? 'NULL').join('\t'));
    return answer;
  } catch (error) {
    console.log(describeError(error).startsWith('XX') ? error : describeError(error));
    process.exitCode = 1;
    return undefined;
  }
}

async function runQuery(setup: readonly string[], query: string): Promise<void> {
  const opened = await Promise.all(engines.map(([, open]) => open()));
  const answers: (Table | undefined)[] = [];
  for (const engine of opened) answers.push(await showAnswer(engine, setup, query));
  const [expected, actual] = answers;
  if (expected && actual) {
    const difference = await findDifference(query, expected, actual, opened[0]);
    console.log(`── ${difference ?? 'the same'}`);
    if (difference) process.exitCode = 1;
  }
  await Promise.all(opened.map((engine) => engine.close()));
}

if (positionals.length === 0 || engines.length === 0) {
  console.error(usage);
  process.exitCode = 2;
} else if (positionals.every((path) => existsSync(path))) {
  for (const file of positionals.flatMap((path) => findFiles(path, /\.test$/))) await runFile(file);
} else {
  await runQuery(positionals.slice(0, -1), positionals[positionals.length - 1]);
}
