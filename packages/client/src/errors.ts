import type { Failure } from '@caraway/engine/protocol';

/** `start` and `end` are offsets from 0, and `end` is exclusive. `line` and `column` count from 1. */
export interface Position {
  start: number;
  end: number;
  line: number;
  column: number;
}

/** The SQLSTATEs that the SDK reports by itself. */
export const sqlState = {
  cannotStart: '08001',
  closed: '08003',
  workerLost: '08006',
  notSupported: '0A000',
  invalidArgument: '22023',
  activeTransaction: '25001',
  noTransaction: '25P01',
  closedStatement: '26000',
  undefinedColumn: '42703',
  lockTimeout: '55P03',
  cancelled: '57014',
  io: '58030',
} as const;

export class CarawayError extends Error {
  override readonly name = 'CarawayError';
  /** A PostgreSQL SQLSTATE, such as `42601` for a syntax error. */
  readonly code: string;
  readonly position?: Position;
  readonly hint?: string;

  constructor(code: string, message: string, details: { position?: Position; hint?: string; cause?: unknown } = {}) {
    super(message, details);
    this.code = code;
    this.position = details.position;
    this.hint = details.hint;
  }
}

export function invalidArgument(message: string, hint?: string): CarawayError {
  return new CarawayError(sqlState.invalidArgument, message, { hint });
}

export function locate(text: string, { start, end }: { start: number; end: number }): Position {
  const lines = text.slice(0, start).split(/\r\n?|\n/);
  return { start, end, line: lines.length, column: (lines.at(-1) ?? '').length + 1 };
}

export function fromFailure({ code, message, hint, span }: Failure, text?: string): CarawayError {
  return new CarawayError(code, message, {
    hint,
    position: span && text !== undefined ? locate(text, span) : undefined,
  });
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** A fault in an app's listener is the app's to see, and no reason to stop the work that it listens to. */
export function notify<T>(listener: (event: T) => void, event: T): void {
  try {
    listener(event);
  } catch (error) {
    (globalThis.reportError ?? console.error)(error);
  }
}
