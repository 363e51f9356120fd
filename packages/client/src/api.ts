/// <reference lib="esnext.disposable" preserve="true" />
import type {
  Column,
  Completions,
  ExportSettings,
  Hover,
  ImportResult,
  ImportSettings,
  Usage,
  Value,
} from '@caraway/engine/protocol';
import type { CarawayError, Position } from './errors.ts';
import type { Fragment } from './fragment.ts';

export type { Column, Completions, Format, Hover, ImportResult, Value } from '@caraway/engine/protocol';

export interface OpenOptions {
  /** Bytes that the engine may use. Larger work spills to storage. */
  memoryLimit?: number;
  /** A worker whose entry calls `serve` from `caraway/worker`. The database owns it, and ends it on `close`. */
  worker?: WorkerLike;
}

/** A Worker, or a MessagePort whose other end is served. */
export interface WorkerLike extends EventTarget {
  postMessage(message: unknown): void;
  terminate?(): void;
  close?(): void;
}

export type DefaultRow = Record<string, Value>;

/** Calls on one connection run in the order made. */
export interface Connection extends AsyncDisposable {
  /**
   * Runs one statement.
   * @example
   * const { rows } = await db.query('SELECT city FROM sales WHERE year = ?', [2026]);
   */
  query<Row = DefaultRow>(text: QueryText, params?: Params, options?: QueryOptions): Promise<Result<Row>>;
  /** Runs a script, and stops at the first error. */
  exec<Row = DefaultRow>(script: string, options?: QueryOptions): Promise<Result<Row>[]>;
  /** Gives a query's rows in batches. It starts when it is first read, and runs no faster than it is read. */
  stream<Row = DefaultRow>(text: QueryText, params?: Params, options?: QueryOptions): AsyncIterable<Result<Row>>;
  prepare(text: string): Promise<Statement>;
  /**
   * Commits when `work` returns and rolls back when it throws. Other calls on this connection wait for that,
   * so `work` must make its own through `tx`.
   */
  transaction<T>(work: (tx: Connection) => Promise<T>): Promise<T>;
  /** Loads a file into a table, which is created if need be. It loads everything or nothing. */
  import(table: string, source: Source, options?: ImportOptions): Promise<ImportResult>;
  export(text: QueryText, options: ExportOptions): Promise<Blob>;
  /** Calls `onResult` now, and after each commit, from any tab, to what the query reads. Returns `stop`. */
  live<Row = DefaultRow>(
    text: QueryText,
    params: Params | undefined,
    onResult: (result: Result<Row>) => void,
    options?: LiveOptions,
  ): () => void;
  /** Waits for the calls already made, then rolls back an open transaction. */
  close(): Promise<void>;
}

export interface Database extends Connection {
  /** Opens a connection with its own transaction and settings. */
  connect(): Promise<Connection>;
  readonly advisor: Advisor;
  backup(options?: StopOptions): Promise<Blob>;
  /** Replaces the whole database, or leaves it as it was. */
  restore(backup: Blob, options?: StopOptions): Promise<void>;
  storage(): Promise<StorageReport>;
  /** Asks the browser not to evict this site's storage, and tells whether it agreed. */
  persist(): Promise<boolean>;
}

export interface Statement extends AsyncDisposable {
  readonly parameters: Column[];
  readonly columns: Column[];
  query<Row = DefaultRow>(params?: Params, options?: QueryOptions): Promise<Result<Row>>;
  stream<Row = DefaultRow>(params?: Params, options?: QueryOptions): AsyncIterable<Result<Row>>;
  /** Runs once for each set, all or nothing, and gives the row count of each run. */
  batch(paramSets: readonly Params[], options?: StopOptions): Promise<number[]>;
  close(): Promise<void>;
}

export type QueryText = string | Fragment;
export type Params = readonly unknown[];

/** Either one stops running and queued work with 57014. */
export interface StopOptions {
  signal?: AbortSignal;
  /** Milliseconds from the call, waiting included. 0 is no limit. */
  timeout?: number;
}

export interface ResultOptions {
  /** `none` leaves `rows` empty, for a caller that only reads `column`. */
  rowMode?: 'object' | 'array' | 'none';
  /** Gives BIGINT as bigint, and DECIMAL and TIMESTAMP as strings. */
  exact?: boolean;
  /** Drops the rows past this many, with a warning. 0 is no limit. */
  maxRows?: number;
  /** Cuts text to this many characters and a BLOB to this many bytes, with a warning. 0 is no limit. */
  maxFieldSize?: number;
}

export interface QueryOptions extends StopOptions, ResultOptions {
  /** The most rows in one batch of a stream. */
  fetchSize?: number;
}

export interface LiveOptions extends ResultOptions {
  /** Does what `stop` does. */
  signal?: AbortSignal;
  /** Hears of a failed run, which is otherwise logged. The query runs again after the next commit. */
  onError?: (error: CarawayError) => void;
}

export interface Result<Row = DefaultRow> {
  rows: Row[];
  columns: Column[];
  /** Rows returned or changed. */
  rowCount: number;
  warnings: string[];
  /** One column, by name or by position from 0. */
  column(column: string | number): ColumnArray;
}

export interface ColumnArray {
  /** A typed array for numbers, booleans, dates (days) and timestamps (milliseconds), with 0 for NULL. */
  values: Uint8Array | Int32Array | Float64Array | BigInt64Array | Value[];
  /** 1 for each NULL. Left out when there is none. */
  nulls?: Uint8Array;
}

export type Source = Blob | Response | URL | ReadableStream<Uint8Array> | Uint8Array | ArrayBuffer | readonly object[];

export interface ImportOptions extends Writable<ImportSettings>, StopOptions {
  onProgress?: (progress: { bytes: number; total?: number; rows: number }) => void;
}

export interface ExportOptions extends Writable<ExportSettings>, StopOptions {}

type Writable<T> = { -readonly [Key in keyof T]: T[Key] };

/** Cursors are offsets from 0. These calls do not wait for the connection's other work. */
export interface Advisor {
  complete(text: string, cursor: number): Promise<Completions>;
  /** Empty when the text is valid. */
  validate(text: string): Promise<Diagnostic[]>;
  /** What the name at the cursor refers to, such as `['main', 'sales', 'city']`. */
  qualifiedName(text: string, cursor: number): Promise<string[] | null>;
  /** The same, with its type or signatures and where the name is. */
  hover(text: string, cursor: number): Promise<Hover | null>;
}

export interface Diagnostic {
  message: string;
  code: string;
  position: Position;
  hint?: string;
}

export interface StorageReport extends Usage {
  /** The browser's estimate of the bytes that the whole site uses, and may use. */
  readonly usage?: number;
  readonly quota?: number;
  /** Whether the browser has agreed not to evict the site's storage. */
  readonly persisted: boolean;
}
