/** Measures of how alike two texts are. As in DuckDB, they compare bytes. */
import { editDistance } from '@caraway/sql/spelling';
import { DatabaseError } from '../../errors.ts';
import { toBytes } from '../../vector/values.ts';
import { scalar } from '../define.ts';
import type { ScalarFunction } from '../function.ts';

type Measure = (a: Uint8Array, b: Uint8Array) => number;

/** Winkler's bonus is for texts that are already this alike, and for at most this long a prefix. */
const BONUS_THRESHOLD = 0.7;
const BONUS_PREFIX = 4;

/** Lowrance and Wagner's algorithm, in which two bytes that were swapped may have others inserted between them. */
const damerau: Measure = (a, b) => {
  const rows = [Array.from({ length: b.length + 1 }, (_, j) => j)];
  const lastRowOf = new Int32Array(256);
  for (let i = 1; i <= a.length; i++) {
    const [above, row] = [rows[i - 1], [i]];
    for (let j = 1, lastMatch = 0; j <= b.length; j++) {
      const [k, same] = [lastRowOf[b[j - 1]], a[i - 1] === b[j - 1]];
      row[j] = Math.min(above[j] + 1, row[j - 1] + 1, above[j - 1] + Number(!same));
      if (k > 0 && lastMatch > 0) row[j] = Math.min(row[j], rows[k - 1][lastMatch - 1] + i - k + j - lastMatch - 1);
      if (same) lastMatch = j;
    }
    lastRowOf[a[i - 1]] = i;
    rows.push(row);
  }
  return rows[a.length][b.length];
};

const hamming: Measure = (a, b) => {
  if (a.length === b.length && a.length > 0) return a.filter((byte, index) => byte !== b[index]).length;
  throw new DatabaseError('invalidParameter', 'hamming needs two texts of one length that are not empty');
};

const jaccard: Measure = (a, b) => {
  if (a.length === 0 || b.length === 0) throw new DatabaseError('invalidParameter', 'jaccard cannot take empty text');
  const either = new Set([...a, ...b]).size;
  return (new Set(a).size + new Set(b).size - either) / either;
};

const jaro: Measure = (a, b) => {
  const reach = Math.max((Math.max(a.length, b.length) >> 1) - 1, 0);
  const taken = new Uint8Array(b.length);
  const matched = a.filter((byte, i) => {
    let j = Math.max(i - reach, 0);
    while (j <= i + reach && (taken[j] || b[j] !== byte)) j++;
    return j <= i + reach && ++taken[j] > 0;
  });
  const count = matched.length;
  const swaps = b.filter((_, j) => taken[j]).filter((byte, index) => byte !== matched[index]).length >> 1;
  return count === 0 ? 0 : (count / a.length + count / b.length + (count - swaps) / count) / 3;
};

const jaroWinkler: Measure = (a, b) => {
  const similarity = jaro(a, b);
  let prefix = 0;
  while (prefix < Math.min(BONUS_PREFIX, a.length) && a[prefix] === b[prefix]) prefix++;
  return similarity > BONUS_THRESHOLD ? similarity + prefix * 0.1 * (1 - similarity) : similarity;
};

function measuring(
  name: string,
  type: 'BIGINT' | 'DOUBLE',
  description: string,
  result: string,
  measure: Measure,
): ScalarFunction {
  const convert = type === 'BIGINT' ? BigInt : Number;
  return scalar({
    name,
    signatures: [`VARCHAR, VARCHAR → ${type}`],
    description,
    example: [`${name.split(',')[0]}('seed', 'sede')`, result],
    apply: (a: string, b: string) => convert(measure(toBytes(a), toBytes(b))),
  });
}

export const SIMILARITY_FUNCTIONS = [
  measuring(
    'levenshtein, editdist3',
    'BIGINT',
    'How many bytes must be inserted, deleted or replaced to turn one text into the other.',
    '2',
    (a, b) => editDistance(a, b, false),
  ),
  measuring('damerau_levenshtein', 'BIGINT', 'Like `levenshtein`, but a swap of neighbours counts once.', '1', damerau),
  measuring('hamming, mismatches', 'BIGINT', 'The number of positions at which the bytes differ.', '2', hamming),
  measuring('jaccard', 'DOUBLE', 'The share of the different bytes that both texts have.', '1.0', jaccard),
  measuring('jaro_similarity', 'DOUBLE', 'The Jaro similarity, from 0 to 1.', '0.9166666666666666', jaro),
  measuring(
    'jaro_winkler_similarity',
    'DOUBLE',
    'The Jaro similarity, raised for a common prefix.',
    '0.9333333333333333',
    jaroWinkler,
  ),
];
