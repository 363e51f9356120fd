import { basename, join } from 'node:path';
import { type Advisor, open } from '@caraway/client';
import { children, type Name, type Node, parseStatement } from '@caraway/sql';
import { findFiles, readText } from '../files.ts';
import { selectQueries } from '../workloads/workload.ts';
import type { Suite } from './suite.ts';

interface Use {
  readonly name: Name;
  /** Where the FROM clauses that give it its meaning end. */
  readonly scopeEnd: number;
}

/** The names of columns and tables. */
function usesIn(node: Node, outerEnd = 0): Use[] {
  if (node.kind === 'table') return node.name.components.map((name) => ({ name, scopeEnd: 0 }));
  if (node.kind === 'identifier') return node.components.map((name) => ({ name, scopeEnd: outerEnd }));
  const from = node.kind === 'select' ? node.from : [];
  const scopeEnd = Math.max(outerEnd, from.at(-1)?.span.end ?? 0);
  return children(node)
    .filter((child) => node.kind !== 'call' || child !== node.name)
    .flatMap((child) => usesIn(child, from.some((item) => item === child) ? outerEnd : scopeEnd));
}

/** Asks at the cursors of a valid query, whole and cut off there, and says where the real name was not offered. */
export async function findMissingCompletion(advisor: Advisor, text: string, every = 1): Promise<string | undefined> {
  const uses = usesIn(parseStatement(text));
  for (let cursor = 0; cursor <= text.length; cursor += every) {
    const use = uses.find(({ name: { span } }) => span.start <= cursor && cursor <= span.end);
    for (const visible of [text, text.slice(0, cursor)]) {
      const { items } = await advisor.complete(visible, cursor);
      await advisor.hover(visible, cursor);
      if (!use || use.scopeEnd > visible.length) continue;
      if (items.some(({ label }) => label.toLowerCase() === use.name.text.toLowerCase())) continue;
      return `${use.name.text} is not offered at ${cursor}${visible === text ? '' : ', cut off'}`;
    }
    await advisor.validate(text.slice(0, cursor));
  }
  return (await advisor.validate(text))[0]?.message;
}

export const advisorSuite: Suite = {
  threshold: 1,
  folder: 'tpch',
  async run({ folder, filter, every }, tally) {
    const paths = findFiles(join(folder, 'queries'), /\.sql$/);
    const queries = paths.map((path) => ({ name: basename(path, '.sql'), text: readText(path) }));
    const database = await open();
    try {
      await database.exec(readText(join(folder, 'schema.sql')));
      for (const { name, text } of selectQueries(queries, filter)) {
        await tally.check(name, () => findMissingCompletion(database.advisor, text, every));
      }
    } finally {
      await database.close();
    }
  },
};
