import { DatabaseError } from '../errors.ts';
import type { Arena } from '../memory/arena.ts';
import type { ImportSettings } from '../protocol.ts';
import type { FileBatch, FileColumn, ImportReport, ImportTarget, RejectedRow, RowUnit } from './file.ts';
import type { ByteSource } from './input/byte-source.ts';

/** A row that cannot be imported. The error's message is the reason, without the line. */
export interface BadRow {
  readonly line: number;
  readonly error: DatabaseError;
}

/** Text from a file, short enough for a message. */
export function excerpt(text: string): string {
  return `'${text.length > 60 ? `${text.slice(0, 60)}…` : text}'`;
}

/** One import: what was asked for, and what there is to report. */
export class ImportJob {
  unit: RowUnit = 'Line';
  private readonly warnings = new Map<string, string>();
  private readonly rejected: RejectedRow[] = [];
  private rows = 0;

  constructor(
    readonly arena: Arena,
    readonly settings: ImportSettings,
    readonly target: ImportTarget,
    /** Absent when the rows are objects. */
    readonly bytes?: ByteSource,
  ) {}

  /** Of the warnings on one topic, the last is kept. */
  warn(message: string, topic = message): void {
    this.warnings.set(topic, message);
  }

  /** Hands the rows to the target. Those that break its constraints count towards `errorMax` too. */
  async load(columns: readonly FileColumn[], batches: AsyncIterable<FileBatch>): Promise<void> {
    const broken = await this.target.load(columns, batches, this.unit);
    this.reject(broken.map(({ line, reason }) => ({ line, error: new DatabaseError('dataException', reason) })));
  }

  /** Sets rows aside, or fails on the first that is one too many. */
  reject(rows: readonly BadRow[]): void {
    const { errorMax = 0 } = this.settings;
    for (const row of rows.toSorted((a, b) => a.line - b.line)) {
      if (this.rejected.length >= errorMax) throw this.failure(row, errorMax);
      this.rejected.push({ line: row.line, reason: row.error.message });
    }
  }

  failure({ line, error }: BadRow, tolerated = 0): DatabaseError {
    const earlier = tolerated > 0 ? ` (after the ${tolerated} bad rows that errorMax allows)` : '';
    return new DatabaseError(error.condition, `${this.unit} ${line}: ${error.message}${earlier}`, { hint: error.hint });
  }

  /** Counts rows that were read, and gives other work its turn. */
  advance(rows: number): Promise<void> | undefined {
    this.rows += rows;
    this.target.onProgress?.({ bytes: this.bytes?.bytesRead ?? 0, rows: this.rows });
    return this.target.pause();
  }

  /** Forgets the rows of one reading of the file, before another. */
  restart(): void {
    this.rejected.length = 0;
    this.rows = 0;
  }

  report(): ImportReport {
    const { length } = this.rejected;
    if (length > 0) this.warn(`${length} ${length === 1 ? 'row was' : 'rows were'} rejected`);
    return { rejected: this.rejected.toSorted((a, b) => a.line - b.line), warnings: [...this.warnings.values()] };
  }
}
