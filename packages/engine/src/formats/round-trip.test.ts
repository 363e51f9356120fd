import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { openDuckDb } from '@caraway/testkit/engines/duckdb';
import * as arrow from '@uwdata/flechette';
import fc from 'fast-check';
import { afterAll, describe, expect, test } from 'vitest';
import { EVERY_TYPE, valuesOf } from '../../test/arbitrary-values.ts';
import { readFile, streamOf, writeFile } from '../../test/files.ts';
import { DatabaseError } from '../errors.ts';
import { formatValue } from '../types/format.ts';
import { INTEGER, typeName, VARCHAR } from '../types/type.ts';
import { decodeLz4Frame } from './columnar/codecs.ts';

const folder = mkdtempSync(join(tmpdir(), 'formats-'));
const duckdb = await openDuckDb();
afterAll(async () => {
  await duckdb.close();
  rmSync(folder, { recursive: true });
});

/** Brings a value within the type's own limits, and within those that the binary formats have. */
function heldValue(type, value) {
  if (value === null) return null;
  if (type.kind === 'date') return Math.trunc(value / 2) + 0;
  if (type.kind === 'timestamp' || type.kind === 'hugeint') return value / 2n;
  if (type.kind !== 'interval') return value;
  return { months: value.months >>> 1, days: value.days >>> 1, micros: BigInt.asUintN(31, value.micros) * 1000n };
}

const columnsOf = (types) => types.map((type, index) => ({ name: `c${index}`, type }));
const rowsOf = (types, size) =>
  fc.array(fc.tuple(...types.map((type) => valuesOf(type).map((value) => heldValue(type, value)))), size);
const tables = fc
  .array(fc.constantFrom(...EVERY_TYPE), { minLength: 1, maxLength: 4 })
  .chain((types) => fc.tuple(fc.constant(columnsOf(types)), rowsOf(types, { maxLength: 20 })));
const everyColumn = columnsOf(EVERY_TYPE);
const [everyRow] = fc.sample(rowsOf(EVERY_TYPE, { minLength: 60, maxLength: 60 }), { seed: 9, numRuns: 1 });

test.each(['csv', 'json', 'ndjson', 'parquet', 'arrow'])(
  'any table survives %s',
  (format) =>
    fc.assert(
      fc.asyncProperty(tables, async ([columns, rows]) => {
        const file = await writeFile(columns, rows, { format });
        expect((await readFile(file, { existing: columns })).rows).toEqual(rows);
      }),
      { seed: 10, numRuns: 50 },
    ),
  30_000,
);

describe.each(['parquet', 'arrow'])('%s', (format) => {
  test('keeps the types, also through a stream', async () => {
    const bytes = new Uint8Array(await (await writeFile(everyColumn, everyRow, { format })).arrayBuffer());
    const { schema, rows } = await readFile(streamOf(bytes, [1000]));
    expect(schema).toBe(
      everyColumn
        .map(({ name, type }) => `${name} ${typeName(type)}`)
        .join(', ')
        .replace('HUGEINT', 'DECIMAL(38,0)'),
    );
    expect(rows).toEqual(everyRow);
  });

  test('is cast to the types of a table, and a value that does not fit is named', async () => {
    const file = await writeFile(columnsOf([VARCHAR]), [['1'], ['x'], ['3']], { format });
    const existing = columnsOf([INTEGER]);
    await expect(readFile(file, { existing })).rejects.toThrow('Row 2: in column "c0"');
    expect(await readFile(file, { existing, errorMax: 1 })).toMatchObject({
      rows: [[1], [3]],
      rejected: [{ line: 2 }],
    });
  });

  test('that is cut short gives a clear error', async () => {
    const file = await writeFile(everyColumn, everyRow, { format });
    for (const length of [12, file.size >> 1, file.size - 3]) {
      await expect(readFile(file.slice(0, length))).rejects.toBeInstanceOf(DatabaseError);
    }
  });
});

