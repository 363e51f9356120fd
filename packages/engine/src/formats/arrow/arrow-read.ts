import {
  CompressionType,
  type DataType,
  DateUnit,
  type Field,
  IntervalUnit,
  setCompressionCodec,
  Type,
  tableFromIPC,
} from '@uwdata/flechette';
import { MICROS_PER_DAY } from '../../types/calendar.ts';
import * as types from '../../types/type.ts';
import type { Value } from '../../types/value.ts';
import { decodeLz4Frame, decodeZstd } from '../columnar/codecs.ts';
import {
  type Decoding,
  decimalOf,
  decoding,
  integerOf,
  momentOf,
  type SourceColumn,
  toMicros,
} from '../columnar/decoding.ts';
import { loadColumns } from '../columnar/load-columns.ts';
import type { RunGroup } from '../columnar/run.ts';
import type { ByteSource } from '../input/byte-source.ts';
import type { ImportJob } from '../job.ts';
import { jsonMember, toJson } from '../json/format.ts';
import { shortStreams } from './messages.ts';
import { runsOf } from './runs.ts';

const FORMAT = 'Arrow';
const MILLIS_PER_DAY = Number(MICROS_PER_DAY / 1000n);

function registerCodecs(): void {
  const encode = (): never => {
    throw new Error('Arrow files are written without compression');
  };
  setCompressionCodec(CompressionType.LZ4_FRAME, { decode: decodeLz4Frame, encode });
  // The result is copied because the library views it as wider numbers, which have to be aligned.
  setCompressionCodec(CompressionType.ZSTD, { decode: (bytes: Uint8Array) => decodeZstd(bytes).slice(), encode });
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
      return integerOf(type.bitWidth, type.signed);
    case Type.Float:
      return { type: type.precision === 2 ? types.DOUBLE : types.REAL };
    case Type.Decimal:
      return { type: decimalOf(name, type.precision, type.scale), convert: BigInt };
    case Type.Date:
      return { type: types.DATE, convert: (millis: number) => Math.floor(millis / MILLIS_PER_DAY) };
    case Type.Time:
      return momentOf(job, name, types.TIME, 3 * type.unit);
    case Type.Timestamp:
      return momentOf(job, name, type.timezone ? types.TIMESTAMPTZ : types.TIMESTAMP, 3 * type.unit);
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

/** The library makes milliseconds of days, but those of a column of their own are read as they are stored. */
function describe(job: ImportJob, field: Field): SourceColumn {
  const { type } = field;
  const name = field.name ?? '';
  const isDays = type.typeId === Type.Date && type.unit === DateUnit.DAY;
  return { name, ...(isDays ? { type: types.DATE } : decodingOf(job, name, type)) };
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
    case Type.Dictionary:
      return nestedValue(job, name, type.dictionary, value);
    case Type.RunEndEncoded:
      return within(type.children[1], value);
    case Type.Union:
      return value;
    default: {
      const { type: sqlType, convert } = decodingOf(job, name, type);
      return jsonMember(sqlType, convert ? convert(value as never) : (value as Value));
    }
  }
}

export async function loadArrow(job: ImportJob, bytes: ByteSource): Promise<void> {
  registerCodecs();
  const streams = shortStreams(await bytes.blob());
  const nextTable = () =>
    decoding(FORMAT, async () => {
      const { done, value } = await streams.next();
      if (done) return undefined;
      bytes.reached(value.end);
      return tableFromIPC(value.bytes, { useBigInt: true, useBigIntTimestamp: true, useDecimalInt: true });
    });
  let table = await nextTable();
  const columns = await decoding(FORMAT, () => table?.schema.fields.map((field) => describe(job, field)) ?? []);
  async function* recordBatches(): AsyncGenerator<RunGroup> {
    for (; table; table = await nextTable()) {
      const { children } = table;
      for (const [index, { length }] of children[0]?.data.entries() ?? []) {
        yield { rowCount: length, columns: children.map(({ data }) => runsOf(data[index], length)) };
      }
    }
  }
  await loadColumns(job, FORMAT, columns, recordBatches());
}
