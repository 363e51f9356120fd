import { expect, test } from 'vitest';
import { filtersFromJson, filtersToJson } from './saved-filters.ts';

const sourceOf = (types) => ({ columns: Object.entries(types).map(([name, type]) => ({ name, type })) });
const source = sourceOf({ a: 'BIGINT', b: 'DOUBLE' });
const values = [null, false, 0n, 2n ** 70n, 0.1, NaN, -Infinity, '', 'NaN', new Uint8Array(), Uint8Array.of(0, 255)];
const filters = new Map([
  ['a', { kind: 'values', values }],
  ['b', { kind: 'range', low: 0, label: '0 or more' }],
]);

test('every value comes back as it was', () => {
  expect(filtersFromJson(source, filtersToJson(source, filters))).toEqual(filters);
});

test.each([{ b: 'DOUBLE' }, { a: 'VARCHAR', b: 'DOUBLE' }])('only the filter on b still fits %o', (types) => {
  expect([...filtersFromJson(sourceOf(types), filtersToJson(source, filters)).keys()]).toEqual(['b']);
});
