import { open } from '@caraway/client';
import { expect, test } from 'vitest';
import { hasUnmeasuredInput, ownMilliseconds, parsePlan } from './parse-plan.ts';

test('inputs hang under their consumer, which is not charged for their time', () => {
  const [write] = parsePlan([
    'Insert t',
    '  HashJoin inner: a = b  (rows=1e+21 actual=9 time=10.0ms)',
    "    Filter: c = '  (rows=5)'  (rows=2 actual=0 time=4.0ms)",
    '      Scan t: a, c  (rows=30 actual=30 time=1.0ms)',
    '    Scan u: b  (rows=7)',
  ]);
  const [join] = write.inputs;
  expect(join).toMatchObject({ operator: 'HashJoin', details: 'inner: a = b', estimatedRows: 1e21, actualRows: 9 });
  expect(join.inputs).toMatchObject([
    { details: "c = '  (rows=5)'", actualRows: 0, inputs: [{ operator: 'Scan' }] },
    { estimatedRows: 7, actualRows: undefined },
  ]);
  expect([write, join, join.inputs[0]].map(ownMilliseconds)).toEqual([undefined, 6, 3]);
  expect([[write], join.inputs].map(hasUnmeasuredInput)).toEqual([true, false]);
});

test('the database writes plans in that form', async () => {
  const db = await open();
  const { rows } = await db.query('EXPLAIN ANALYZE SELECT DISTINCT i % 7 FROM range(100) t(i)', [], {
    rowMode: 'array',
  });
  expect(parsePlan(rows.map(String))).toMatchObject([{ actualRows: 7, milliseconds: expect.any(Number) }]);
  await db.close();
});
