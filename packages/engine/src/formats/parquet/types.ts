/** The SQL types of Parquet's columns. */
import { DEFAULT_PARSERS, parseFloat16 } from 'hyparquet/src/convert.js';
import type { SchemaElement } from 'hyparquet/src/types.js';
import { DatabaseError } from '../../errors.ts';
import { MICROS_PER_DAY } from '../../types/calendar.ts';
import * as types from '../../types/type.ts';
import type { Interval } from '../../types/value.ts';
import { type Decoding, decimalOf, integerOf, momentOf, toMicros } from '../columnar/decoding.ts';
import type { ImportJob } from '../job.ts';

const UNIT_DIGITS = { MILLIS: 3, MICROS: 6, NANOS: 9 };
/** The Julian day of 1970-01-01, from which INT96 counts. */
const JULIAN_EPOCH = 2_440_588n;

/** A big-endian two's complement number, unless it is a number already. */
function unscaled(stored: Uint8Array | number | bigint): bigint {
  if (typeof stored !== 'object') return BigInt(stored);
  const bits = stored.reduce((value, byte) => (value << 8n) | BigInt(byte), 0n);
  return BigInt.asIntN(8 * stored.length, bits);
}

function toInterval(bytes: Uint8Array): Interval {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const micros = BigInt(view.getUint32(8, true)) * 1000n;
  return { months: view.getInt32(0, true), days: view.getInt32(4, true), micros };
}

/** A Julian day above the nanoseconds into it. Spark's overflow, and turn negative, after the year 287,000. */
function int96Converter(micros: (nanos: bigint) => bigint): (stored: bigint) => bigint {
  return (stored) => {
    const nanos = BigInt.asIntN(64, stored);
    if (nanos < 0n) throw new DatabaseError('notSupported', 'an INT96 timestamp that overflowed is not supported');
    return ((stored >> 64n) - JULIAN_EPOCH) * MICROS_PER_DAY + micros(nanos);
  };
}

/** Writers give a logical type, the older converted type, or both. */
function isAnnotated({ converted_type: converted, logical_type: logical }: SchemaElement, ...names: string[]): boolean {
  return names.some((name) => name === converted || name === logical?.type);
}

function momentDecoding(job: ImportJob, element: SchemaElement): Decoding | undefined {
  const { name, converted_type: converted = '', logical_type: logical } = element;
  const annotation = logical && 'unit' in logical ? `${logical.type}_${logical.unit}` : converted;
  const [, kind, unit] = /^(TIME|TIMESTAMP)_(MILLIS|MICROS|NANOS)$/.exec(annotation) ?? [];
  if (!kind) return undefined;
  const isInstant = logical?.type === 'TIMESTAMP' && logical.isAdjustedToUTC;
  const type = kind === 'TIME' ? types.TIME : isInstant ? types.TIMESTAMPTZ : types.TIMESTAMP;
  return momentOf(job, name, type, UNIT_DIGITS[unit as keyof typeof UNIT_DIGITS]);
}

function integerDecoding({ type, converted_type: converted, logical_type: logical }: SchemaElement): Decoding {
  const [, unsigned, width = type === 'INT32' ? 32 : 64] = /^(U?)INT_(\d+)$/.exec(converted ?? '') ?? [];
  const [bits, isSigned] = logical?.type === 'INTEGER' ? [logical.bitWidth, logical.isSigned] : [+width, !unsigned];
  if (bits > 32 !== (type === 'INT64')) throw new Error(`${type} cannot be an integer of ${bits} bits`);
  return integerOf(bits, isSigned);
}

function bytesDecoding(element: SchemaElement): Decoding {
  if (isAnnotated(element, 'INTERVAL')) return { type: types.INTERVAL, convert: toInterval };
  if (isAnnotated(element, 'FLOAT16')) return { type: types.REAL, convert: (bytes) => parseFloat16(bytes) ?? null };
  if (isAnnotated(element, 'UUID')) return { type: types.VARCHAR, convert: DEFAULT_PARSERS.uuidFromBytes };
  return { type: isAnnotated(element, 'STRING', 'UTF8', 'ENUM', 'JSON') ? types.VARCHAR : types.BLOB };
}

/** How to read a leaf of the schema. An annotation that does not suit what is stored is ignored. */
export function decodingOf(job: ImportJob, element: SchemaElement): Decoding {
  const { name, type, logical_type: logical } = element;
  if (isAnnotated(element, 'DECIMAL')) {
    const { precision = 0, scale = 0 } = logical?.type === 'DECIMAL' ? logical : element;
    return { type: decimalOf(name, precision, scale), convert: type === 'INT64' ? undefined : unscaled };
  }
  switch (type) {
    case 'BOOLEAN':
      return { type: types.BOOLEAN };
    case 'INT32':
      if (isAnnotated(element, 'DATE')) return { type: types.DATE };
      return momentDecoding(job, element) ?? integerDecoding(element);
    case 'INT64':
      return momentDecoding(job, element) ?? integerDecoding(element);
    case 'INT96':
      return { type: types.TIMESTAMP, convert: int96Converter(toMicros(job, name, 9)) };
    case 'FLOAT':
      return { type: types.REAL };
    case 'DOUBLE':
      return { type: types.DOUBLE };
    case 'BYTE_ARRAY':
    case 'FIXED_LEN_BYTE_ARRAY':
      return bytesDecoding(element);
    case undefined:
      throw new Error(`column "${name}" has no type`);
  }
}
