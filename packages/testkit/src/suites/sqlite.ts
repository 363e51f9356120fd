import { relative } from 'node:path';
import { withEngine } from '../engines/engine.ts';
import { findFiles, readText } from '../files.ts';
import { sqliteDialect } from '../sqllogictest/dialects.ts';
import { recordsFor, runRecords } from '../sqllogictest/run.ts';
import type { Suite } from './suite.ts';

/** SQLite's corpus, with the settings that its expected results assume. A failed statement counts as a failed query. */
export const sqliteSuite: Suite = {
  threshold: 0.999,
  async run({ folder, filter = '', every, open }, tally) {
    for (const path of findFiles(folder, /\.test(\.gz)?$/).filter((file) => relative(folder, file).includes(filter))) {
      const records = recordsFor(readText(path), 'postgresql').filter(
        ({ kind }, index) => kind !== 'query' || index % every === 0,
      );
      const failures = await withEngine(open, async (engine) => {
        await engine.execute("SET integer_division = true; SET default_null_order = 'nulls_first'");
        return runRecords(records, engine, sqliteDialect);
      });
      tally.total += records.filter(({ kind }) => kind === 'query').length;
      for (const { line, sql, reason, wrongAnswer } of failures) {
        const place = `${relative(folder, path)}:${line}`;
        tally.failures.push({ place, sql, reason: wrongAnswer ? `wrong answer: ${reason}` : reason });
      }
    }
  },
};
