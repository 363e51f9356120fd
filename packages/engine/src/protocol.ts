/**
 * What the SDK and the engine say to each other. Types only, so the SDK can import it without the engine's code.
 *
 * 1. One engine serves one database. `open` is its first call and `close` its last.
 * 2. The SDK sends one call at a time on each connection, in the order made, and keeps the time limits. `cancel`,
 *    `refresh`, `usage`, the advisor's calls and `close` can arrive at any moment.
 * 3. A method fails by throwing a `DatabaseError` whose span is an offset into the text of the call.
 *    `Served` is the same object as the SDK sees it, with each outcome in an envelope.
 * 4. The buffers of a result are given away. None is a view of the engine's memory or is used in a later result.
 */
export interface Engine {
  /** Opens or creates the database. With no name it is in memory. */
  open(options: OpenOptions): Promise<void>;
  /** Stops all work, rolls back every transaction, and lets go of storage, locks and channels. */
  close(): Promise<void>;
  /** Needs no `open`. Engines that have the database open fail their pending and later calls. */
  deleteDatabase(name: string): Promise<void>;

  connect(): Promise<ConnectionId>;
  /** Rolls back the connection's transaction, and ends its streams and watches. */
  disconnect(connection: ConnectionId): Promise<void>;
  /**
   * Makes a running call fail with 57014, unless it has already committed, and ends a stream or a watch.
   * A request that is over is ignored.
   */
  cancel(request: RequestId): Promise<void>;

  /** Runs exactly one statement. */
  query(call: Call, query: Query): Promise<ResultSet>;
  /** Runs a script and stops at the first error. */
  exec(call: Call, script: string, maxRows?: number): Promise<ResultSet[]>;
  /** Binds a statement without running it. A prepared statement is its text, since plans are cached by text. */
  describe(call: Call, text: string): Promise<Description>;
  /** Runs a statement once for each set, all or nothing, and gives the row count of each run. */
  batch(call: Call, text: string, parameterSets: readonly (readonly Value[])[]): Promise<number[]>;

  /**
   * Starts a statement and gives its first batch. It keeps its snapshot and does no more work until `fetch`;
   * meanwhile the connection takes other calls. A stream ends with its last batch, an error or `cancel`.
   */
  stream(call: Call, query: Query, fetchSize: number): Promise<StreamBatch>;
  fetch(request: RequestId): Promise<StreamBatch>;

  /** Registers a live query, which lasts until `cancel`. It reads committed data, with the connection's settings. */
  watch(call: Call, query: Query): Promise<void>;
  /**
   * Runs a watched query: at once the first time, and afterwards as soon as a commit from any tab has changed
   * something that it read in its last run. After a failed run, any commit counts. Asking is what coalesces bursts.
   */
  refresh(request: RequestId): Promise<ResultSet>;

  import(
    call: Call,
    table: string,
    source: ImportSource,
    options: ImportSettings,
    onProgress?: (progress: Progress) => void,
  ): Promise<ImportResult>;
  export(call: Call, query: Query, options: ExportSettings): Promise<Blob>;
  backup(call: Call): Promise<Blob>;
  /** Replaces the whole database, or leaves it as it was. */
  restore(call: Call, backup: Blob): Promise<void>;
  usage(): Promise<Usage>;

  complete(connection: ConnectionId, text: string, cursor: number): Promise<Completions>;
  validate(connection: ConnectionId, text: string): Promise<Failure[]>;
  hover(connection: ConnectionId, text: string, cursor: number): Promise<Hover | null>;
}

/** Errors lose their class and code between threads, so they travel as data. */
export type Reply<T> = { readonly ok: true; readonly value: T } | { readonly ok: false; readonly failure: Failure };

export type Served = {
  readonly [Method in keyof Engine]: (
    ...parameters: Parameters<Engine[Method]>
  ) => Promise<Reply<Awaited<ReturnType<Engine[Method]>>>>;
};

export interface Failure {
  /** A SQLSTATE. */
  readonly code: string;
  readonly message: string;
  readonly hint?: string;
  readonly span?: { readonly start: number; readonly end: number };
}

export interface OpenOptions {
  readonly name?: string;
  /** Bytes. */
  readonly memoryLimit?: number;
}

export type ConnectionId = number;

/** Chosen by the SDK, so that it can cancel a call that has not answered. Unique within an engine. */
export type RequestId = number;

export interface Call {
  readonly connection: ConnectionId;
  readonly request: RequestId;
}

/** A Date is a TIMESTAMP in UTC. A string takes the type that its place in the statement asks for. */
export type Value = null | boolean | number | bigint | string | Date | Uint8Array;

export interface Query {
  readonly text: string;
  readonly parameters: readonly Value[];
  /** Rows past this many are dropped, with a warning. */
  readonly maxRows?: number;
}

export interface Column {
  readonly name: string;
  /** As written in SQL, such as `DECIMAL(15,2)`. */
  readonly type: string;
  readonly nullable: boolean;
}

export interface Description {
  readonly parameters: Column[];
  readonly columns: Column[];
}

export interface ResultSet {
  readonly columns: Column[];
  /** The rows, cut wherever it suits the engine. */
  readonly chunks: readonly Chunk[];
  /** Rows returned or changed. */
  readonly rowCount: number;
  readonly warnings: string[];
}

