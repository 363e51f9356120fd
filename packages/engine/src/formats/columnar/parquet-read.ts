import {
  type FileMetaData,
  flatten,
  parquetMetadataAsync,
  parquetRead,
  parquetSchema,
  type SchemaElement,
  type SchemaTree,
} from 'hyparquet';
import {
  decompressBrotli,
  decompressGzip,
  decompressLz4,
  decompressLz4Raw,
  decompressZstd,
} from 'hyparquet-compressors';
import { DatabaseError } from '../../errors.ts';
import { MICROS_PER_DAY } from '../../types/calendar.ts';
import { formatDate, formatTimestamp } from '../../types/format.ts';
import * as types from '../../types/type.ts';
import type { ByteSource } from '../input/byte-source.ts';
import type { ImportJob } from '../job.ts';
import { toJson } from '../json/format.ts';
import {
  type ColumnRuns,
  type Decoding,
  decimalOf,
  decoding,
  integerOf,
  loadColumns,
  type SourceColumn,
  toMicros,
} from './load-columns.ts';

const UNIT_DIGITS = { MILLIS: 3, MICROS: 6, NANOS: 9 };
/** The Julian day of 1970-01-01, from which INT96 counts. */
const JULIAN_EPOCH = 2_440_588n;

const utf8 = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });

const OPTIONS = {
  utf8: false,
  geoparquet: false,
  compressors: {
    GZIP: decompressGzip,
    BROTLI: decompressBrotli,
    ZSTD: (input: Uint8Array) => decompressZstd(input),
    LZ4: decompressLz4,
    LZ4_RAW: decompressLz4Raw,
  },
  /** Only nested values keep the annotations that call for dates, and they are on their way to JSON. */
  parsers: {
    stringFromBytes: (bytes: Uint8Array) => bytes && utf8.decode(bytes),
    dateFromDays: formatDate,
    timestampFromMilliseconds: (millis: bigint) => formatTimestamp(millis * 1000n),
    timestampFromMicroseconds: formatTimestamp,
    timestampFromNanoseconds: (nanos: bigint) => formatTimestamp(nanos / 1000n),
  },
};

/** A big-endian two's complement number, unless it is a number already. */
function unscaled(stored: Uint8Array | number | bigint): bigint {
  if (typeof stored !== 'object') return BigInt(stored);
  return BigInt.asIntN(
    8 * stored.length,
    stored.reduce((value, byte) => (value << 8n) | BigInt(byte), 0n),
  );
}

function toInterval(bytes: Uint8Array) {
  const view = new DataView(bytes.buffer, bytes.byteOffset, 12);
  return {
    months: view.getInt32(0, true),
    days: view.getInt32(4, true),
    micros: BigInt(view.getUint32(8, true)) * 1000n,
  };
}

/** A Julian day above the nanoseconds into it. Spark's overflow, and turn negative, after the year 287,000. */
function int96Converter(micros: (nanos: bigint) => bigint): (stored: bigint) => bigint {
  return (stored) => {
    const nanos = BigInt.asIntN(64, stored);
    if (nanos < 0n) throw new DatabaseError('notSupported', 'an INT96 timestamp that overflowed is not supported');
    return ((stored >> 64n) - JULIAN_EPOCH) * MICROS_PER_DAY + micros(nanos);
  };
}

/** The columns that the library would make inexact, and that are converted here from what is stored. */
function storedDecoding(job: ImportJob, element: SchemaElement): Decoding | undefined {
  const { name, type, converted_type: converted = '', logical_type: logical } = element;
  if (logical?.type === 'DECIMAL' || converted === 'DECIMAL') {
    const { precision = 0, scale = 0 } = logical?.type === 'DECIMAL' ? logical : element;
    return { type: decimalOf(name, precision, scale), convert: unscaled };
  }
  const [, kind, unit] =
    /^(TIME|TIMESTAMP)_(MILLIS|MICROS|NANOS)$/.exec(
      logical && 'unit' in logical ? `${logical.type}_${logical.unit}` : converted,
    ) ?? [];
  if (kind) {
    const convert = toMicros(job, name, UNIT_DIGITS[unit as keyof typeof UNIT_DIGITS]);
    const isInstant = logical?.type === 'TIMESTAMP' && logical.isAdjustedToUTC;
    return { type: kind === 'TIME' ? types.TIME : isInstant ? types.TIMESTAMPTZ : types.TIMESTAMP, convert };
  }
  if (type === 'INT96') return { type: types.TIMESTAMP, convert: int96Converter(toMicros(job, name, 9)) };
  if (logical?.type === 'DATE' || converted === 'DATE') return { type: types.DATE };
  return converted === 'INTERVAL' ? { type: types.INTERVAL, convert: toInterval } : undefined;
}

