import { relative } from 'node:path';
import { equal, format, parseStatement, SqlError, type Statement, unparse } from '@caraway/sql';
import { countParses } from '@caraway/sql/parser/parse';
import { findFiles, readText } from '../files.ts';
import { recordsFor } from '../sqllogictest/run.ts';
import { parseQuidem } from './quidem.ts';
import type { Suite } from './suite.ts';

function queriesIn(path: string, every: number): readonly { line: number; sql: string }[] {
  const text = readText(path);
  if (path.endsWith('.sql')) return [{ line: 1, sql: text }];
  if (path.endsWith('.iq')) return parseQuidem(text).filter(({ sql }) => parses(sql));
  return recordsFor(text, 'postgresql').filter(({ kind }, index) => kind === 'query' && index % every === 0);
}

/** Calcite's scripts are in its own dialect. Its suite says which of them we must be able to read. */
function parses(text: string): boolean {
  try {
    return Boolean(parseStatement(text));
  } catch (error) {
    if (error instanceof SqlError) return false;
    throw error;
  }
}

function findFault(text: string, tree: Statement): string | undefined {
  const count = countParses(text);
  if (count !== 1) return `${count} parses`;
  const changed = [unparse(tree), format(text)].find((written) => !equal(parseStatement(written), tree));
  return changed && `another tree from ${changed}`;
}

/** Every query of every suite has one parse, and keeps its tree when it is unparsed and when it is formatted. */
export const treeSuite: Suite = {
  threshold: 1,
  folder: '.',
  async run({ folder, filter = '', every }, tally) {
    for (const path of findFiles(folder, /\.(sql|iq|test|test\.gz)$/)) {
      const name = relative(folder, path);
      if (!name.includes(filter) || (name.endsWith('.sql') && !name.includes('queries'))) continue;
      for (const { line, sql } of queriesIn(path, every)) {
        await tally.check(`${name}:${line}`, async () => findFault(sql, parseStatement(sql)), sql);
      }
    }
  },
};
