/** How the values of a format that has its own types become SQL values. */
import { DatabaseError } from '../../errors.ts';
import { floorDivide } from '../../types/integer.ts';
import { BIGINT, decimal, HUGEINT, INTEGER, MAX_PRECISION, SMALLINT, type SqlType, TINYINT } from '../../types/type.ts';
import type { Value } from '../../types/value.ts';
import type { ImportJob } from '../job.ts';

/** The SQL type of a column, and how a decoded value that is not NULL becomes one of that type. */
export interface Decoding {
  readonly type: SqlType;
  /** Absent if it is one already, which lets the column be copied in bulk. Text may be left as its bytes. */
  convert?(decoded: never): Value;
}

export interface SourceColumn extends Decoding {
  readonly name: string;
}

const utf8 = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });

export function decodeText(bytes: Uint8Array): string {
  try {
    return utf8.decode(bytes);
  } catch (cause) {
    throw new DatabaseError('invalidEncoding', 'the text is not valid UTF-8', { cause });
  }
}

/** Whatever a decoder throws is a fault of the file. */
export function fileFault(format: string, cause: unknown, column?: string): DatabaseError {
  if (cause instanceof DatabaseError) return cause;
  const { message } = cause as Error;
  const unsupported = /not supported|unsupported/i.test(message);
  const fault = unsupported ? 'uses a feature that is not supported' : 'is damaged or cut short';
  const place = column === undefined ? '' : ` in column "${column}"`;
  const condition = unsupported ? 'notSupported' : 'badFileFormat';
  return new DatabaseError(condition, `The ${format} file ${fault}${place}: ${message}`, { cause });
}

export async function decoding<T>(format: string, work: () => T | Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (cause) {
    throw fileFault(format, cause);
  }
}

/** An unsigned integer takes the next wider type. One of 32 or 64 bits may have been decoded as if it had a sign. */
export function integerOf(bits: number, isSigned: boolean): Decoding {
  if (!isSigned && bits >= 32) {
    const convert = (stored: number | bigint) => BigInt.asUintN(bits, BigInt(stored));
    return { type: bits > 32 ? HUGEINT : BIGINT, convert };
  }
  const width = isSigned ? bits : 2 * bits;
  return { type: width > 32 ? BIGINT : width > 16 ? INTEGER : width > 8 ? SMALLINT : TINYINT };
}

export function decimalOf(name: string, precision: number, scale: number): SqlType {
  if (precision >= 1 && precision <= MAX_PRECISION && scale >= 0 && scale <= precision) {
    return decimal(precision, scale);
  }
  throw new DatabaseError('notSupported', `Column "${name}" is DECIMAL(${precision},${scale}), which is not supported`);
}

/** Converts a count of 10^-digits seconds to microseconds, with a warning if nanoseconds are lost. */
export function toMicros(job: ImportJob, name: string, digits: number): (count: bigint | number) => bigint {
  const factor = 10n ** BigInt(Math.abs(6 - digits));
  if (digits <= 6) return (count) => BigInt(count) * factor;
  let warned = false;
  return (count) => {
    const micros = floorDivide(BigInt(count), factor);
    if (!warned && micros * factor !== count) {
      warned = true;
      job.warn(`Column "${name}" has nanoseconds, which were cut to microseconds`);
    }
    return micros;
  };
}

/** A TIME or a TIMESTAMP that is counted in 10^-digits seconds. */
export function momentOf(job: ImportJob, name: string, type: SqlType, digits: number): Decoding {
  return digits === 6 ? { type } : { type, convert: toMicros(job, name, digits) };
}
