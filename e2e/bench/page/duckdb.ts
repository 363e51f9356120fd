import { copyStatement, toTable } from '@caraway/testkit/engines/engine';
import type { Contender } from './contender.ts';

/** DuckDB-WASM in the build that it selects for itself in Chromium without cross-origin isolation. */
export async function startDuckDb(): Promise<Contender> {
  const { AsyncDuckDB, DuckDBDataProtocol, VoidLogger } = await import('@duckdb/duckdb-wasm');
  const database = new AsyncDuckDB(new VoidLogger(), new Worker('/duckdb/duckdb-browser-eh.worker.js'));
  await database.instantiate(new URL('/duckdb/duckdb-eh.wasm', location.href).href);
  const connection = await database.connect();
  return {
    execute: (script) => connection.query(script),
    async load(table, file, { delimiter = ',', header = true }) {
      await database.registerFileHandle(file.name, file, DuckDBDataProtocol.BROWSER_FILEREADER, true);
      await connection.query(copyStatement(table, { path: file.name, delimiter, header }));
      await database.dropFile(file.name);
    },
    async query(text) {
      const result = await connection.query(text);
      const { fields } = result.schema;
      const vectors = fields.map((_, index) => [...(result.getChildAt(index) ?? [])]);
      const rows = Array.from({ length: result.numRows }, (_, row) => vectors.map((vector) => vector[row]));
      return () => {
        const readers = fields.map(({ type }) => readerOf(String(type), type.scale));
        return toTable({
          columns: fields.map(({ name }, index) => ({ name, type: readers[index].type })),
          rows: rows.map((row) => row.map((value, index) => (value === null ? null : readers[index].read(value)))),
        });
      };
    },
    close: () => database.terminate(),
  };
}

/** The SQL type behind an Arrow type, and how to put its values in the form that Caraway's exact mode gives. */
function readerOf(arrowType: string, scale: number): { type: string; read(value: unknown): unknown } {
  const instant = (value: unknown) => new Date(Number(value)).toISOString();
  if (arrowType.startsWith('Decimal'))
    return { type: 'DECIMAL', read: (value) => decimalText(value as Uint32Array, scale) };
  if (arrowType.startsWith('Date')) return { type: 'DATE', read: (value) => instant(value).slice(0, 10) };
  if (arrowType.startsWith('Timestamp')) {
    return {
      type: 'TIMESTAMP',
      read: (value) =>
        instant(value)
          .replace('T', ' ')
          .replace(/\.?0*Z$/, ''),
    };
  }
  const types: Record<string, string> = { Float64: 'DOUBLE', Float32: 'REAL', Int32: 'INTEGER', Int64: 'BIGINT' };
  return { type: types[arrowType] ?? arrowType, read: (value) => value };
}

function decimalText(words: Uint32Array, scale: number): string {
  const bits = [3, 2, 1, 0].reduce((high, index) => (high << 32n) | BigInt(words[index]), 0n);
  const value = BigInt.asIntN(128, bits);
  const digits = String(value < 0n ? -value : value).padStart(scale + 1, '0');
  const sign = value < 0n ? '-' : '';
  return scale === 0 ? sign + digits : `${sign}${digits.slice(0, -scale)}.${digits.slice(-scale)}`;
}
