import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { mutations, statements } from '../../test/statements.ts';
import {
  equal,
  limits,
  parseExpression,
  parseScript,
  parseStatement,
  parseTypeName,
  positionOf,
  SqlError,
  walk,
} from '../index.ts';
import { advance } from './earley.ts';
import { countParses } from './parse.ts';
import { splitScript } from './split.ts';

function errorOf(text) {
  try {
    parseStatement(text);
  } catch (error) {
    expect(error).toBeInstanceOf(SqlError);
    return error;
  }
  throw new Error(`Parsed: ${text}`);
}

const repeat = (count, item, separator = ', ') =>
  Array.from({ length: count }, (_, index) => item(index)).join(separator);

test.each(statements)('has exactly one parse: %s', (text) => {
  expect(countParses(text)).toBe(1);
  expect(parseStatement(text).span).toEqual({ start: 0, end: text.length });
});

describe('expressions', () => {
  test.each([
    ["interval '90' day (3)", "interval '90' day", "interval '3' day"],
    ['1 + 2 + 3', '(1 + 2) + 3', '1 + (2 + 3)'],
    ['a or b and c', 'a or (b and c)', '(a or b) and c'],
    ['a or b or c', '(a or b) or c', 'a or (b or c)'],
    ['not a = b', 'not (a = b)', '(not a) = b'],
    ['a = b is null', '(a = b) is null', 'a = (b is null)'],
    ['a between 1 and 2 and b', '(a between 1 and 2) and b', 'a between 1 and (2 and b)'],
    ['a = b in (1)', 'a = (b in (1))', '(a = b) in (1)'],
    ['a || b + c', 'a || (b + c)', '(a || b) + c'],
    ['-2 ^ 2', '(-2) ** 2', '-(2 ^ 2)'],
    ['-1::int', '-cast(1 as int)', 'cast(-1 as int)'],
    ['extract(YEAR from d)', "date_part('year', D)", "date_part(d, 'year')"],
    ["trim(leading 'x' from s)", "ltrim(s, 'x')", "trim(s, 'x')"],
    ['x not in (select 1)', 'x != all (select 1)', 'x <> any (select 1)'],
  ])('%s is %s and not %s', (text, same, different) => {
    expect(equal(parseExpression(text), parseExpression(same))).toBe(true);
    expect(equal(parseExpression(text), parseExpression(different))).toBe(false);
  });

  test.each([
    ["'it''s'", 'string', "it's"],
    ["'a'\n 'b'", 'string', 'ab'],
    [String.raw`E'\t\x41\''`, 'string', "\tA'"],
    [String.raw`U&'\00e9\+01F600\\'`, 'string', 'é😀\\'],
    ["$tag$ '$$ $tag$", 'string', " '$$ "],
    ["x'7f'", 'blob', '7F'],
    ['1_000 /* a /* nested */ comment */', 'integer', '1000'],
    ['.5', 'decimal', '.5'],
    ['1e-3', 'double', '1e-3'],
  ])('reads the literal %s', (text, type, value) => {
    expect(parseExpression(text)).toMatchObject({ kind: 'literal', type, value });
  });

  test('each component of an identifier has its span and its quoted flag', () => {
    expect(parseExpression('é."a ""b""".select').components).toMatchObject([
      { text: 'é', quoted: false, span: { start: 0, end: 1 } },
      { text: 'a "b"', quoted: true, span: { start: 2, end: 11 } },
      { text: 'select', quoted: false, span: { start: 12, end: 18 } },
    ]);
  });

  test('a type of several words has one name', () => {
    expect(parseTypeName('Character Varying(3)')).toMatchObject({ name: 'varchar', modifiers: [3] });
  });
});

test('parameters are numbered in text order, anew in each statement', () => {
  const indexes = parseScript("select ?, $3, ?, ';'; ; select ? -- ;").map((statement) => {
    const found = [];
    walk(statement, (node) => (node.kind === 'parameter' ? found.push(node.index) : true));
    return found;
  });
  expect(indexes).toEqual([[0, 2, 3], [0]]);
});

test('a list of constants has the tree that the grammar gives it', () => {
  const list = "(1, -2.5, 'a', null, true, date '2026-03-01', $2, x'00')";
  // A trailing comma keeps a list from being folded.
  const unfolded = list.replace(/\)$/, ',)');
  expect(parseExpression(`a in ${list}`).items).toEqual(parseExpression(`a in ${unfolded}`).items);
  const [folded, plain] = [list, unfolded].map((row) => parseStatement(`values ${row}, ${row}, (1 + 1), ${row}`));
  expect(equal(folded, plain)).toBe(true);
});

