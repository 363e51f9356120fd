import type { Engine, Row, Table } from '../engines/engine.ts';
import { type Precision, precisionOf, sameCell, sameRow, showRow, unmatchedRow } from './cells.ts';
import { orderingOf } from './ordering.ts';

export type Oracle = Pick<Engine, 'query'>;

/**
 * Says how `actual` fails to be a right answer to `query`, or nothing if it is one. Rows that ORDER BY leaves tied may
 * come in any order. Where LIMIT cuts through a tie, the oracle is asked which other rows could have been chosen.
 */
export async function findDifference(
  query: string,
  expected: Table,
  actual: Table,
  oracle: Oracle,
): Promise<string | undefined> {
  if (expected.columns.length !== actual.columns.length) {
    return `expected ${expected.columns.length} columns, got ${actual.columns.length}`;
  }
  const precisions = expected.columns.map(({ type }) => precisionOf(type));
  if (expected.rows.length !== actual.rows.length) return describeCounts(expected.rows, actual.rows, precisions);
  const first = expected.rows.findIndex((row, index) => !sameRow(row, actual.rows[index], precisions));
  if (first < 0) return undefined;

  const atRow = (index: number) =>
    `row ${index + 1}: expected ${showRow(expected.rows[index])}, got ${showRow(actual.rows[index])}`;
  const { keys, unlimited } = orderingOf(
    query,
    expected.columns.map(({ name }) => name),
  );
  if (keys === 'hidden') return atRow(first);
  const misplaced = expected.rows.findIndex((row, index) =>
    keys.some((key) => !sameCell(row[key], actual.rows[index][key], precisions[key])),
  );
  if (misplaced >= 0) return atRow(misplaced);

  const extra = unmatchedRow(actual.rows, expected.rows, precisions);
  if (!extra) return undefined;
  if (unlimited && !unmatchedRow(actual.rows, (await oracle.query(unlimited)).rows, precisions)) return undefined;
  return `missing ${showRow(unmatchedRow(expected.rows, actual.rows, precisions) ?? [])}, extra ${showRow(extra)}`;
}

function describeCounts(expected: readonly Row[], actual: readonly Row[], precisions: readonly Precision[]): string {
  const missing = unmatchedRow(expected, actual, precisions);
  const extra = unmatchedRow(actual, expected, precisions);
  const examples = [missing && `missing ${showRow(missing)}`, extra && `extra ${showRow(extra)}`].filter(Boolean);
  return `expected ${expected.length} rows, got ${actual.length}: ${examples.join(', ')}`;
}

/** Runs a query on both engines, and says how the subject's answer is wrong, if it is. */
export async function compareEngines(query: string, subject: Oracle, oracle: Oracle): Promise<string | undefined> {
  return findDifference(query, await oracle.query(query), await subject.query(query), oracle);
}
