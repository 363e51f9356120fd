import { openCaraway } from '@caraway/testkit/engines/caraway';
import { openDuckDb } from '@caraway/testkit/engines/duckdb';
import { withEngine } from '@caraway/testkit/engines/engine';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { expressions, mutations, statements } from '../../test/statements.ts';
import { equal, parseExpression, parseStatement, quoteName, unparse } from '../index.ts';
import { countParses } from '../parser/parse.ts';

function expectRoundTrip(text) {
  const tree = parseStatement(text);
  for (const parentheses of ['fewest', 'all']) {
    const written = unparse(tree, { parentheses });
    expect(equal(parseStatement(written), tree), written).toBe(true);
    expect(countParses(written)).toBe(1);
  }
}

function parses(text) {
  try {
    return Boolean(parseStatement(text));
  } catch {
    return false;
  }
}

describe('parsing the output gives an equal tree', () => {
  test.each(statements)('%s', expectRoundTrip);

  test('for operators nested in any way', () => {
    fc.assert(
      fc.property(expressions, (text) => expectRoundTrip(`select ${text}`)),
      { seed: 1, numRuns: 300 },
    );
  });

  test('for mutated statements', () => {
    fc.assert(fc.property(mutations.filter(parses), expectRoundTrip), { seed: 1, numRuns: 400 });
  });

  test('for any name or string', () => {
    const property = fc.property(fc.string({ unit: 'binary', minLength: 1 }), (text) => {
      expect(parseExpression(quoteName(text)).components[0].text).toBe(text);
      expect(parseExpression(unparse({ kind: 'literal', type: 'string', value: text })).value).toBe(text);
    });
    fc.assert(property, { seed: 1 });
  });
});

test.each([
  ['((1 + 2) + 3)', '1 + 2 + 3', '(1 + 2) + 3'],
  ['1 + (2 + (3 * 4))', '1 + (2 + 3 * 4)', '1 + (2 + (3 * 4))'],
  ['(not (a = b)) or ((c is null) and d)', 'NOT a = b OR c IS NULL AND d', '(NOT (a = b)) OR ((c IS NULL) AND d)'],
  ['-(-(1))', '- -1', '-(-1)'],
])('%s has the parentheses of %s, or of %s', (text, fewest, all) => {
  expect(unparse(parseExpression(text))).toBe(fewest);
  expect(unparse(parseExpression(text), { parentheses: 'all' })).toBe(all);
});

describe('dialects', () => {
  test.each([
    [
      'ansi',
      'select Value, a % 2 from t limit 3 offset ?',
      'SELECT "VALUE", MOD(a, 2) FROM t OFFSET ? ROWS FETCH FIRST 3 ROWS ONLY',
    ],
    ['ansi', "select a ilike 'x', d + interval 3 day", "SELECT LOWER(a) LIKE LOWER('x'), d + INTERVAL '3' DAY"],
    [
      'ansi',
      "select ltrim(s, 'x'), substring(s, 2), current_date",
      "SELECT TRIM(LEADING 'x' FROM s), SUBSTRING(s FROM 2), current_date",
    ],
    [
      'postgresql',
      "select User, x'7f', a::double, a // ?",
      `SELECT "user", CAST('\\x7F' AS BYTEA), CAST(a AS DOUBLE PRECISION), div(a, $1)`,
    ],
    ['postgresql', 'select interval (n) week, a = b is null', "SELECT ((n) * INTERVAL '1 week'), (a = b) IS NULL"],
    [
      'mysql',
      `select "a\`b", key, 'c:\\' || s, a::int`,
      "SELECT `a``b`, `key`, CONCAT('c:\\\\', s), CAST(a AS SIGNED)",
    ],
    ['mysql', 'select a is distinct from b and c, a | b & c, a // 2', 'SELECT NOT a <=> b AND c, (a | b) & c, a DIV 2'],
    [
      'mysql',
      'from t order by a nulls last offset 2',
      'SELECT * FROM t ORDER BY a IS NULL, a LIMIT 18446744073709551615 OFFSET 2',
    ],
    ['mysql', 'insert into t values (1)', 'INSERT INTO t VALUES (1)'],
  ])('%s: %s', (dialect, text, expected) => {
    expect(unparse(parseStatement(text), { dialect })).toBe(expected);
  });

  test.each([
    ['duckdb', 'create label l', 'A label'],
    ['postgresql', 'select a from t qualify b', 'QUALIFY'],
    ['mysql', 'select * from a full join b on c', 'FULL JOIN'],
    ['mysql', 'select $2, $1', 'out of order'],
    ['ansi', 'select a ->> b', '->>'],
  ])('%s refuses %s', (dialect, text, feature) => {
    const refusal = expect.objectContaining({ code: '0A000', message: expect.stringContaining(feature) });
    expect(() => unparse(parseStatement(text), { dialect })).toThrow(refusal);
  });

  test('DuckDB gives our answers to what is written for it', () =>
    withEngine(openDuckDb, (duckdb) =>
      withEngine(openCaraway, async (caraway) => {
        for (const text of [
          "select 'abc' ~ 'b', 'abc' !~* 'B', x'7f00', -(-1), ~(1 + 2), (1 = 2) = false, 2 ^ (3 ^ 2), 7 // 2",
          "select extract(year from date '2026-03-01' + interval (1 + 1) year), position('b' in 'ab') as at",
          'select range, sum(range) over (order by range rows 1 preceding) from range(4) qualify range > 0 order by all desc',
        ]) {
          const theirs = await duckdb.query(unparse(parseStatement(text), { dialect: 'duckdb' }));
          expect(theirs.rows).toEqual((await caraway.query(text)).rows);
        }
      }),
    ));
});
