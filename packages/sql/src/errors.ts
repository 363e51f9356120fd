import type { Span } from './tree/common.ts';

const sqlState = { syntax: '42601', tooComplex: '54001', notSupported: '0A000' } as const;

/** Text that is not SQL, is past a limit, or uses syntax that the tree or a dialect cannot hold. */
export class SqlError extends Error {
  override readonly name = 'SqlError';
  /** PostgreSQL's SQLSTATE. */
  readonly code: string;

  constructor(
    readonly condition: keyof typeof sqlState,
    message: string,
    readonly span: Span,
    readonly hint?: string,
  ) {
    super(message);
    this.code = sqlState[condition];
  }
}

/** A span with the line and column of its start, both from 1. Columns count UTF-16 code units, as offsets do. */
export interface Position extends Span {
  readonly line: number;
  readonly column: number;
}

export function positionOf(text: string, { start, end }: Span): Position {
  const lines = text.slice(0, start).split(/\r\n?|\n/);
  return { start, end, line: lines.length, column: (lines.at(-1)?.length ?? 0) + 1 };
}
