import { DuckDBInstance } from '@duckdb/node-api';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { toResult } from './result.ts';
import { formatDate, formatInterval, formatTimestamp } from './temporal.ts';

const seed = 20_260_301;

function resultOf(type, length, data, options) {
  const chunks = [{ length, columns: [data] }];
  return toResult({ columns: [{ name: 'v', type, nullable: true }], chunks, rowCount: length, warnings: [] }, options);
}

const valuesOf = (...args) => resultOf(...args).rows.map((row) => row.v);
const wide = (values) => BigInt64Array.from(values.flatMap((value) => [value, value >> 64n]));

function text(entries) {
  const encoded = entries.map((entry) => Buffer.from(entry));
  const offsets = [0];
  for (const bytes of encoded) offsets.push(offsets.at(-1) + bytes.length);
  return { kind: 'text', bytes: new Uint8Array(Buffer.concat(encoded)), offsets: Int32Array.from(offsets) };
}

const nearPowersOfTwo = fc
  .tuple(fc.bigInt(0n, 126n), fc.bigInt(-2n, 2n), fc.constantFrom(1n, -1n))
  .map(([power, offset, sign]) => sign * (2n ** power + offset));
const integers = fc.oneof(nearPowersOfTwo, fc.bigInt(-(10n ** 16n), 10n ** 16n), fc.bigInt(-(10n ** 38n), 10n ** 38n));

test('an integer is a number exactly when that loses nothing', () => {
  fc.assert(
    fc.property(integers, (value) => {
      const expected = Number.isSafeInteger(Number(value)) ? Number(value) : value;
      const data = { kind: 'bigint', wide: true, values: wide([value]) };
      expect(valuesOf('HUGEINT', 1, data)).toEqual([expected]);
      expect(valuesOf('HUGEINT', 1, data, { exact: true })).toEqual([value]);
      if (BigInt.asIntN(64, value) !== value) return;
      expect(valuesOf('BIGINT', 1, { kind: 'bigint', wide: false, values: BigInt64Array.of(value) })).toEqual([
        expected,
      ]);
    }),
    { seed, numRuns: 3000 },
  );
});

test('a decimal is the nearest number, or a string with its whole scale', () => {
  fc.assert(
    fc.property(integers, fc.nat(38), (value, scale) => {
      const data = { kind: 'decimal', wide: true, scale, values: wide([value]) };
      const [exact] = valuesOf('DECIMAL', 1, data, { exact: true });
      expect([BigInt(exact.replace('.', '')), exact.split('.')[1]?.length ?? 0]).toEqual([value, scale]);
      expect(valuesOf('DECIMAL', 1, data)).toEqual([Number(exact)]);
    }),
    { seed, numRuns: 3000 },
  );
});

test('any text comes through', () => {
  const strings = fc.oneof(fc.string(), fc.string({ unit: 'binary' }), fc.constant('\ufeffmark'));
  fc.assert(
    fc.property(fc.array(strings), (entries) => {
      expect(valuesOf('VARCHAR', entries.length, text(entries))).toEqual(entries);
    }),
    { seed },
  );
});

test('dates, timestamps and intervals are spelled as DuckDB spells them', async () => {
  const duckdb = await (await DuckDBInstance.create()).connect();
  const around = (small, large) =>
    fc.oneof(fc.integer({ min: -small, max: small }), fc.integer({ min: -large, max: large }));
  const microseconds = fc.oneof(
    fc.constant(0n),
    fc.bigInt(-(10n ** 11n), 10n ** 11n),
    fc.bigInt(-(10n ** 18n), 10n ** 18n),
  );
  const cases = fc.sample(fc.tuple(around(25, 1000), around(2, 2e9), microseconds), { seed, numRuns: 300 });
  for (const [months, days, time] of cases) {
    const interval = `to_months(${months}) + to_days(${days}) + to_microseconds(${time})`;
    const query = `SELECT (DATE '1970-01-01' + ${days})::TEXT, make_timestamp(${time})::TEXT, (${interval})::TEXT`;
    const [row] = (await duckdb.runAndReadAll(query)).getRows();
    expect([formatDate(days), formatTimestamp(time), formatInterval(months, days, time)]).toEqual(row);
  }
  duckdb.closeSync();
});

test('a timestamp rounds down to its millisecond, before 1970 too', () => {
  const values = BigInt64Array.of(-1n, 1999n, -(10n ** 16n) - 1n, 2n ** 63n - 2n);
  expect(valuesOf('TIMESTAMP', 4, { kind: 'timestamp', values })).toEqual([
    new Date(-1),
    new Date(1),
    new Date(-1e13 - 1),
    '294247-01-10 04:00:54.775806',
  ]);
});

test('rows span chunks, with NULLs, dictionary codes and awkward names', () => {
  const columns = ['id', 'id', 'id_1', '__proto__'].map((name) => ({ name, type: 'VARCHAR', nullable: true }));
  const coded = (code, nulls) => ({ ...text(['a', 'b']), codes: Int32Array.of(code), nulls });
  const chunk = { length: 1, columns: [coded(0), coded(1), coded(99, Uint8Array.of(1)), coded(1)] };
  const set = { columns, chunks: [chunk, chunk], rowCount: 2, warnings: [] };
  const row = '{"id":"a","id_2":"b","id_1":null,"__proto__":"b"}';
  expect(JSON.stringify(toResult(set).rows)).toBe(`[${row},${row}]`);
  expect(toResult(set, { rowMode: 'array' }).rows).toEqual(Array(2).fill(['a', 'b', null, 'b']));
});

test('maxFieldSize counts characters and warns once', () => {
  const result = resultOf('VARCHAR', 3, text(['😀😀😀', 'abc', '😀😀']), { maxFieldSize: 2 });
  expect(result.rows).toEqual([{ v: '😀😀' }, { v: 'ab' }, { v: '😀😀' }]);
  expect(result.warnings).toEqual(['Values of "v" were truncated to the maxFieldSize of 2']);
});

test.each([
  ['INTEGER', { kind: 'integer', values: Int32Array.of(7, 9) }, Int32Array.of(7, 0)],
  ['BOOLEAN', { kind: 'boolean', values: Int32Array.of(1, 1) }, Uint8Array.of(1, 0)],
  ['DATE', { kind: 'date', values: Int32Array.of(-3, 9) }, Int32Array.of(-3, 0)],
  ['TIMESTAMP', { kind: 'timestamp', values: BigInt64Array.of(5000n, 9n) }, Float64Array.of(5, 0)],
  ['DECIMAL(4,2)', { kind: 'decimal', scale: 2, values: BigInt64Array.of(150n, 9n) }, Float64Array.of(1.5, 0)],
  ['BIGINT', { kind: 'bigint', values: BigInt64Array.of(7n, 2n ** 60n) }, Float64Array.of(7, 0)],
  ['BIGINT', { kind: 'bigint', values: BigInt64Array.of(2n ** 60n, 9n) }, BigInt64Array.of(2n ** 60n, 0n)],
  ['HUGEINT', { kind: 'bigint', wide: true, values: wide([2n ** 70n, 9n]) }, [2n ** 70n, null]],
  ['VARCHAR', text(['a', 'b']), ['a', null]],
])('a %s column as an array', (type, data, values) => {
  const nulls = Uint8Array.of(0, 1);
  const result = resultOf(type, 2, { ...data, nulls }, { rowMode: 'none' });
  expect([result.rows, result.column('v'), result.column(0)]).toEqual([[], { values, nulls }, { values, nulls }]);
  expect(() => result.column('w')).toThrow('The result has no column w');
});
