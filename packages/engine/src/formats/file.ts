/** What the readers and writers of every file format have in common. */
import { DatabaseError } from '../errors.ts';
import type { Runtime } from '../memory/runtime.ts';
import type { Format, Progress } from '../protocol.ts';
import type { SqlType } from '../types/type.ts';
import type { Batch } from '../vector/vector.ts';

const FORMATS: readonly Format[] = ['csv', 'json', 'ndjson', 'parquet', 'arrow'];

export function checkFormat(format: Format): void {
  if (!FORMATS.includes(format)) {
    throw new DatabaseError('notSupported', `The format "${format}" is not supported`, {
      hint: `The formats are ${FORMATS.join(', ')}. TSV is read as csv.`,
    });
  }
}

export interface FileColumn {
  readonly name: string;
  readonly type: SqlType;
}

/** Rows of a file in plain formats. */
export interface FileBatch extends Batch {
  /** The line on which a row starts, from 1. In a format without lines, the row's number. */
  line(row: number): number;
}

/** What the number of a row is called in messages. */
export type RowUnit = 'Line' | 'Row';

export interface RejectedRow {
  readonly line: number;
  readonly reason: string;
}

/** Where an import's rows go. */
export interface ImportTarget {
  readonly runtime: Runtime;
  /** The columns of the table that is appended to. Without them, names and types come from the file. */
  readonly existing?: readonly FileColumn[];
  /** Types that the user chose, by column name. */
  readonly types?: ReadonlyMap<string, SqlType>;
  /** Called between pieces of work. It may give way to other tasks, or throw to cancel. */
  pause(): Promise<void> | undefined;
  onProgress?(progress: Progress): void;
  /**
   * Stores the rows, or stores nothing and passes on what `batches` throws. When a guessed type proves too narrow, that
   * happens, and it is called again with wider columns. Returns the rows that it set aside for breaking a constraint.
   */
  load(columns: readonly FileColumn[], batches: AsyncIterable<FileBatch>, unit: RowUnit): Promise<RejectedRow[]>;
}

export interface ImportReport {
  readonly rejected: RejectedRow[];
  readonly warnings: string[];
}

/** Builds a file from batches in plain formats, none of them empty. */
export interface FileWriter {
  readonly mediaType: string;
  write(batch: Batch): void;
  finish(): BlobPart[];
}
