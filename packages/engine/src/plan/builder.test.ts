import { parseExpression } from '@caraway/sql';
import { expect, test } from 'vitest';
import { bindScalar } from '../binder/index.ts';
import { foldConstants } from '../optimizer/rules/fold-constants.ts';
import { BIGINT, DOUBLE, INTEGER, VARCHAR } from '../types/type.ts';
import { and, FALSE, or, TRUE } from './builder.ts';
import { call, cast } from './calls.ts';
import { digest } from './digest.ts';
import { literal, newColumn, reference } from './expression.ts';
import { Program } from './program.ts';
import { canFail } from './traverse.ts';

const catalog = { find: () => undefined, entries: () => [] };
const text = newColumn('text', VARCHAR);
const number = reference(newColumn('number', INTEGER));

test.each([
  ['~', false],
  ['~*', true],
  ['!~', true],
  ['!~*', false],
])('CALCITE-4419: %s is the same when built and when parsed', (operator, expected) => {
  const pattern = literal('B.', VARCHAR);
  const parsed = bindScalar(parseExpression(`text ${operator} 'B.'`), [text], { catalog });
  expect(digest(call(operator, reference(text), pattern))).toBe(digest(parsed));
  expect(foldConstants.apply(call(operator, literal('abc', VARCHAR), pattern))).toMatchObject({ value: expected });
});

test('a call casts its arguments to its signature', () => {
  expect(call('sqrt', number).operands.map(digest)).toEqual([digest(cast(number, DOUBLE))]);
});

test('AND and OR are flat, and leave out their neutral element', () => {
  const [low, high] = [call('<', number, number), call('>', number, number)];
  expect(and(TRUE, and(low, high), low)).toMatchObject({ kind: 'and', operands: [low, high, low] });
  expect([and(), or(), or(FALSE, low)]).toEqual([TRUE, FALSE, low]);
});

test('digests tell apart values that print alike', () => {
  const values = [
    literal(0, DOUBLE),
    literal(-0, DOUBLE),
    literal(0, INTEGER),
    literal('null', VARCHAR),
    literal(null, VARCHAR),
  ];
  expect(new Set(values.map(digest)).size).toBe(values.length);
});

test('a program holds a repeated expression once, after its operands, but each volatile call apart', () => {
  const program = new Program();
  const twice = () => call('+', number, number);
  const step = program.add(call('*', twice(), twice()));
  expect(program.steps.map(({ operands }) => operands)).toEqual([[], [0, 0], [1, 1]]);
  expect([step, program.add(twice())]).toEqual([2, 1]);
  const [first, second] = [1, 2].map(() => program.add(call('abs', call('random'))));
  expect(first).not.toBe(second);
});

test('only a cast that can lose something can fail', () => {
  const widened = cast(number, BIGINT);
  expect([widened, cast(widened, INTEGER), cast(reference(text), INTEGER)].map(canFail)).toEqual([false, true, true]);
});
