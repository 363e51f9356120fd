import { expect, test } from 'vitest';
import { BIGINT, DOUBLE, INTEGER, VARCHAR } from '../types/type.ts';
import { builtins, FunctionRegistry } from './registry.ts';
import { resolveCall } from './resolve.ts';
import { didYouMean } from './suggest.ts';
import { userScalar } from './user.ts';

test('a name is found in any case, and under its aliases', () => {
  expect(builtins.get('SubStr').name).toBe('substring');
});

test('an unknown name gets the nearest known one as a hint', () => {
  expect(() => builtins.get('lenght')).toThrow(
    expect.objectContaining({ code: '42883', hint: 'Did you mean "length"?' }),
  );
  expect(didYouMean('city', ['country', 'state'])).toBeUndefined();
});

test("an app's function hides a built-in one in its own registry only", () => {
  const declaration = { name: 'length', parameters: [INTEGER], result: DOUBLE };
  const own = userScalar({ ...declaration, nulls: 'partial', volatility: 'immutable', evaluate: () => 1 });
  expect(new FunctionRegistry([own]).get('length')).toBe(own);
  expect(builtins.get('length')).not.toBe(own);
  expect(resolveCall(own, [{ type: BIGINT }])).toEqual({ parameters: [INTEGER], result: DOUBLE });
  expect(() => resolveCall(own, [{ type: VARCHAR }])).toThrow('It takes: app.length(INTEGER) → DOUBLE');
});
