import type { Cell, Row } from '../engines/engine.ts';

/** How a column's cells are compared: as text, as exact numbers, or within a relative tolerance. */
export type Precision = 'text' | 'exact' | number;

export function precisionOf(type: string): Precision {
  if (/^DOUBLE/i.test(type)) return 1e-9;
  if (/^(REAL|FLOAT)/i.test(type)) return 1e-6;
  return /^(DECIMAL|NUMERIC)|INT(EGER)?$/i.test(type) ? 'exact' : 'text';
}

export function sameCell(expected: Cell, actual: Cell, precision: Precision): boolean {
  if (expected === actual) return true;
  if (expected === null || actual === null || precision === 'text') return false;
  if (precision === 'exact') return withoutTrailingZeros(expected) === withoutTrailingZeros(actual);
  const [left, right] = [Number(expected), Number(actual)];
  // The floor is for sums that cancel, where one order of addition gives 0 and another 1e-17.
  return Math.abs(left - right) <= precision * Math.max(Math.abs(left), Math.abs(right), 1e-3);
}

export function sameRow(expected: Row, actual: Row, precisions: readonly Precision[]): boolean {
  return precisions.every((precision, column) => sameCell(expected[column], actual[column], precision));
}

function withoutTrailingZeros(decimal: string): string {
  return /^-?\d*\.\d+$/.test(decimal) ? decimal.replace(/\.?0*$/, '') : decimal;
}

/** The first of `rows` that has no partner of its own in `pool`. */
export function unmatchedRow(
  rows: readonly Row[],
  pool: readonly Row[],
  precisions: readonly Precision[],
): Row | undefined {
  const identical = bucket(pool, (row) => JSON.stringify(row));
  const inexact = rows.filter((row) => !identical.get(JSON.stringify(row))?.pop());
  const exactPart = (row: Row) => JSON.stringify(row.map((cell, column) => exactCell(cell, precisions[column])));
  const similar = bucket([...identical.values()].flat(), exactPart);
  return inexact.find((row) => {
    const candidates = similar.get(exactPart(row)) ?? [];
    const index = candidates.findIndex((candidate) => sameRow(candidate, row, precisions));
    if (index >= 0) candidates.splice(index, 1);
    return index < 0;
  });
}

function exactCell(cell: Cell, precision: Precision): Cell {
  if (cell === null || precision === 'text') return cell;
  return precision === 'exact' ? withoutTrailingZeros(cell) : '';
}

function bucket(rows: readonly Row[], keyOf: (row: Row) => string): Map<string, Row[]> {
  const buckets = new Map<string, Row[]>();
  for (const row of rows) {
    const key = keyOf(row);
    const known = buckets.get(key);
    if (known) known.push(row);
    else buckets.set(key, [row]);
  }
  return buckets;
}

export function showRow(row: Row): string {
  return `(${row.map((cell) => cell ?? 'NULL').join(' | ')})`;
}
