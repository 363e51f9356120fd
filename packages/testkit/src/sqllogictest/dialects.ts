import { createHash } from 'node:crypto';
import { precisionOf, sameRow, unmatchedRow } from '../compare/cells.ts';
import type { Cell, Table } from '../engines/engine.ts';
import type { QueryRecord } from './parse.ts';

/** The conventions of one family of sqllogictest files. */
export interface Dialect {
  /** The lines that belong under `----` for an answer. */
  render(record: QueryRecord, answer: Table): string[];
  matches(record: QueryRecord, answer: Table): boolean;
}

const escapes: Record<string, string> = { '\t': '\\t', '\n': '\\n', '\r': '\\r' };

function nativeText(cell: Cell): string {
  if (cell === '') return '(empty)';
  return cell?.replace(/[\t\n\r]/g, (character) => escapes[character]) ?? 'NULL';
}

/** This project's files: a row per line with tabs between values, decimals exact and doubles within a tolerance. */
export const nativeDialect: Dialect = {
  render(record, answer) {
    const lines = answer.rows.map((row) => row.map(nativeText).join('\t'));
    return record.mode === 'rowsort' ? lines.sort() : lines;
  },
  matches(record, answer) {
    const lines = record.expected ?? [];
    if (record.mode === 'contains') {
      const text = answer.rows.map((row) => row.join('\t')).join('\n');
      return lines.every((line) => (line.startsWith('!') ? !text.includes(line.slice(1)) : text.includes(line)));
    }
    const expected = lines.map((line) => line.split('\t'));
    if (expected.length !== answer.rows.length || expected.some((row) => row.length !== record.types.length)) {
      return false;
    }
    const actual = answer.rows.map((row) => row.map(nativeText));
    // A decimal is compared as text here, so that its scale is tested too.
    const precisions = answer.columns.map(({ type }) => precisionOf(type)).map((p) => (p === 'exact' ? 'text' : p));
    return record.mode === 'nosort'
      ? expected.every((row, index) => sameRow(row, actual[index], precisions))
      : !unmatchedRow(actual, expected, precisions);
  },
};

function sqliteText(cell: Cell, type: string): string {
  if (cell === null) return 'NULL';
  if (type === 'T') return cell === '' ? '(empty)' : cell.replace(/[^ -~]/g, '@');
  if (type === 'I' && /^-?\d+$/.test(cell)) return cell;
  const number = cell === 'true' ? 1 : Number.parseFloat(cell) || 0;
  return type === 'R' ? number.toFixed(3) : String(Math.trunc(number));
}

function sqliteLines(record: QueryRecord, answer: Table): string[] {
  const rows = answer.rows.map((row) => row.map((cell, column) => sqliteText(cell, record.types[column])).join('\n'));
  if (record.mode === 'rowsort') rows.sort();
  const values = rows.flatMap((row) => row.split('\n'));
  if (record.mode === 'valuesort') values.sort();
  if (!/^\d+ values hashing to /.test(record.expected?.[0] ?? '')) return values;
  const digest = createHash('md5').update(values.map((value) => `${value}\n`).join(''));
  return [`${values.length} values hashing to ${digest.digest('hex')}`];
}

/** SQLite's corpus: a value per line or a hash of them all, each converted to its column's type letter. */
export const sqliteDialect: Dialect = {
  render: sqliteLines,
  matches: (record, answer) => sqliteLines(record, answer).join('\n') === (record.expected ?? []).join('\n'),
};
