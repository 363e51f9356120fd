import { DatabaseError } from '../../errors.ts';
import type { Arena } from '../../memory/arena.ts';
import { Region } from '../../memory/region.ts';
import { type Bounds, limitsOf, typeBounds } from '../../types/bounds.ts';
import { MAX_DATE } from '../../types/calendar.ts';
import { canCast, caster } from '../../types/cast.ts';
import { type SqlType, sameType, typeName } from '../../types/type.ts';
import type { Value } from '../../types/value.ts';
import { writeValue } from '../../vector/values.ts';
import { allocateVector, plainFormat, type Vector } from '../../vector/vector.ts';
import type { FileColumn } from '../file.ts';
import { type BulkCopy, bulkCopyOf } from './bulk-copy.ts';
import { decodeText, type SourceColumn } from './decoding.ts';
import { NULL_POSITION, PackedBytes, type Run, runOf, valueAt } from './run.ts';

/** The limits of a type that a file can store more than. */
function checkedLimits(type: SqlType): Bounds | undefined {
  if (type.kind === 'date') return { min: BigInt(-MAX_DATE), max: BigInt(MAX_DATE) };
  const isFull = ['boolean', 'integer', 'bigint', 'hugeint'].includes(type.kind);
  return isFull || !typeBounds(type) ? undefined : limitsOf(type);
}

/** Gives a function that checks a decoded value against its type, and casts it to the type that it is stored as. */
function converterOf({ name, type, convert }: SourceColumn, target: SqlType): (decoded: unknown) => Value {
  if (!canCast(type, target)) {
    const message = `Column "${name}" is ${typeName(type)} in the file, which cannot become ${typeName(target)}`;
    throw new DatabaseError('cannotCast', message);
  }
  const cast = sameType(type, target) ? undefined : caster(type, target);
  const limits = checkedLimits(type);
  return (decoded) => {
    let value = convert ? convert(decoded as never) : (decoded as Value);
    if (type.kind === 'varchar' && value instanceof Uint8Array) value = decodeText(value);
    if (limits && !((value as bigint) >= limits.min && (value as bigint) <= limits.max)) {
      throw new DatabaseError('outOfRange', `the value is out of range for ${typeName(type)}`);
    }
    return cast ? cast(value) : value;
  };
}

/** Fills the vector of one column from its runs, a batch at a time. */
export class ColumnLoader {
  readonly vector: Vector;
  private readonly region: Region;
  private readonly convert: (decoded: unknown) => Value;
  /** The rows of the current run that are still to be loaded. */
  private run = runOf([]);
  private bulkCopy?: BulkCopy;

  constructor(
    private readonly arena: Arena,
    private readonly source: SourceColumn,
    private readonly target: FileColumn,
    capacity: number,
  ) {
    this.vector = allocateVector(arena, plainFormat(target.type), capacity);
    this.region = new Region(arena);
    this.convert = converterOf(source, target.type);
  }

  /** How many rows `load` can take at once: at least one, at most `most`, and with about `bytes` of text at most. */
  available(runs: Iterator<Run>, most: number, bytes: number): number {
    while (this.run.positions.length === 0) this.advance(runs);
    const { values, positions } = this.run;
    const count = Math.min(most, positions.length);
    if (!(values instanceof PackedBytes)) return count;
    const { offsets } = values;
    for (let row = 0, total = 0; row < count; row++) {
      if (positions[row] !== NULL_POSITION) total += offsets[positions[row] + 1] - offsets[positions[row]];
      if (total > bytes) return row + 1;
    }
    return count;
  }

  /** Loads the next rows into the vector, and adds those that cannot be converted to `failures`. */
  load(count: number, failures: Map<number, DatabaseError>): void {
    const { heap } = this.arena;
    const { vector, region } = this;
    const { values, positions } = this.run;
    region.reset();
    this.run = { values, positions: positions.subarray(count) };
    if (this.bulkCopy) {
      this.bulkCopy(heap, region, vector, positions.subarray(0, count));
      const { bytes } = heap;
      for (let row = 0; row < count; row++) bytes[vector.nulls + row] = positions[row] === NULL_POSITION ? 1 : 0;
      return;
    }
    for (let row = 0; row < count; row++) {
      const decoded = positions[row] === NULL_POSITION ? null : valueAt(values, positions[row]);
      const value = decoded === null || decoded === undefined ? null : this.valueOf(decoded, row, failures);
      writeValue(heap, region, vector, row, value);
    }
  }

  private advance(runs: Iterator<Run>): void {
    const { done, value: run } = runs.next();
    if (done) throw new Error('there are fewer values than rows');
    const { type, convert } = this.source;
    if (run.values !== this.run.values && !convert && sameType(type, this.target.type)) {
      this.bulkCopy = bulkCopyOf(run.values, this.vector.format, checkedLimits(type));
    }
    this.run = run;
  }

  private valueOf(decoded: unknown, row: number, failures: Map<number, DatabaseError>): Value {
    try {
      return this.convert(decoded);
    } catch (error) {
      if (!(error instanceof DatabaseError)) throw error;
      const failure = new DatabaseError(error.condition, `in column "${this.target.name}", ${error.message}`);
      if (!failures.has(row)) failures.set(row, failure);
      return null;
    }
  }
}
