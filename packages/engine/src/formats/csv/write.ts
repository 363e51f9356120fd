import type { Heap } from '../../memory/heap.ts';
import type { ExportSettings } from '../../protocol.ts';
import { formatter } from '../../types/format.ts';
import type { Value } from '../../types/value.ts';
import { rowsOf } from '../../vector/values.ts';
import type { FileColumn, FileWriter } from '../file.ts';

/** The empty string, which is not NULL, and whatever a reader that guesses the dialect could take for its syntax. */
const NEEDS_QUOTES = /^$|[",;|\t\r\n]|^[\s#]|\s$/;
/** How the text that a spreadsheet would run begins. */
const FORMULA = /^[\t\r\n]|^\s*[=+\-@＝＋－＠]/;

function quoted(text: string): string {
  return NEEDS_QUOTES.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

export function csvWriter(heap: Heap, columns: readonly FileColumn[], { escapeFormulas }: ExportSettings): FileWriter {
  const textField = (text: string): string => quoted(escapeFormulas && FORMULA.test(text) ? `'${text}` : text);
  const isText = columns.map(({ type }) => type.kind === 'varchar' || type.kind === 'blob');
  const formatters = columns.map(({ type }) => formatter(type));
  const field = (value: Value, column: number): string => {
    if (value === null) return '';
    return isText[column] ? textField(formatters[column](value)) : formatters[column](value);
  };
  // Bare delimiters are a blank row to a reader. Quotes make them a row, and are still NULL in a column that is not text.
  const nullRow = columns.map((_, column) => (column === isText.indexOf(false) ? '""' : '')).join(',');
  const line = (row: Value[]): string => (row.every((value) => value === null) ? nullRow : row.map(field).join(','));
  const parts: BlobPart[] = [`${columns.map(({ name }) => textField(name)).join(',')}\n`];
  return {
    mediaType: 'text/csv',
    write: (batch) => void parts.push(new Blob([`${rowsOf(heap, batch).map(line).join('\n')}\n`])),
    finish: () => parts,
  };
}