function integerDecoding({ type, converted_type: converted, logical_type: logical }: SchemaElement): Decoding {
  const [, unsigned, width = type === 'INT32' ? 32 : 64] = /^(U?)INT_(\d+)$/.exec(converted ?? '') ?? [];
  const bits =
    logical?.type === 'INTEGER' ? logical.bitWidth * (logical.isSigned ? 1 : 2) : Number(width) * (unsigned ? 2 : 1);
  return integerOf(bits);
}

/** Finds how to read a column, and changes its annotations so that the library decodes it that way. */
function decodingOf(job: ImportJob, { element, children }: SchemaTree): Decoding {
  if (children.length > 0 || element.repetition_type === 'REPEATED') return { type: types.VARCHAR, convert: toJson };
  const annotate = (converted: SchemaElement['converted_type']) =>
    Object.assign(element, { converted_type: converted, logical_type: undefined });
  const stored = storedDecoding(job, element);
  // An annotation that calls for no conversion, since INT96 is converted if it has none.
  if (stored) {
    annotate('INT_64');
    return stored;
  }
  const annotation = element.logical_type?.type ?? element.converted_type ?? '';
  switch (element.type) {
    case 'BOOLEAN':
      return { type: types.BOOLEAN };
    case 'INT32':
    case 'INT64':
      return integerDecoding(element);
    case 'FLOAT':
      return { type: types.REAL };
    case 'DOUBLE':
      return { type: types.DOUBLE };
    default: {
      if (annotation === 'FLOAT16' || annotation === 'UUID')
        return { type: annotation === 'UUID' ? types.VARCHAR : types.REAL };
      const isText = [annotation, element.converted_type].some((name) => /^(STRING|UTF8|ENUM|JSON)$/.test(name ?? ''));
      annotate(isText ? 'UTF8' : undefined);
      return { type: isText ? types.VARCHAR : types.BLOB };
    }
  }
}

export async function loadParquet(job: ImportJob, bytes: ByteSource): Promise<void> {
  const blob = await bytes.blob();
  const file = { byteLength: blob.size, slice: (start: number, end?: number) => blob.slice(start, end).arrayBuffer() };
  const metadata = await decoding('Parquet', () => parquetMetadataAsync(file, { geoparquet: false }));
  const columns: SourceColumn[] = await decoding('Parquet', () =>
    parquetSchema(metadata).children.map((column) => ({ name: column.element.name, ...decodingOf(job, column) })),
  );

  async function readColumn(group: FileMetaData, name: string): Promise<ArrayLike<unknown>> {
    const pages: Parameters<typeof flatten>[0] = [];
    await parquetRead({
      ...OPTIONS,
      file,
      metadata: group,
      columns: [name],
      onChunk: ({ columnData }) => pages.push(columnData),
    });
    const values = flatten(pages);
    if (values.length === Number(group.num_rows)) return values;
    throw new DatabaseError(
      'badFileFormat',
      `The Parquet file is damaged: column "${name}" has the wrong number of values`,
    );
  }

  async function* rowGroups(): AsyncGenerator<ColumnRuns> {
    for (const [index, group] of metadata.row_groups.entries()) {
      const runs: ArrayLike<unknown>[] = [];
      const alone = { ...metadata, row_groups: [group], num_rows: group.num_rows };
      for (const { name } of columns) {
        runs.push(await decoding('Parquet', () => readColumn(alone, name)));
        await job.target.pause();
      }
      bytes.reached((blob.size * (index + 1)) / metadata.row_groups.length);
      yield runs;
    }
  }

  await loadColumns(job, columns, rowGroups());
}
