import { type Format, sql } from '@caraway/client';
import type { Answer, Session, Table } from '../query/session.ts';
import { inScratchDatabase } from '../scratch.ts';

const batchRows = 20_000;

/**
 * Exports the rows that are shown, since running the statement again could give others, or write again. Only a query
 * that was cut short is run again, to get all of it.
 */
export async function exportAnswer(answer: Answer, session: Session, format: Format): Promise<Blob> {
  if (!answer.isCut) return exportTable(answer, format);
  return (await session.connection()).export(answer.text, { format, escapeFormulas: true });
}

export function exportTable({ columns, rows }: Table, format: Format): Promise<Blob> {
  // A result's names may repeat, so the columns go by number until they are written.
  const definitions = columns.map(({ type }, index) => `"${index}" ${type}`);
  const items = columns.map(({ name }, index) => sql`${sql.identifier(String(index))} AS ${sql.identifier(name)}`);
  return inScratchDatabase(async (scratch) => {
    await scratch.query(`CREATE TABLE shown (${definitions.join(', ')})`);
    for (let start = 0; start < rows.length; start += batchRows) {
      await scratch.import(
        'shown',
        rows.slice(start, start + batchRows).map((row) => ({ ...row })),
      );
    }
    return scratch.export(sql`SELECT ${sql.join(items)} FROM shown ORDER BY shown.rowid`, {
      format,
      escapeFormulas: true,
    });
  });
}