/** At most `fetchSize` rows. Only the last batch may be empty. */
export interface StreamBatch extends ResultSet {
  readonly done: boolean;
}

export interface Chunk {
  readonly length: number;
  readonly columns: readonly ColumnData[];
}

/** Arrays have exactly the chunk's rows. The value under a NULL is ignored. Several arrays may share a buffer. */
export type ColumnData = ColumnValues & {
  /** One byte a row, non-zero for NULL. Left out when there is no NULL. */
  readonly nulls?: Uint8Array;
};

export type ColumnValues =
  /** `integer` is TINYINT to INTEGER, and a column of untyped NULLs. A date counts days from 1970. */
  | { readonly kind: 'boolean' | 'integer' | 'date'; readonly values: Int32Array }
  /** REAL and DOUBLE. */
  | { readonly kind: 'double'; readonly values: Float64Array }
  /** Microseconds from midnight, or from 1970. */
  | { readonly kind: 'time' | 'timestamp'; readonly values: BigInt64Array }
  /** BIGINT, or HUGEINT when wide. A wide value takes two elements, the low half first. */
  | { readonly kind: 'bigint'; readonly values: BigInt64Array; readonly wide: boolean }
  | { readonly kind: 'decimal'; readonly values: BigInt64Array; readonly wide: boolean; readonly scale: number }
  /** Four elements a row: months, days, and the low and high halves of the microseconds. */
  | { readonly kind: 'interval'; readonly values: Int32Array }
  | ByteStrings;

/** Entry `i` is `bytes[offsets[i] .. offsets[i + 1]]`; text is UTF-8. Row `r` is entry `codes[r]`, or else entry `r`. */
export interface ByteStrings {
  readonly kind: 'text' | 'blob';
  readonly bytes: Uint8Array;
  readonly offsets: Int32Array;
  readonly codes?: Int32Array;
}

export type Format = 'csv' | 'json' | 'ndjson' | 'parquet' | 'arrow';

/** Gives the next piece of a stream, and `undefined` at its end. The stream is read no faster than this is called. */
export type PullBytes = () => Promise<Uint8Array | undefined>;

export type ImportSource = Blob | PullBytes | readonly object[];

/** Whatever is left out is detected. */
export interface ImportSettings {
  readonly format?: Format;
  readonly header?: boolean;
  readonly delimiter?: string;
  readonly encoding?: string;
  readonly dateFormat?: string;
  readonly decimalMark?: '.' | ',';
  /** SQL types by column name. */
  readonly types?: Record<string, string>;
  /** The default is `append`. */
  readonly ifExists?: 'append' | 'replace' | 'error';
  /** How many bad rows may be set aside before the import fails. */
  readonly errorMax?: number;
  /** A hint of the format, and a name for messages. The SDK takes it from a File or a URL. */
  readonly fileName?: string;
}

export interface Progress {
  /** Bytes of the source read so far. */
  readonly bytes: number;
  readonly rows: number;
}

export interface ImportResult {
  readonly rowCount: number;
  readonly columns: Column[];
  readonly rejected: { line: number; reason: string }[];
  readonly warnings: string[];
}

export interface ExportSettings {
  readonly format: Format;
  /** In CSV, puts an apostrophe before text that a spreadsheet would run as a formula. */
  readonly escapeFormulas?: boolean;
}

export interface Usage {
  /** Bytes of this database's pages. */
  readonly storedBytes: number;
  /** Bytes of the engine's memory that are in use. */
  readonly memoryBytes: number;
}

export interface Completions {
  /** The part of a word before the cursor that an item's `insert` takes the place of. */
  readonly replaced: string;
  readonly items: { label: string; insert: string; kind: string; detail?: string }[];
}

/** What a name in a text refers to. `start` and `end` are its offsets. */
export interface Hover {
  readonly start: number;
  readonly end: number;
  /** As for a completion. */
  readonly kind: string;
  /** Such as `['main', 'sales', 'city']`. */
  readonly name: string[];
  /** A column's type; or a table's columns or a function's signatures, one on each line. */
  readonly detail: string;
  /** What a function does. */
  readonly description?: string;
}

export interface EngineOptions {
  readonly functions?: readonly UserFunction[];
}

export type UserFunction = UserScalar | UserAggregate;

/** Arguments and results are the JavaScript values of a query without `exact`. */
interface UserSignature {
  readonly name: string;
  /** SQL types, such as `['VARCHAR', 'INTEGER']`. */
  readonly parameters: readonly string[];
  readonly returns: string;
}

/** A NULL argument gives NULL without a call. */
export interface UserScalar extends UserSignature {
  readonly kind: 'scalar';
  /** Set this when equal arguments can give different results, so that each row gets its own call. */
  readonly volatile?: boolean;
  evaluate(...values: Value[]): Value;
}

/** Rows with a NULL argument are skipped. */
export interface UserAggregate<State = unknown> extends UserSignature {
  readonly kind: 'aggregate';
  initial(): State;
  step(state: State, ...values: Value[]): State;
  /**
   * Adds the rows of `later`, which come after those of `state`. It may change `state`, but must neither change `later`
   * nor share any mutable part of it. Without it, a moving window frame starts over at every row.
   */
  merge?(state: State, later: State): State;
  finish(state: State): Value;
}