describe('DuckDB', () => {
  const casts = everyColumn.map(({ name, type }) => `${name}::${typeName(type)}::VARCHAR`).join(', ');
  const types = `{${everyColumn.map(({ name, type }) => `${name}: '${typeName(type)}'`)}}`;
  const print = (value, column) => (value === null ? null : formatValue(value, EVERY_TYPE[column]));
  const printedRows = everyRow.map((row) => row.map(print));

  // DuckDB takes a JSON string for the bytes of a BLOB, even in its own exports, so that is read as text and cast.
  const jsonTypes = types.replace('BLOB', 'VARCHAR');

  test.each([
    ['csv', `read_csv('FILE', header = true, columns = ${types}, allow_quoted_nulls = false)`],
    ['json', `read_json('FILE', format = 'array', columns = ${jsonTypes})`],
    ['ndjson', `read_json('FILE', format = 'newline_delimited', columns = ${jsonTypes})`],
    ['parquet', `read_parquet('FILE')`],
  ])('reads what is exported as %s', async (format, reader) => {
    const path = join(folder, `exported.${format}`);
    writeFileSync(path, Buffer.from(await (await writeFile(everyColumn, everyRow, { format })).arrayBuffer()));
    const { rows } = await duckdb.query(`SELECT ${casts} FROM ${reader.replace('FILE', path)}`);
    expect(rows).toEqual(printedRows);
  });

  // The native build reads Arrow only through an extension that it would have to download.
  test('reads what is exported as arrow', async () => {
    const require = createRequire(import.meta.url);
    const { createDuckDB, NODE_RUNTIME, VoidLogger } = require('@duckdb/duckdb-wasm/dist/duckdb-node-blocking.cjs');
    const bundle = { mainModule: require.resolve('@duckdb/duckdb-wasm/dist/duckdb-eh.wasm') };
    const database = await createDuckDB({ mvp: bundle, eh: bundle }, new VoidLogger(), NODE_RUNTIME);
    const connection = (await database.instantiate()).connect();
    const file = await writeFile(everyColumn, everyRow, { format: 'arrow' });
    // After its eight bytes of magic, a file is a stream.
    connection.insertArrowFromIPCStream(new Uint8Array(await file.slice(8).arrayBuffer()), { name: 'exported' });
    const rows = connection.query(`SELECT ${casts} FROM exported`).toArray();
    expect(rows.map((row) => row.toArray())).toEqual(printedRows);
  }, 30_000);

  test.each(['snappy', 'gzip', 'zstd', 'brotli', 'lz4'])('writes Parquet with %s that is imported', async (codec) => {
    const path = join(folder, `${codec}.parquet`);
    const values = `18446744073709551615::UBIGINT u, 200::UTINYINT t, 1234567890123456789.12345::DECIMAL(30,5) d,
      '2024-01-31 10:00:00.123456789'::TIMESTAMP_NS n, {id: 9007199254740993, days: ['2024-01-31'::DATE, NULL]} s`;
    await duckdb.execute(`COPY (SELECT ${values}) TO '${path}' (COMPRESSION ${codec})`);
    expect(await readFile(readFileSync(path))).toMatchObject({
      schema: 'u HUGEINT, t SMALLINT, d DECIMAL(30,5), n TIMESTAMP, s VARCHAR',
      text: [
        [
          '18446744073709551615',
          '200',
          '1234567890123456789.12345',
          '2024-01-31 10:00:00.123456',
          '{"id":9007199254740993,"days":["2024-01-31",null]}',
        ],
      ],
      warnings: ['Column "n" has nanoseconds, which were cut to microseconds'],
    });
  });
});

test('an Arrow stream gives its dictionaries as values, and its nested values as JSON', async () => {
  const types = {
    kind: arrow.dictionary(arrow.utf8()),
    prices: arrow.list(arrow.decimal(5, 2)),
    count: arrow.uint32(),
  };
  const table = arrow.tableFromArrays(
    { kind: ['a', null], prices: [[150n, null], null], count: [2 ** 32 - 1, 0] },
    { types },
  );
  expect((await readFile(arrow.tableToIPC(table, { format: 'stream' }))).rows).toEqual([
    ['a', '[1.50,null]', 2n ** 32n - 1n],
    [null, null, 0n],
  ]);
});

test('a long Arrow stream is decoded in parts, each with the dictionaries', async () => {
  const kinds = ['a', 'b', 'c', 'a', 'b', 'c'];
  const data = { kind: kinds, padding: kinds.map(() => ' '.repeat(2 ** 21)) };
  const types = { kind: arrow.dictionary(arrow.utf8()), padding: arrow.utf8() };
  const table = arrow.tableFromArrays(data, { types, maxBatchRows: 1 });
  const { rows } = await readFile(arrow.tableToIPC(table, { format: 'stream' }));
  expect(rows.map(([kind]) => kind)).toEqual(kinds);
});

test('a block of an LZ4 frame can refer to the one before', () => {
  const stored = [3, 0, 0, 0x80, ...Buffer.from('abc')];
  const compressed = [5, 0, 0, 0, 0x02, 3, 0, 0x10, 0x21];
  const frame = Uint8Array.of(0x04, 0x22, 0x4d, 0x18, 0x40, 0x40, 0xc0, ...stored, ...compressed, 0, 0, 0, 0);
  expect(Buffer.from(decodeLz4Frame(frame, 10)).toString()).toBe('abcabcabc!');
});

test('CSV can keep a spreadsheet from running text, and leaves numbers alone', async () => {
  const columns = [
    { name: '=name', type: VARCHAR },
    { name: 'n', type: INTEGER },
  ];
  const file = await writeFile(
    columns,
    [
      ['=1+1', -1],
      [' @x', null],
      ['a-b', 2],
    ],
    { format: 'csv', escapeFormulas: true },
  );
  expect(await file.text()).toBe("'=name,n\n'=1+1,-1\n' @x,\na-b,2\n");
});
