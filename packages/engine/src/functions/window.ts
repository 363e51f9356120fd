import { described } from './define.ts';
import type { Signature, WindowFunction } from './function.ts';
import { signature } from './signature.ts';

function windowFunction(
  name: string,
  only: string | Signature,
  description: string,
  call: string,
  result: string,
): WindowFunction {
  return {
    kind: 'window',
    ...described({ name, signatures: [only], description, example: [`${call} OVER (ORDER BY x)`, result] }),
  };
}

/** The default is cast to the value's type, whatever its own. */
const NEIGHBOUR = signature('ANY, BIGINT?, ANY? → ANY', ({ parameters, result }) => ({
  parameters: parameters.map((type, index) => (index === 2 ? result : type)),
  result,
}));

export const WINDOW_FUNCTIONS = [
  windowFunction(
    'row_number',
    '→ BIGINT',
    'The position of the row in its partition, from 1.',
    'row_number()',
    '1, 2, 3, 4',
  ),
  windowFunction(
    'rank',
    '→ BIGINT',
    'The position of the first row that is equal in the order.',
    'rank()',
    '1, 2, 2, 4',
  ),
  windowFunction('dense_rank, rank_dense', '→ BIGINT', 'The rank, without gaps.', 'dense_rank()', '1, 2, 2, 3'),
  windowFunction(
    'percent_rank',
    '→ DOUBLE',
    '(rank − 1) / (rows − 1).',
    'percent_rank()',
    '0.0, 0.3333333333333333, 0.3333333333333333, 1.0',
  ),
  windowFunction(
    'cume_dist',
    '→ DOUBLE',
    'The share of rows that come before this one or equal it.',
    'cume_dist()',
    '0.25, 0.75, 0.75, 1.0',
  ),
  windowFunction(
    'ntile',
    'BIGINT → BIGINT',
    'Which of that many nearly equal groups the row is in.',
    'ntile(2)',
    '1, 1, 2, 2',
  ),
  windowFunction('lag', NEIGHBOUR, 'The value one or more rows earlier, or a default.', 'lag(x, 1, 0)', '0, 1, 2, 2'),
  windowFunction('lead', NEIGHBOUR, 'The value one or more rows later, or a default.', 'lead(x)', '2, 2, 7, NULL'),
  windowFunction(
    'first_value',
    'ANY → ANY',
    'The value in the first row of the frame.',
    'first_value(x)',
    '1, 1, 1, 1',
  ),
  windowFunction('last_value', 'ANY → ANY', 'The value in the last row of the frame.', 'last_value(x)', '1, 2, 2, 7'),
  windowFunction(
    'nth_value',
    'ANY, BIGINT → ANY',
    'The value in that row of the frame, from 1.',
    'nth_value(x, 2)',
    'NULL, 2, 2, 2',
  ),
];
