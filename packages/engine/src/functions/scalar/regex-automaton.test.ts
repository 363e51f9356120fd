import { openDuckDb } from '@caraway/testkit/engines/duckdb';
import { withEngine } from '@caraway/testkit/engines/engine';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { automaton, mayExplode } from './regex-automaton.ts';

const tokensOf = (pattern: string): string[] => pattern.match(/\(\?:|\{.*?\}|\\.|./gu) ?? [];

test.each([
  ['(a+)+b', true],
  ['(a|aa)*', true],
  ['((a?)b){9}', true],
  ['(ab)+c*', false],
  ['(a+b){3}', false],
  ['(a{2})+|b', false],
])('backtracking may explode on %s: %s', (pattern, expected) => {
  expect(mayExplode(tokensOf(pattern))).toBe(expected);
});

test("the match and its first group are RE2's", async () => {
  const repetitions = fc.constantFrom('', '', '*', '+', '?', '*?', '+?', '??', '{2}', '{1,3}', '{0,2}?', '{2,}');
  const { pattern } = fc.letrec<{ pattern: string; term: string }>((tie) => ({
    pattern: fc
      .array(fc.array(tie('term'), { minLength: 1, maxLength: 3 }), { minLength: 1, maxLength: 2 })
      .map((choices) => choices.map((terms) => terms.join('')).join('|')),
    term: fc.oneof(
      { maxDepth: 2 },
      fc.tuple(fc.constantFrom('a', 'b', '.', '😀'), repetitions).map((parts) => parts.join('')),
      fc.constantFrom('^', '$'),
      // A group that can match nothing is left out: where such a loop stops depends on how RE2 rewrites it.
      fc.tuple(fc.constantFrom('(', '(?:'), tie('pattern'), repetitions).map(([open, body, times]) => {
        return new RegExp(`^(?:${body})$`, 'u').test('') ? `${open}${body})` : `${open}${body})${times}`;
      }),
    ),
  }));
  const texts = fc.string({ unit: fc.constantFrom('a', 'a', 'b', '😀'), maxLength: 8 });
  const cases = fc.sample(fc.tuple(pattern, texts), { seed: 1, numRuns: 400 });
  const { rows } = await withEngine(openDuckDb, (duckdb) =>
    duckdb.query(`SELECT p, t, regexp_matches(t, p), regexp_extract(t, p), regexp_extract(t, p, 1)
      FROM (VALUES ${cases.map(([written, text]) => `('${written}', '${text}')`)}) v(p, t)`),
  );
  const ours = cases.map(([written, text]) => {
    const found = automaton(tokensOf(written), 'u')(text, 0);
    return [written, text, String(!!found), found?.groups[0] ?? '', found?.groups[1] ?? ''];
  });
  expect(ours).toEqual(rows);
});
