import fc from 'fast-check';
import { expect, test } from 'vitest';
import { mutations } from '../../test/statements.ts';
import { unparse } from '../index.ts';
import { parseRepaired, splitScript, terminalsAfter } from './index.ts';

const tokensOf = (text) => splitScript(text)[0].tokens;

test.each([
  ['select sum(a from t', 'SELECT sum(a) FROM t'],
  ['select a, case when b from t where', "SELECT a, CASE WHEN b THEN '' END FROM t WHERE ''"],
  ['select * from (select a b c (d) from t) x join u', "SELECT * FROM (SELECT a AS b FROM t) AS x JOIN u ON ''"],
  ['update t set a', "UPDATE t SET a = ''"],
  ['select a < b < c', 'SELECT a < b AND c'],
])('%s is read as %s', (text, expected) => {
  expect(unparse(parseRepaired(text, tokensOf(text)))).toBe(expected);
});

test('what may come next is known after a fault too', () => {
  expect([...terminalsAfter(tokensOf('select , a from t group'))]).toEqual(["'by"]);
});

test('nearly any text becomes a statement', () => {
  const texts = fc
    .sample(fc.tuple(mutations, fc.nat(150)), { seed: 1, numRuns: 300 })
    .map(([text, end]) => text.slice(0, end));
  expect(texts.filter((text) => !parseRepaired(text, tokensOf(text))).length).toBeLessThan(3);
});
