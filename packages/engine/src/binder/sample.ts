/** TABLESAMPLE and USING SAMPLE. Every row draws a number from 0 to 1, and the lowest draws are kept. */
import type * as sql from '@caraway/sql';
import { define, extend, filter } from '../plan/builder.ts';
import { type Expression, literal, reference } from '../plan/expression.ts';
import type { Relation } from '../plan/relation.ts';
import { DOUBLE } from '../types/type.ts';
import { apply } from './coercion.ts';
import { fail } from './errors.ts';
import { internalFunction } from './internal-functions.ts';
import { sort } from './ordering.ts';
import { numberRows } from './windows.ts';

const METHODS = ['bernoulli', 'system', 'reservoir'];

/** The finalizer of MurmurHash3. */
function scramble(bits: number): number {
  const first = Math.imul(bits ^ (bits >>> 16), 0x85ebca6b);
  const second = Math.imul(first ^ (first >>> 13), 0xc2b2ae35);
  return (second ^ (second >>> 16)) >>> 0;
}

const seededDraw = internalFunction('seeded_draw', {
  evaluate:
    () =>
    ([row, seed]) =>
      scramble(Number(row) + scramble(Number(seed))) / 2 ** 32,
});

function draw(input: Relation, seed: number | undefined): [Relation, Expression] {
  if (seed === undefined) return [input, apply('random')];
  const { relation, number } = numberRows(input);
  return [relation, seededDraw(DOUBLE, number, literal(seed, DOUBLE))];
}

export function sampled(input: Relation, sample: sql.Sample | undefined): Relation {
  if (!sample) return input;
  const { method, size, unit, seed } = sample;
  if (method && !METHODS.includes(method)) {
    fail('notSupported', `Sampling by "${method}" is not supported`, sample, `Use ${METHODS.join(', ')}.`);
  }
  if (unit === 'percent' && size > 100) fail('invalidParameter', 'A sample cannot be more than 100 percent', sample);
  const [rows, value] = draw(input, seed);
  const drawn = define('draw', value);
  const [relation, expression] = [extend(rows, [drawn]), reference(drawn.column)];
  const order = [{ expression, descending: false, nullsFirst: false }];
  if (unit === 'rows') return { kind: 'limit', input: sort(relation, order), offset: 0, count: Math.round(size) };
  const share = literal(size / 100, DOUBLE);
  if (method !== 'reservoir') return filter(relation, apply('<', expression, share));
  const ranked = numberRows(relation, [], order, 'cume_dist');
  return filter(ranked.relation, apply('<=', ranked.number, share));
}
