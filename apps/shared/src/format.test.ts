import { expect, test } from 'vitest';
import { valueText } from './format.ts';

test.each([0.1, -23.983334, 16777216, 3.4028235e38, NaN, Infinity])('the REAL %s has no digits of noise', (value) => {
  expect(valueText(Math.fround(value), 'REAL')).toBe(String(value));
});

test('a DOUBLE keeps every digit', () => {
  expect(valueText(Math.fround(0.1), 'DOUBLE')).toBe('0.10000000149011612');
});
