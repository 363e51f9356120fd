import { count, isNumeric, valueText } from '@caraway/app-shared/format.ts';
import { useNotifier } from '../notices.tsx';
import type { Table } from '../query/session.ts';

interface CopyOptions {
  readonly withNames: boolean;
}

export function useCopy(): (table: Table, options: CopyOptions) => Promise<void> {
  const notifier = useNotifier();
  return async (table, options) => {
    try {
      await navigator.clipboard.writeText(tabSeparated(table, options));
      notifier.tell(`Copied ${count(table.rows.length, 'row')}`);
    } catch (error) {
      notifier.fail('The rows could not be copied', error);
    }
  };
}

/** Rows as a spreadsheet pastes them. NULL is an empty cell, and text stays text. */
export function tabSeparated({ columns, rows }: Table, { withNames }: CopyOptions): string {
  const isNumber = columns.map(({ type }) => isNumeric(type));
  const lines = rows.map((row) =>
    row
      .map((value, column) => {
        const text = value === null ? '' : valueText(value, columns[column].type);
        return isNumber[column] ? text : inert(text);
      })
      .join('\t'),
  );
  return (withNames ? [columns.map(({ name }) => inert(name)).join('\t'), ...lines] : lines).join('\n');
}

function inert(text: string): string {
  const safe = /^[\t\r\n]|^\s*[-=+@]/.test(text.normalize('NFKC')) ? `'${text}` : text;
  return /^"|[\t\r\n]/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
}
