import type { Runtime } from '../../memory/runtime.ts';
import type { ExportSettings } from '../../protocol.ts';
import { formatter } from '../../types/format.ts';
import type { Value } from '../../types/value.ts';
import type { FileColumn, FileWriter } from '../file.ts';
import { joinRows, mapValues } from '../vectors.ts';

/** The empty string, which is not NULL, and whatever a reader that guesses the dialect could take for its syntax. */
const NEEDS_QUOTES = /^$|[",;|\t\r\n]|^[\s#]|\s$/;
/** How the text that a spreadsheet would run begins. */
const FORMULA = /^[\t\r\n]|^\s*[=+\-@＝＋－＠]/;

function quoted(text: string): string {
  return NEEDS_QUOTES.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

export function csvWriter(
  runtime: Runtime,
  columns: readonly FileColumn[],
  { escapeFormulas }: ExportSettings,
): FileWriter {
  const textField = (text: string): string => quoted(escapeFormulas && FORMULA.test(text) ? `'${text}` : text);
  const isText = columns.map(({ type }) => type.kind === 'varchar' || type.kind === 'blob');
  const formatters = columns.map(({ type }, column) => {
    const format = formatter(type);
    return isText[column] ? (value: Value) => textField(format(value)) : format;
  });
  // Bare delimiters are a blank row to a reader. Quotes make them a row, and are still NULL in a column that is not text.
  const nullRow = columns.map((_, column) => (column === isText.indexOf(false) ? '""' : '')).join(',');
  const parts: BlobPart[] = [`${columns.map(({ name }) => textField(name)).join(',')}\n`];
  return {
    mediaType: 'text/csv',
    write({ count, vectors }) {
      const fields = vectors.map((vector, column) => mapValues(runtime, vector, count, formatters[column], ''));
      const lines = joinRows(fields, ',').map((line) => (line.length < columns.length ? nullRow : line));
      parts.push(new Blob([`${lines.join('\n')}\n`]));
    },
    finish: () => parts,
  };
}
