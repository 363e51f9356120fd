import { basename, join } from 'node:path';
import { precisionOf, sameRow, showRow, unmatchedRow } from '../compare/cells.ts';
import { findDifference } from '../compare/tables.ts';
import { openDuckDb } from '../engines/duckdb.ts';
import { type Engine, type Table, withEngine } from '../engines/engine.ts';
import { findFiles, readText } from '../files.ts';
import { loadWorkload, tableFiles } from '../workloads/workload.ts';
import { parseQuidem, type QuidemCase } from './quidem.ts';
import type { Suite, Tally } from './suite.ts';

const nestedSyntax = /\b(array|array_agg|multiset|collect|unnest|map)\s*[[(]/i;
const nestedType = /\[|^(STRUCT|MAP)/;

/** Calcite's queries on the `scott` tables. Those count on which DuckDB, whose dialect is ours, agrees with Calcite. */
export const calciteSuite: Suite = {
  threshold: 1,
  run: ({ folder, filter = '', open }, tally) =>
    withEngine(openDuckDb, (oracle) =>
      withEngine(open, async (subject) => {
        await loadScott(oracle, join(folder, 'scott'));
        await loadScott(subject, join(folder, 'scott'));
        for (const path of findFiles(folder, /\.iq$/)) {
          for (const each of parseQuidem(readText(path))) {
            const place = `${basename(path)}:${each.line}`;
            if (each.database === 'scott' && place.includes(filter)) await runCase(place, each, subject, oracle, tally);
          }
        }
      }),
    ),
};

/** The scripts name the tables both with their schema and without. */
async function loadScott(engine: Engine, folder: string): Promise<void> {
  const files = tableFiles(folder);
  await loadWorkload(engine, { schema: readText(join(folder, 'schema.sql')), files });
  await engine.execute('CREATE SCHEMA scott');
  for (const { table } of files) await engine.execute(`CREATE TABLE scott.${table} AS SELECT * FROM main.${table}`);
}

async function runCase(place: string, { sql, rows }: QuidemCase, subject: Engine, oracle: Engine, tally: Tally) {
  const reference = await oracle.query(sql).catch(() => undefined);
  if (!reference) return;
  const precisions = reference.columns.map(({ type }) => precisionOf(type));
  const printed = (answer: Table) => answer.rows.map((row) => row.map((cell) => cell?.trim() ?? ''));
  const sameShape = (answer: Table) =>
    answer.rows.length === rows.length && answer.columns.length === (rows[0] ?? precisions).length;
  if (!sameShape(reference) || unmatchedRow(printed(reference), rows, precisions)) return;
  if (nestedSyntax.test(sql) || reference.columns.some(({ type }) => nestedType.test(type))) {
    tally.setAside.push({ place, reason: 'needs nested types' });
    return;
  }
  const judge = async () => {
    const answer = await subject.query(sql);
    const cells = printed(answer);
    if (sameShape(answer) && cells.every((row, index) => sameRow(rows[index], row, precisions))) return undefined;
    const extra = unmatchedRow(cells, rows, precisions);
    return (await findDifference(sql, reference, answer, oracle)) ?? (extra && `extra ${showRow(extra)}`);
  };
  await tally.check(place, judge, sql);
}
