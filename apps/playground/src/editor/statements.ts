import { keywordList, type Span } from '@caraway/sql';
import { SQLDialect } from '@codemirror/lang-sql';
import type { syntaxTree } from '@codemirror/language';

type Tree = ReturnType<typeof syntaxTree>;

/** Many keywords make ordinary names too, so the words that often do are not coloured. */
const commonNames =
  /^(name|value|key|data|type|label|date|time|zone|(year|quarter|month|week|day|hour|minute|second)s?)$/;

export const { language } = SQLDialect.define({
  keywords: keywordList()
    .map((word) => word.toLowerCase())
    .filter((word) => !commonNames.test(word))
    .join(' '),
  types:
    'boolean tinyint smallint int integer bigint hugeint decimal numeric real float double varchar text blob timestamp',
  doubleDollarQuotedStrings: true,
  operatorChars: '*+-%<>!=&|~^/:',
});

/** Each statement from its first token to its semicolon. It needs only tokens, so a broken one does not hide the rest. */
export function statementsIn(tree: Tree): Span[] {
  const statements: Span[] = [];
  let current: Span | undefined;
  for (const cursor = tree.cursor(); cursor.next(); ) {
    const { name, from, to } = cursor;
    if (from === to || name === 'Statement' || name.endsWith('Comment') || cursor.node.firstChild) continue;
    if (name !== ';') {
      current = { start: current?.start ?? from, end: to };
    } else if (current) {
      statements.push({ start: current.start, end: to });
      current = undefined;
    }
  }
  return current ? [...statements, current] : statements;
}

export const splitScript = (text: string): Span[] => statementsIn(language.parser.parse(text));

/** The statement that holds the cursor; or one that ends on its line; or the next; or the last. */
export function statementAt(statements: readonly Span[], cursor: number, lineStart: number): Span | undefined {
  return (
    statements.find(({ start, end }) => start <= cursor && cursor <= end) ??
    statements.findLast(({ end }) => lineStart < end && end <= cursor) ??
    statements.find(({ start }) => start > cursor) ??
    statements.at(-1)
  );
}
