import type { ImportOptions, ImportResult, Value } from '@caraway/client';
import { inScratchDatabase } from '../scratch.ts';
import { fileHead } from './file-head.ts';

/** What the user has corrected. The rest is detected. */
export type Corrections = Pick<
  ImportOptions,
  'header' | 'delimiter' | 'encoding' | 'dateFormat' | 'decimalMark' | 'types'
>;

export interface Preview extends ImportResult {
  readonly rows: Value[][];
  /** Whether only the start of the file was read. */
  readonly isPartial: boolean;
}

export const mostBadRows = 10_000;
const shownRows = 30;

/** Imports the file, or its start, into a scratch database, so the preview is what the real import would do. */
export async function previewFile(file: File, corrections: Corrections, signal: AbortSignal): Promise<Preview> {
  const head = await fileHead(file);
  return inScratchDatabase(async (scratch) => {
    const options = { ...corrections, fileName: file.name, errorMax: mostBadRows, signal };
    const result = await scratch.import('preview', head ?? file, options);
    const { rows } = await scratch.query<Value[]>('SELECT * FROM preview LIMIT ?', [shownRows], {
      rowMode: 'array',
      exact: true,
      maxFieldSize: 200,
    });
    return { ...result, rows, isPartial: head !== undefined };
  });
}
