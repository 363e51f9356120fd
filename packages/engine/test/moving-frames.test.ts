/** Aggregates that run in TypeScript give, over every kind of moving frame, what they give for the frame's rows alone. */
import { open } from '@caraway/client';
import { expect, test } from 'vitest';
import { frameResults } from '../src/exec/windows/moving.ts';
import { SortedValues } from '../src/functions/aggregate/sorted-values.ts';
import { builtinAggregate, builtins } from '../src/functions/registry.ts';
import { resolveCall } from '../src/functions/resolve.ts';
import { DOUBLE } from '../src/types/type.ts';
import { sampleCalls } from './functions/samples.ts';

const db = await open();
await db.exec(`CREATE TABLE t AS SELECT i, i // 45 AS p, i // 3 AS peer, nullif(i * i % 11, 4) AS n,
  (1 + i * 37 % 23 / 7)::DOUBLE AS x, 's' || i * 7 % 5 AS s FROM range(70) r(i)`);

const CALLS = [
  ...[
    'corr(x, n)',
    'covar_pop(x, n)',
    'regr_count(x, n)',
    'kurtosis(x)',
    'skewness(x)',
    'geomean(x)',
    'product(x / 3)',
  ],
  ...['fsum(x)', 'bit_xor(n)', 'median(x)', 'mad(x)', 'entropy(n)', 'approx_count_distinct(n)', 'count(DISTINCT n)'],
  ...['sum(DISTINCT x)', 'min(DISTINCT s)', 'stddev(DISTINCT n)', 'bit_xor(DISTINCT n)', 'arg_max(s, x * 1000 + i)'],
  ...["string_agg(s, '-' ORDER BY x, i)", 'string_agg(DISTINCT s ORDER BY s DESC)', 'last(n ORDER BY x, i)'],
];

/** Each frame, and the condition for a row to be in that of the row `own`. */
const FRAMES = {
  'ORDER BY i ROWS BETWEEN 20 PRECEDING AND 3 FOLLOWING': 'i BETWEEN own - 20 AND own + 3',
  'ORDER BY i': 'i <= own',
  'ORDER BY i ROWS BETWEEN i * 7 % 13 FOLLOWING AND UNBOUNDED FOLLOWING': 'i >= own + own * 7 % 13',
  'ORDER BY peer RANGE BETWEEN 5 PRECEDING AND 5 FOLLOWING EXCLUDE TIES':
    'abs(peer - own_peer) <= 5 AND (peer <> own_peer OR i = own)',
};

const rounded = (rows) => rows.map((row) => row.map((x) => (typeof x === 'number' ? Math.round(x * 1e6 + 0.37) : x)));

test.each(Object.entries(FRAMES))('%s', { timeout: 60_000 }, async (frame, condition) => {
  const rowsOf = async (text) => rounded((await db.query(text, [], { rowMode: 'array' })).rows);
  const actual = await rowsOf(`SELECT i, ${CALLS.map((call) => `${call} OVER w`)} FROM t
    WINDOW w AS (PARTITION BY p ${frame}) QUALIFY count(*) OVER w > 0 ORDER BY i`);
  const expected = await rowsOf(`SELECT own, ${CALLS} FROM (SELECT i AS own, p AS own_p, peer AS own_peer FROM t)
    JOIN t ON p = own_p AND ${condition} GROUP BY own ORDER BY own`);
  expect(actual).toEqual(expected);
});

test.each(builtins.all().filter(({ kind }) => kind === 'aggregate'))('$name can follow a frame', (record) => {
  for (const { types } of sampleCalls(record)) {
    const { remove, merge, state } = record.evaluate(types)();
    expect(remove ?? (merge && state)).toBeDefined();
  }
});

test.each([false, true])('a wide frame costs few steps a row (DISTINCT: %s)', (distinct) => {
  const [count, width] = [4000, 2000];
  const product = builtinAggregate('product');
  const create = product.evaluate(resolveCall(product, [{ type: DOUBLE }]));
  let steps = 0;
  const counting = (work) => (values) => {
    steps++;
    work(values);
  };
  const evaluate = () => () => {
    const inner = create();
    return { ...inner, add: counting(inner.add), merge: counting(inner.merge) };
  };
  const frame = { start: { kind: 'preceding' }, end: { kind: 'current' }, exclude: 'none' };
  const call = { frame, distinct, order: [], operands: [{ type: DOUBLE }], type: DOUBLE };
  const tuples = Array.from({ length: count }, (_, row) => [1 + row / 1e9]);
  const resultOf = frameResults(call, { ...product, evaluate }, tuples);
  for (let row = 0; row < count; row++) resultOf([[Math.max(row - width, 0), row + 1]]);
  expect(steps / count).toBeLessThan(60);
});

test('sorted values keep their ranks while long runs are cut and emptied', () => {
  const values = Array.from({ length: 6000 }, (_, index) => (index < 4000 ? (index * 7919) % 1013 : index));
  const sorted = new SortedValues(DOUBLE);
  for (const [index, value] of values.entries()) {
    sorted.add(value);
    if (index >= 1500) sorted.remove(values[index - 1500]);
    if (index < 1500 || index % 250 !== 0) continue;
    const expected = values.slice(index - 1499, index + 1).sort((a, b) => a - b);
    expect(expected.map((_, rank) => sorted.at(rank))).toEqual(expected);
  }
});
