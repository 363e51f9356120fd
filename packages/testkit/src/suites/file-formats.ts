import { existsSync, readFileSync } from 'node:fs';
import { basename, relative } from 'node:path';
import type { ImportOptions } from '@caraway/client';
import { precisionOf, sameCell } from '../compare/cells.ts';
import { carawayEngine } from '../engines/caraway.ts';
import { openDuckDb } from '../engines/duckdb.ts';
import {
  type Cell,
  describeError,
  type Engine,
  errorCode,
  quoteText,
  type Table,
  type TableColumn,
  withEngine,
} from '../engines/engine.ts';
import { findFiles, readText } from '../files.ts';
import type { Suite } from './suite.ts';

/** Git can strip the carriage returns that csv-spectrum's `_crlf` files are about, so they are put back. */
function contentsOf(path: string): BlobPart {
  return path.endsWith('_crlf.csv') ? readText(path).replace(/\r?\n/g, '\r\n') : readFileSync(path);
}

async function importFile(path: string, options?: ImportOptions): Promise<Table> {
  const { open } = await import('@caraway/client');
  const database = await open();
  try {
    await database.import('imported', new File([contentsOf(path)], basename(path)), options);
    return await carawayEngine(database).query('SELECT * FROM imported');
  } finally {
    await database.close();
  }
}

type CellTest = (expected: Cell, actual: Cell, column: number) => boolean;

function differenceInOrder(expected: Table, actual: Table, same: CellTest): string | undefined {
  const shape = ({ rows, columns }: Table) => `${rows.length} rows of ${columns.length} columns`;
  if (shape(expected) !== shape(actual)) return `expected ${shape(expected)}, got ${shape(actual)}`;
  for (const [index, row] of expected.rows.entries()) {
    const column = row.findIndex((cell, at) => !same(cell, actual.rows[index][at], at));
    if (column < 0) continue;
    return `row ${index + 1}, ${expected.columns[column].name}: expected ${row[column]}, got ${actual.rows[index][column]}`;
  }
  return undefined;
}

type CsvRecord = Record<string, string>;

/** csv-spectrum lists the records. The W3C's tests wrap them in a description of the table. */
function expectedRecords(csvPath: string): CsvRecord[] {
  const json: CsvRecord[] | { tables: { row: { describes: CsvRecord[] }[] }[] } = JSON.parse(
    readText(csvPath.replace(/csvs(?=.[^/\\]+$)/, 'json').replace(/\.csv$/, '.json')),
  );
  return Array.isArray(json) ? json : json.tables[0].row.map(({ describes }) => describes[0]);
}

/** Whether a value of a detected type says what the text in the file said. */
function meansTheSame(text: Cell, value: Cell, type: string): boolean {
  if (!text || !value) return !text && !value;
  if (type !== 'DATE') return sameCell(text, value, precisionOf(type));
  return text === value || Date.parse(`${text} UTC`) === Date.parse(value);
}

/** Every CSV file gives its expected values, both with detected types and as text. */
export const csvSuite: Suite = {
  threshold: 1,
  async run({ folder, filter = '' }, tally) {
    for (const path of findFiles(folder, /\.csv$/).filter((file) => relative(folder, file).includes(filter))) {
      const records = expectedRecords(path);
      const names = [...new Set(records.flatMap(Object.keys))];
      const expected = {
        columns: names.map((name) => ({ name, type: 'VARCHAR' })),
        rows: records.map((record) => names.map((name) => record[name] ?? null)),
      };
      const judge = async (options?: ImportOptions) => {
        const actual = await importFile(path, options);
        const found = actual.columns.map(({ name }) => name);
        if (found.join() !== names.join()) return `expected the columns ${names}, got ${found}`;
        return differenceInOrder(expected, actual, (text, value, at) =>
          meansTheSame(text, value, actual.columns[at].type),
        );
      };
      const types = Object.fromEntries(names.map((name) => [name, 'VARCHAR']));
      await tally.check(relative(folder, path), judge);
      await tally.check(`${relative(folder, path)} as text`, () => judge({ types }));
    }
  },
};

const isNested = ({ type }: TableColumn) => /\[\d*\]$|^(STRUCT|MAP)/.test(type);

/** The rows of a Parquet file, with nested values as JSON and timestamps in microseconds, as Caraway has them. */
async function parquetReference(path: string, oracle: Engine): Promise<Table> {
  const csv = path.replace(/\.parquet$/, '_expect.csv');
  if (existsSync(csv)) return oracle.query(`FROM read_csv(${quoteText(csv)}, all_varchar = true, header = true)`);
  const source = `FROM read_parquet(${quoteText(path)})`;
  const { columns } = await oracle.query(`${source} LIMIT 0`);
  const items = columns.map((column, index) => {
    if (isNested(column)) return `to_json(#${index + 1})::VARCHAR`;
    return column.type.startsWith('TIMESTAMP') ? `#${index + 1}::TIMESTAMP` : `#${index + 1}`;
  });
  return { columns, rows: (await oracle.query(`SELECT ${items.join(', ')} ${source}`)).rows };
}

function sameParquetValue(expected: Cell, actual: Cell, column: TableColumn): boolean {
  if (expected === null || actual === null || !isNested(column))
    return sameCell(expected, actual, precisionOf(column.type));
  return JSON.stringify(JSON.parse(expected)) === JSON.stringify(JSON.parse(actual));
}

/** Every Parquet file gives its expected values, or DuckDB's, or is refused for a feature that is not supported. */
export const parquetSuite: Suite = {
  threshold: 1,
  run: ({ folder, filter = '' }, tally) =>
    withEngine(openDuckDb, async (oracle) => {
      await oracle.execute("SET TimeZone = 'UTC'");
      for (const path of findFiles(folder, /\.parquet$/).filter((file) => basename(file).includes(filter))) {
        const place = basename(path);
        const [expected, actual] = await Promise.allSettled([parquetReference(path, oracle), importFile(path)]);
        if (actual.status === 'rejected' && errorCode(actual.reason) === '0A000') {
          tally.setAside.push({ place, reason: `refused: ${describeError(actual.reason)}` });
        } else if (actual.status === 'rejected') {
          await tally.check(place, () => Promise.reject(actual.reason));
        } else if (expected.status === 'rejected') {
          tally.setAside.push({ place, reason: `imported, but DuckDB cannot: ${describeError(expected.reason)}` });
        } else {
          const same: CellTest = (left, right, at) => sameParquetValue(left, right, expected.value.columns[at]);
          await tally.check(place, async () => differenceInOrder(expected.value, actual.value, same));
        }
      }
    }),
};
