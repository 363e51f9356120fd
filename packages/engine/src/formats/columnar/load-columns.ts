/** Loads the columns of a format that has its own types, as a library decoded them. */
import { DatabaseError } from '../../errors.ts';
import type { Arena } from '../../memory/arena.ts';
import { Region } from '../../memory/region.ts';
import { limitsOf, typeBounds } from '../../types/bounds.ts';
import { MAX_DATE } from '../../types/calendar.ts';
import { canCast, caster } from '../../types/cast.ts';
import { floorDivide } from '../../types/integer.ts';
import {
  BIGINT,
  decimal,
  HUGEINT,
  INTEGER,
  MAX_PRECISION,
  SMALLINT,
  type SqlType,
  sameType,
  TINYINT,
  typeName,
} from '../../types/type.ts';
import type { Value } from '../../types/value.ts';
import { writeValue } from '../../vector/values.ts';
import { allocateVector, plainFormat, type Vector } from '../../vector/vector.ts';
import { batchRows, withoutFailures } from '../batches.ts';
import { checkColumns, distinctNames, matchColumns } from '../columns.ts';
import type { FileBatch, FileColumn } from '../file.ts';
import type { ImportJob } from '../job.ts';

/** The SQL type of a column, and how a decoded value that is not NULL becomes one of that type. */
export interface Decoding {
  readonly type: SqlType;
  /** Absent if it is one already. */
  convert?(decoded: never): Value;
}

export interface SourceColumn extends Decoding {
  readonly name: string;
}

/** Some rows, as one array for each column. */
export type ColumnRuns = readonly ArrayLike<unknown>[];

/** Reports whatever a library throws as a fault of the file. */
export async function decoding<T>(format: string, work: () => T | Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (cause) {
    if (cause instanceof DatabaseError) throw cause;
    const { message } = cause as Error;
    const unsupported = /not supported|unsupported/i.test(message);
    const fault = unsupported ? 'uses a feature that is not supported' : 'is damaged or cut short';
    throw new DatabaseError(unsupported ? 'notSupported' : 'badFileFormat', `The ${format} file ${fault}: ${message}`, {
      cause,
    });
  }
}

/** An unsigned integer counts as twice its bits. */
export function integerOf(bits: number): Decoding {
  if (bits > 32) return { type: bits > 64 ? HUGEINT : BIGINT, convert: BigInt };
  return { type: bits > 16 ? INTEGER : bits > 8 ? SMALLINT : TINYINT };
}

export function decimalOf(name: string, precision: number, scale: number): SqlType {
  if (precision >= 1 && precision <= MAX_PRECISION && scale >= 0 && scale <= precision)
    return decimal(precision, scale);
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

/** Gives a function that checks a converted value against its type, and casts it to the type that it is stored as. */
function converterOf({ name, type, convert }: SourceColumn, target: SqlType): (decoded: unknown) => Value {
  if (!canCast(type, target)) {
    throw new DatabaseError(
      'cannotCast',
      `Column "${name}" is ${typeName(type)} in the file, which cannot become ${typeName(target)}`,
    );
  }
  const cast = sameType(type, target) ? undefined : caster(type, target);
  const limits = type.kind === 'date' ? { min: -MAX_DATE, max: MAX_DATE } : typeBounds(type) && limitsOf(type);
  const unchecked = !limits || ['boolean', 'integer', 'bigint', 'hugeint'].includes(type.kind);
  return (decoded) => {
    const value = convert ? convert(decoded as never) : (decoded as Value);
    if (!unchecked && !((value as bigint) >= limits.min && (value as bigint) <= limits.max)) {
      throw new DatabaseError('outOfRange', `the value is out of range for ${typeName(type)}`);
    }
    return cast ? cast(value) : value;
  };
}

/** Fills the vector of one column, a batch at a time. */
class VectorFiller {
  readonly vector: Vector;
  private readonly region: Region;
  private readonly convert: (decoded: unknown) => Value;

  constructor(
    private readonly arena: Arena,
    source: SourceColumn,
    private readonly target: FileColumn,
    capacity: number,
  ) {
    this.vector = allocateVector(arena, plainFormat(target.type), capacity);
    this.region = new Region(arena);
    this.convert = converterOf(source, target.type);
  }

  fill(run: ArrayLike<unknown>, start: number, count: number, failures: Map<number, DatabaseError>): void {
    const { heap } = this.arena;
    const { vector, region } = this;
    region.reset();
    // Text from a dictionary repeats, and is encoded once for the batch.
    const firstRows = vector.format.storage === 'text' ? new Map<unknown, number>() : undefined;
    for (let row = 0; row < count; row++) {
      const decoded = run[start + row];
      const earlier = firstRows?.get(decoded);
      if (earlier !== undefined) {
        const { words } = heap;
        words[(vector.values >>> 2) + 2 * row] = words[(vector.values >>> 2) + 2 * earlier];
        words[(vector.values >>> 2) + 2 * row + 1] = words[(vector.values >>> 2) + 2 * earlier + 1];
        heap.bytes[vector.nulls + row] = heap.bytes[vector.nulls + earlier];
        continue;
      }
      const value = decoded === null || decoded === undefined ? null : this.valueOf(decoded, row, failures);
      writeValue(heap, region, vector, row, value);
      if (value !== null) firstRows?.set(decoded, row);
    }
  }

  private valueOf(decoded: unknown, row: number, failures: Map<number, DatabaseError>): Value {
    try {
      return this.convert(decoded);
    } catch (error) {
      if (!(error instanceof DatabaseError)) throw error;
      failures.set(row, new DatabaseError(error.condition, `in column "${this.target.name}", ${error.message}`));
      return null;
    }
  }
}

export async function loadColumns(
  job: ImportJob,
  sources: readonly SourceColumn[],
  runs: AsyncIterable<ColumnRuns>,
): Promise<void> {
  job.unit = 'Row';
  const names = distinctNames(sources.map(({ name }) => name));
  checkColumns(names, job.target);
  const columns = matchColumns(names, job.target).map(({ name, type }, index) => ({
    name,
    type: type ?? sources[index].type,
  }));
  const capacity = batchRows(columns.length);
  const fillers = columns.map((column, index) => new VectorFiller(job.arena, sources[index], column, capacity));
  const vectors = fillers.map(({ vector }) => vector);
  async function* batches(): AsyncGenerator<FileBatch> {
    let rowsBefore = 0;
    for await (const run of runs) {
      for (let start = 0; start < run[0]?.length; start += capacity) {
        const count = Math.min(capacity, run[0].length - start);
        const failures = new Map<number, DatabaseError>();
        for (const [index, filler] of fillers.entries()) filler.fill(run[index], start, count, failures);
        const batch = withoutFailures(job, { count, vectors, line: (row) => rowsBefore + row + 1 }, failures);
        if (batch.count > 0) yield batch;
        rowsBefore += count;
        await job.advance(batch.count);
      }
    }
  }
  await job.target.load(columns, batches());
}
