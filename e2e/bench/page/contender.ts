import type { Table } from '@caraway/testkit/engines/engine';

export interface StartOptions {
  /** The IndexedDB database. DuckDB-WASM is always in memory. */
  readonly name: string;
  readonly memoryLimit?: number;
}

export interface LoadOptions {
  readonly delimiter?: string;
  readonly header?: boolean;
}

/** A database in the page, driven through its own SDK as an app would. */
export interface Contender {
  execute(script: string): Promise<unknown>;
  load(table: string, file: File, options: LoadOptions): Promise<unknown>;
  /** Resolves once the rows are JavaScript values. The function that it gives converts them for comparison. */
  query(text: string): Promise<() => Table>;
  close(): Promise<void>;
}
