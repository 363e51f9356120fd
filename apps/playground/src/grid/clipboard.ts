import { cellText, isNumeric } from '@caraway/app-shared/format.ts';
import type { Table } from '../query/session.ts';

/** Rows as a spreadsheet pastes them. NULL is an empty cell, and text stays text. */
export function tabSeparated({ columns, rows }: Table, { withNames }: { withNames: boolean }): string {
  const isNumber = columns.map(({ type }) => isNumeric(type));
  const lines = rows.map((row) =>
    row.map((value, column) => (value === null ? '' : isNumber[column] ? value : inert(cellText(value)))).join('\t'),
  );
  return (withNames ? [columns.map(({ name }) => inert(name)).join('\t'), ...lines] : lines).join('\n');
}

function inert(text: string): string {
  const safe = /^[\t\r\n]|^\s*[-=+@]/.test(text.normalize('NFKC')) ? `'${text}` : text;
  return /^"|[\t\r\n]/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
}
