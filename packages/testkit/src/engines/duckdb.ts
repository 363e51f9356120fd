import { DuckDBBlobValue, DuckDBInstance, type DuckDBValue } from '@duckdb/node-api';
import { copyStatement, type Engine, toTable } from './engine.ts';

/** A new in-memory DuckDB. It has one thread, so that its sums and its ties are the same on every run. */
export async function openDuckDb(): Promise<Engine> {
  const instance = await DuckDBInstance.create(':memory:', { threads: '1', autoinstall_known_extensions: 'false' });
  const connection = await instance.connect();
  return {
    name: 'duckdb',
    async query(text) {
      const result = await connection.runAndReadAll(text);
      const columns = result.columnNames().map((name, index) => ({ name, type: String(result.columnType(index)) }));
      return toTable({ columns, rows: result.getRows().map((row) => row.map(unwrap)) });
    },
    async execute(script) {
      return (await connection.run(script)).rowsChanged;
    },
    async load(table, file) {
      await connection.run(copyStatement(table, file));
    },
    async close() {
      connection.closeSync();
      instance.closeSync();
    },
  };
}

function unwrap(value: DuckDBValue): unknown {
  return value instanceof DuckDBBlobValue ? value.bytes : value;
}
