/** A value in the text form that both engines are brought to, or null. */
export type Cell = string | null;
export type Row = readonly Cell[];

export interface TableColumn {
  readonly name: string;
  readonly type: string;
}

export interface Table {
  readonly columns: readonly TableColumn[];
  readonly rows: readonly Row[];
}

export interface DelimitedFile {
  readonly path: string;
  readonly delimiter: string;
  readonly header: boolean;
}

/** One connection to a database under test, or to its oracle. */
export interface Engine {
  readonly name: 'caraway' | 'duckdb';
  query(text: string): Promise<Table>;
  /** Runs a script, and gives the number of rows that its last statement changed. */
  execute(script: string): Promise<number>;
  /** Appends a file, plain or gzipped, to a table that exists. */
  load(table: string, file: DelimitedFile): Promise<void>;
  close(): Promise<void>;
}

/** Converts a value in the SDK's exact form. Blobs and special numbers are spelled as DuckDB prints them. */
export function toCell(value: unknown): Cell {
  if (value === null || value === undefined) return null;
  if (value instanceof Uint8Array) return Array.from(value, byteText).join('');
  if (typeof value === 'number' && !Number.isFinite(value)) {
    return Number.isNaN(value) ? 'nan' : value > 0 ? 'inf' : '-inf';
  }
  return String(value);
}

function byteText(byte: number): string {
  const character = String.fromCharCode(byte);
  const printable = byte >= 32 && byte <= 126 && !`\\'"`.includes(character);
  return printable ? character : `\\x${byte.toString(16).toUpperCase().padStart(2, '0')}`;
}

export function toTable(result: { columns: readonly TableColumn[]; rows: readonly (readonly unknown[])[] }): Table {
  return {
    columns: result.columns.map(({ name, type }) => ({ name, type })),
    rows: result.rows.map((row) => row.map(toCell)),
  };
}

export function quoteText(text: string): string {
  return `'${text.replaceAll("'", "''")}'`;
}

/** DuckDB's statement for loading a file whose layout is known. */
export function copyStatement(table: string, { path, delimiter, header }: DelimitedFile): string {
  const layout = `DELIMITER ${quoteText(delimiter)}, QUOTE '"', ESCAPE '"', HEADER ${header}`;
  return `COPY ${table} FROM ${quoteText(path)} (FORMAT csv, AUTO_DETECT false, ${layout})`;
}

/** The SQLSTATE of a Caraway error. */
export function errorCode(error: unknown): string | undefined {
  return error instanceof Error && 'code' in error ? String(error.code) : undefined;
}

export function describeError(error: unknown): string {
  const message = error instanceof Error ? error.message : String(error);
  return [errorCode(error), message.split('\n')[0]].filter(Boolean).join(' ');
}

/** Opens an engine for the length of `work`. */
export async function withEngine<T>(open: () => Promise<Engine>, work: (engine: Engine) => Promise<T>): Promise<T> {
  const engine = await open();
  try {
    return await work(engine);
  } finally {
    await engine.close();
  }
}
