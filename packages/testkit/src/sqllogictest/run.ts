import { describeError, type Engine, errorCode, type Table } from '../engines/engine.ts';
import { type Dialect, nativeDialect } from './dialects.ts';
import { parseRecords, type QueryRecord, type TestRecord } from './parse.ts';

type Runnable = Exclude<TestRecord, { kind: 'halt' }>;

export interface Failure {
  readonly line: number;
  readonly sql: string;
  readonly reason: string;
  /** The engine answered and was wrong, which is worse than an error. */
  readonly wrongAnswer: boolean;
}

type Fault = Pick<Failure, 'reason' | 'wrongAnswer'>;

/** The records that apply to the engine called `name`, up to the first `halt` that does. */
export function recordsFor(text: string, name: string): Runnable[] {
  const runnable: Runnable[] = [];
  for (const record of parseRecords(text)) {
    if (record.skipIf.includes(name) || record.onlyIf.some((only) => only !== name)) continue;
    if (record.kind === 'halt') break;
    runnable.push(record);
  }
  return runnable;
}

/** Runs records, carrying on after a failure. */
export async function runRecords(records: readonly Runnable[], engine: Engine, dialect: Dialect): Promise<Failure[]> {
  const failures: Failure[] = [];
  for (const record of records) {
    const fault = await attempt(record, engine, dialect);
    if (fault) failures.push({ line: record.line, sql: record.sql, ...fault });
  }
  return failures;
}

/** Runs the text of one of this project's files. */
export async function runTestFile(text: string, engine: Engine): Promise<{ total: number; failures: Failure[] }> {
  const records = recordsFor(text, engine.name);
  return { total: records.length, failures: await runRecords(records, engine, nativeDialect) };
}

async function attempt(record: Runnable, engine: Engine, dialect: Dialect): Promise<Fault | undefined> {
  try {
    const reason =
      record.kind === 'query'
        ? checkAnswer(record, await engine.query(record.sql), dialect)
        : checkSuccess(record, await engine.execute(record.sql));
    return reason ? { reason, wrongAnswer: true } : undefined;
  } catch (error) {
    if (record.kind !== 'error') return { reason: describeError(error), wrongAnswer: false };
    // The oracle has no SQLSTATEs and words its messages differently: it only has to fail.
    if (engine.name === 'duckdb' || isExpectedError(record, error)) return undefined;
    const expected = [record.code, record.message].filter(Boolean).join(' ');
    return { reason: `expected the error ${expected}, got ${describeError(error)}`, wrongAnswer: false };
  }
}

function isExpectedError(record: { code?: string; message?: string }, error: unknown): boolean {
  const rightCode = record.code ? errorCode(error) === record.code : errorCode(error) !== 'XX000';
  return rightCode && error instanceof Error && error.message.includes(record.message ?? '');
}

function checkSuccess(record: Exclude<Runnable, QueryRecord>, changed: number): string | undefined {
  if (record.kind === 'error') return `expected the error ${record.code ?? ''}, but it succeeded`;
  if (record.count === undefined || record.count === changed) return undefined;
  return `expected ${record.count} changed rows, got ${changed}`;
}

function checkAnswer(record: QueryRecord, answer: Table, dialect: Dialect): string | undefined {
  if (answer.columns.length !== record.types.length) {
    return `expected ${record.types.length} columns, got ${answer.columns.length}`;
  }
  if (dialect.matches(record, answer)) return undefined;
  return `expected${excerpt(record.expected ?? [])}\nbut got${excerpt(dialect.render(record, answer))}`;
}

function excerpt(lines: readonly string[]): string {
  if (lines.length === 0) return ' no rows';
  const shown = lines.length > 30 ? [...lines.slice(0, 30), `and ${lines.length - 30} more`] : lines;
  return shown.map((line) => `\n  ${line}`).join('');
}

export function describeFailure(file: string, { line, sql, reason }: Failure): string {
  return `${file}:${line}\n${sql}\n${reason}`;
}