test('texts of one shape share a recipe, and still get their own names, values and spans', () => {
  parseStatement("select a, 'b' from t where c > 1");
  const { body } = parseStatement("select  total, 'it''s' from sales where year_of > 2026");
  expect(body.items[1].expression).toMatchObject({ value: "it's", span: { start: 15, end: 22 } });
  expect(body.where).toMatchObject({ left: { components: [{ text: 'year_of' }] }, right: { value: '2026' } });
  expect(parseExpression('f() over (rows unbounded preceding)').over.frame.start.offset).toBeUndefined();
  expect(parseExpression('f() over (rows distance preceding)').over.frame.start.offset).toBeDefined();
});

describe('errors', () => {
  test.each([
    ['select 1,\r\n  2 +', 2, 6, 'end of input', 'an expression'],
    ['selct 1', 1, 1, '"selct"', 'Did you mean SELECT'],
    ['select * from t wehre a = 1', 1, 23, '"a"', 'Did you mean WHERE'],
    ['select a from order', 1, 15, '"order"', 'double quotes'],
    ['select (1 + 2', 1, 14, 'end of input', '")"'],
    ['select 1 < x < 3', 1, 14, 'chained', 'AND'],
    ["select 'it''s", 1, 8, 'Unterminated string', ''],
    ['select 1 /* a', 1, 10, 'Unterminated comment', ''],
    [String.raw`select U&'\d800'`, 1, 8, 'Unicode escape', ''],
    ['select 1; select 2', 1, 11, 'one statement', 'exec'],
  ])('%j', (text, line, column, message, hint) => {
    const error = errorOf(text);
    expect(error.code).toBe('42601');
    expect(positionOf(text, error.span)).toMatchObject({ line, column });
    expect(error.message).toContain(message);
    expect(error.hint ?? '').toContain(hint);
  });

  test.each([
    'pivot t on a',
    'create sequence s',
    "copy t from 'f'",
    'select {a: 1}',
    "select B'101'",
    'select $city',
    "select U&'!0061' uescape '!'",
    'select round(x := 1.5)',
    'select round(x => 1.5)',
    'select f(a, lambda x: x)',
    'select a @> b',
    'select a like any (b)',
    'from t for update',
    'select [x for x in a]',
    'with recursive r (n) using key (n) as (from r) from r',
    'select a from t group by a with rollup',
    'with recursive r as (from r) cycle n set c using p from r',
    'select (a, b) overlaps (c, d)',
    'select array(select 1)',
    'select a::int array',
    'select a[1].b',
    'select a::row(b int)',
    "select cast('1' as interval hour)",
  ])('%s is not supported', (text) => {
    expect(errorOf(text).code).toBe('0A000');
  });

  test('mutated text has one parse or a SqlError within it', () => {
    const property = fc.property(mutations, (text) => {
      expect(countParses(text)).toBeLessThanOrEqual(1);
      try {
        parseScript(text);
      } catch (error) {
        expect(error).toBeInstanceOf(SqlError);
        expect(error.span.end).toBeLessThanOrEqual(text.length);
      }
    });
    fc.assert(property, { seed: 1, numRuns: 1500 });
  });
});

describe('size', () => {
  test.each([
    ['OR', (count) => `select ${repeat(count, (n) => `a = ${n}`, ' or ')}`],
    ['IN', (count) => `select a in (${repeat(count, (n) => `b + ${n}`)})`],
    ['VALUES', (count) => `values ${repeat(count, (n) => `(${n} + 1, f(a))`)}`],
    ['CASE', (count) => `select case ${repeat(count, (n) => `when a then ${n}`, ' ')} end`],
    ['UNION', (count) => repeat(count, (n) => `select ${n} from t`, ' union all ')],
    ['JOIN', (count) => `select * from t ${repeat(count, () => 'join u on a = b', ' ')}`],
  ])('the work for a token does not grow with the length of a chain of %s', (_, chain) => {
    const itemsAtEnd = (count) => advance('statement', splitScript(chain(count))[0].tokens).states.length;
    expect(itemsAtEnd(300)).toBe(itemsAtEnd(3));
  });

  test('long lists stay flat', () => {
    expect(parseExpression(`a in (${repeat(50_000, String)})`).items).toHaveLength(50_000);
    expect(parseExpression(repeat(10_000, (n) => `a = ${n}`, ' or ')).operands).toHaveLength(10_000);
    expect(parseStatement(`values ${repeat(100_000, (n) => `(${n}, 'a')`)}`).body.rows).toHaveLength(100_000);
    expect(parseStatement(repeat(2000, (n) => `select ${n}`, ' union all ')).body.inputs).toHaveLength(2000);
  }, 60_000);

  test.each([
    ['brackets', `select ${'('.repeat(100_000)}1${')'.repeat(100_000)}`],
    ['operators', `select ${repeat(limits.depth, String, ' + ')}`],
    ['prefixes', `select ${'not '.repeat(20_000)}true`],
    ['parameters', 'select $99999999999'],
    ['characters', ' '.repeat(limits.length + 1)],
  ])('too many %s', (_, text) => {
    expect(errorOf(text).code).toBe('54001');
  });
});
