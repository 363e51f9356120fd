import { expect, test } from 'vitest';
import { splitScript, statementAt } from './statements.ts';

const pieces = (text) => splitScript(text).map(({ start, end }) => text.slice(start, end));

test.each([
  ["SELECT ';', 'it''s;', E'a\\';b', 'c\\';"],
  ['SELECT 1 AS "a;""b";'],
  ['SELECT $$;$$, $tag$ $$; $tag$;'],
  ['SELECT /* ; /* ; */ ; */ 1 -- ;\n + 7 // 2;'],
  ['(SELECT größe::TEXT) UNION (SELECT $1);'],
  ['SELECT (1, [2;'],
  ['SELECT 1));'],
])('%s is one statement', (statement) => {
  expect(pieces(`-- first;\n${statement} ;; SELECT 2 -- last`)).toEqual([statement, 'SELECT 2']);
});

test('comments alone are no statement', () => {
  expect(pieces(' -- a\n; /* b */')).toEqual([]);
});

test.each([
  ['SEL|ECT 1; SELECT 2;', 'SELECT 1;'],
  ['SELECT 1;| SELECT 2;', 'SELECT 1;'],
  ['SELECT 1; |SELECT 2;', 'SELECT 2;'],
  ['SELECT 1; -- one|\nSELECT 2;', 'SELECT 1;'],
  ['SELECT 1;\n-- two|\nSELECT 2;', 'SELECT 2;'],
  ['SELECT 1;\nSELECT 2;\n\n|', 'SELECT 2;'],
])('the cursor in %j runs %s', (marked, expected) => {
  const cursor = marked.indexOf('|');
  const text = marked.replace('|', '');
  const { start, end } = statementAt(splitScript(text), cursor, text.lastIndexOf('\n', cursor - 1) + 1);
  expect(text.slice(start, end)).toBe(expected);
});
