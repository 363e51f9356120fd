import {
  type Batch,
  CompressionType,
  type DataType,
  IntervalUnit,
  setCompressionCodec,
  Type,
  tableFromIPC,
} from '@uwdata/flechette';
import { decompressZstd } from 'hyparquet-compressors';
import { MICROS_PER_DAY } from '../../types/calendar.ts';
import * as types from '../../types/type.ts';
import type { ByteSource } from '../input/byte-source.ts';
import type { ImportJob } from '../job.ts';
import { JsonText, jsonFormatter, toJson } from '../json/format.ts';
import { shortStreams } from './arrow-messages.ts';
import {
  type ColumnRuns,
  type Decoding,
  decimalOf,
  decoding,
  integerOf,
  loadColumns,
  toMicros,
} from './load-columns.ts';
import { decodeLz4Frame } from './lz4-frame.ts';

const MILLIS_PER_DAY = Number(MICROS_PER_DAY / 1000n);
/** How many rows are made into JavaScript values at once. */
const RUN_ROWS = 65_536;

function registerCodecs(): void {
  const encode = (): never => {
    throw new Error('Arrow files are written without compression');
  };
  setCompressionCodec(CompressionType.LZ4_FRAME, { decode: decodeLz4Frame, encode });
  // The result is copied because the library views it as wider numbers, which have to be aligned.
  setCompressionCodec(CompressionType.ZSTD, { decode: (bytes: Uint8Array) => decompressZstd(bytes).slice(), encode });
}

function intervalDecoding(unit: number): Decoding {
  const type = types.INTERVAL;
  if (unit === IntervalUnit.YEAR_MONTH) return { type, convert: (months: number) => ({ months, days: 0, micros: 0n }) };
  if (unit === IntervalUnit.DAY_TIME) {
    return { type, convert: ([days, millis]: Int32Array) => ({ months: 0, days, micros: BigInt(millis) * 1000n }) };
  }
  return {
    type,
    convert: ([months, days, nanos]: [number, number, number | bigint]) => ({
      months,
      days,
      micros: BigInt(nanos) / 1000n,
    }),
  };
}

/** Arrow's time units are numbered 0 to 3, from seconds to nanoseconds. */
function decodingOf(job: ImportJob, name: string, type: DataType): Decoding {
  switch (type.typeId) {
    case Type.Dictionary:
      return decodingOf(job, name, type.dictionary);
    case Type.RunEndEncoded:
      return decodingOf(job, name, type.children[1].type);
    case Type.Bool:
      return { type: types.BOOLEAN };
    case Type.Int:
      return integerOf(type.bitWidth * (type.signed ? 1 : 2));
    case Type.Float:
      return { type: type.precision === 2 ? types.DOUBLE : types.REAL };
    case Type.Decimal:
      return { type: decimalOf(name, type.precision, type.scale), convert: BigInt };
    case Type.Date:
      return { type: types.DATE, convert: (millis: number) => Math.floor(millis / MILLIS_PER_DAY) };
    case Type.Time:
      return { type: types.TIME, convert: toMicros(job, name, 3 * type.unit) };
    case Type.Timestamp:
      return { type: type.timezone ? types.TIMESTAMPTZ : types.TIMESTAMP, convert: toMicros(job, name, 3 * type.unit) };
    case Type.Duration: {
      const micros = toMicros(job, name, 3 * type.unit);
      return { type: types.INTERVAL, convert: (count: bigint) => ({ months: 0, days: 0, micros: micros(count) }) };
    }
    case Type.Interval:
      return intervalDecoding(type.unit);
    case Type.Null:
    case Type.Utf8:
    case Type.LargeUtf8:
    case Type.Utf8View:
      return { type: types.VARCHAR };
    case Type.Binary:
    case Type.LargeBinary:
    case Type.BinaryView:
    case Type.FixedSizeBinary:
      return { type: types.BLOB };
    default:
      return { type: types.VARCHAR, convert: (value: unknown) => toJson(nestedValue(job, name, type, value)) };
  }
}

/** Gives the decimals, dates and times inside a list, a struct or a map the meaning that their types have. */
function nestedValue(job: ImportJob, name: string, type: DataType, value: unknown): unknown {
  if (value === null || value === undefined) return null;
  const within = (child: { type: DataType }, item: unknown): unknown => nestedValue(job, name, child.type, item);
  switch (type.typeId) {
    case Type.Struct:
      return new Map(
        type.children.map((child) => [child.name, within(child, (value as Record<string, unknown>)[child.name])]),
      );
    case Type.Map: {
      const [keys, items] = (type.children[0].type as Extract<DataType, { typeId: typeof Type.Struct }>).children;
      return new Map(
        Array.from(value as [unknown, unknown][], ([key, item]) => [within(keys, key), within(items, item)]),
      );
    }
    case Type.List:
    case Type.LargeList:
    case Type.ListView:
    case Type.LargeListView:
    case Type.FixedSizeList:
      return Array.from(value as Iterable<unknown>, (item) => within(type.children[0], item));
    case Type.Union:
      return value;
    default: {
      const { type: sqlType, convert } = decodingOf(job, name, type);
      return convert ? new JsonText(jsonFormatter(sqlType)(convert(value as never))) : value;
    }
  }
}

/** The library gives nanoseconds as a float, which is exact for only 104 days. */
function valuesOf(batch: Batch<unknown>, start: number, end: number): ArrayLike<unknown> {
  const { type, values } = batch;
  if (type.typeId !== Type.Interval || type.unit !== IntervalUnit.MONTH_DAY_NANO) return batch.slice(start, end);
  const view = new DataView(values.buffer, values.byteOffset);
  return Array.from({ length: end - start }, (_, index) => {
    const at = 16 * (start + index);
    const isNull = batch.nullCount > 0 && !batch.isValid(start + index);
    return isNull ? null : [view.getInt32(at, true), view.getInt32(at + 4, true), view.getBigInt64(at + 8, true)];
  });
}

export async function loadArrow(job: ImportJob, bytes: ByteSource): Promise<void> {
  registerCodecs();
  const streams = shortStreams(await bytes.blob());
  const nextTable = () =>
    decoding('Arrow', async () => {
      const { done, value } = await streams.next();
      if (done) return undefined;
      bytes.reached(value.end);
      return tableFromIPC(value.bytes, { useBigInt: true, useBigIntTimestamp: true, useDecimalInt: true });
    });
  let table = await nextTable();
  const columns = table?.schema.fields.map(({ name, type }) => ({ name, ...decodingOf(job, name, type) })) ?? [];
  async function* runs(): AsyncGenerator<ColumnRuns> {
    for (; table; table = await nextTable()) {
      const { children } = table;
      for (const [index, { length }] of children[0]?.data.entries() ?? []) {
        for (let start = 0; start < length; start += RUN_ROWS) {
          const end = Math.min(length, start + RUN_ROWS);
          yield await decoding('Arrow', () => children.map(({ data }) => valuesOf(data[index], start, end)));
        }
      }
    }
  }
  await loadColumns(job, columns, runs());
}
