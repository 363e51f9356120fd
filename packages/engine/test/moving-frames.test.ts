/** Aggregates that run in TypeScript give, over every kind of moving frame, what they give for the frame's rows alone. */
import { open } from '@caraway/client';
import { serve } from '@caraway/client/worker';
import { afterAll, expect, test } from 'vitest';
import { SortedValues } from '../src/functions/aggregate/sorted-values.ts';
import { builtins } from '../src/functions/registry.ts';
import { DOUBLE } from '../src/types/type.ts';
import { sampleCalls } from './functions/samples.ts';

let steps = 0;

/** An app's aggregate that depends on the order of its rows, changes its state in place, and counts its calls. */
const hashing = (name, merges) => {
  const merge = (state, later) => {
    steps++;
    return Object.assign(state, {
      hash: (state.hash * later.scale + later.hash) % 10_007,
      scale: (state.scale * later.scale) % 10_007,
    });
  };
  return {
    kind: 'aggregate',
    name,
    parameters: ['INTEGER'],
    returns: 'INTEGER',
    initial: () => ({ hash: 0, scale: 1 }),
    step: (state, hash) => merge(state, { hash, scale: 31 }),
    merge: merges ? merge : undefined,
    finish: ({ hash }) => hash,
  };
};
const { port1, port2 } = new MessageChannel();
serve({ functions: [hashing('merged', true), hashing('unmerged', false)], port: port2 });
const db = await open(undefined, { worker: port1 });
afterAll(() => db.close());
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
  ...['merged(n ORDER BY x, i)', 'unmerged(n ORDER BY x, i)'],
];

/** Each frame, and the condition for a row to be in that of the row `own`. */
const FRAMES = {
  'ORDER BY i ROWS BETWEEN 20 PRECEDING AND 3 FOLLOWING': 'i BETWEEN own - 20 AND own + 3',
  'ORDER BY i': 'i <= own',
  'ORDER BY i ROWS BETWEEN i * 7 % 13 FOLLOWING AND UNBOUNDED FOLLOWING': 'i >= own + own * 7 % 13',
  'ORDER BY i ROWS BETWEEN i % 2 * 40 PRECEDING AND i % 2 * 40 - i % 3 FOLLOWING':
    'i BETWEEN own - own % 2 * 40 AND own + own % 2 * 40 - own % 3',
  'ORDER BY peer GROUPS BETWEEN i % 2 * 13 + 1 PRECEDING AND i % 2 * 14 FOLLOWING EXCLUDE GROUP':
    'peer BETWEEN own_peer - own % 2 * 13 - 1 AND own_peer + own % 2 * 14 AND peer <> own_peer',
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

test.each(Object.keys(FRAMES))(
  "an app's aggregate sees the rows in order, whether it merges or not: %s",
  async (frame) => {
    const [merged, unmerged] = await Promise.all(
      ['merged', 'unmerged'].map((name) => db.query(`SELECT ${name}(n) OVER (${frame}) AS hash FROM t ORDER BY i`)),
    );
    expect(merged.rows).toEqual(unmerged.rows);
  },
);

test.each([
  ['merged(i)', '2000', 30],
  ['merged(DISTINCT i)', '2000', 60],
  ['merged(i)', 'i * 7919 % 2000', 30],
  ['merged(DISTINCT i)', 'i * 7919 % 2000', 150],
  ['merged(i ORDER BY -i)', 'i % 2 * 2000', 150],
])('%s over %s preceding rows takes under %i steps a row', async (call, offset, limit) => {
  steps = 0;
  await db.query(`SELECT ${call} OVER (ORDER BY i ROWS ${offset} PRECEDING) FROM range(4000) r(i)`);
  expect(steps / 4000).toBeLessThan(limit);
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
