import { expect, test } from 'vitest';
import { toQuery } from './arguments.ts';
import { sql } from './fragment.ts';

test('values become parameters, in order, through nested fragments', () => {
  const filter = sql`b IN (${sql.join([2, sql`${3} + 1`])})`;
  expect(toQuery(sql`SELECT ${"it's"} WHERE ${filter} ${sql.raw('LIMIT')} ${4}`)).toEqual({
    text: 'SELECT ? WHERE b IN (?, ? + 1) LIMIT ?',
    parameters: ["it's", 2, 3, 4],
  });
});

test('an identifier stays one name whatever it holds', () => {
  expect(sql.identifier('main', 'a"; DROP TABLE t; --').text).toBe('"main"."a""; DROP TABLE t; --"');
});

test('an object shaped like a fragment is not taken for SQL', () => {
  expect(() => toQuery(sql`SELECT ${{ text: '1', parameters: [] }}`)).toThrow('Parameter 1 is of type object');
});

test('a backslash that JavaScript does not know is kept', () => {
  expect(sql`SELECT '\1'`.text).toBe("SELECT '\\1'");
});

test('a list of 200,000 values can be joined and nested', () => {
  expect(sql`(${sql.join(Array(200_000).fill(1))})`.parameters).toHaveLength(200_000);
});

test.each([
  [() => toQuery('?', [1, undefined]), 'Parameter 2 is undefined'],
  [() => toQuery('?', [[1]]), 'Parameter 1 is an array'],
  [() => toQuery('?', [new Date('never')]), 'Parameter 1 is an invalid Date'],
  [() => toQuery('?', { exact: true }), 'Parameters must be an array'],
  [() => toQuery(sql`${1}`, [2]), 'has its own parameters'],
  [() => toQuery(undefined), 'must be a string'],
  [() => toQuery('', [], { maxRows: -1 }), 'maxRows must be'],
  [() => toQuery('', [], { rowMode: 'rows' }), 'rowMode must be'],
  [() => sql('SELECT 1'), 'template tag'],
])('a bad argument is named: %#', (call, message) => {
  expect(call).toThrow(expect.objectContaining({ code: '22023', message: expect.stringContaining(message) }));
});
