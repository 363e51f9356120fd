import { ByteWriter, ParquetWriter, type SchemaElement } from 'hyparquet-writer';
import { DatabaseError } from '../../errors.ts';
import type { Runtime } from '../../memory/runtime.ts';
import { isZoned, MAX_PRECISION, type SqlType } from '../../types/type.ts';
import type { Interval, Value } from '../../types/value.ts';
import { checkedDigits } from '../columnar/hugeint.ts';
import { distinctNames } from '../columns.ts';
import type { FileColumn, FileWriter } from '../file.ts';
import { mapValues } from '../vectors.ts';

/** A row group ends once it has this many values. */
const GROUP_VALUES = 2 ** 20;
const MOST_GROUP_ROWS = 122_880;

type Annotations = Omit<SchemaElement, 'name'>;

function decimalElement(precision: number, scale: number): Annotations {
  const stored: Annotations = precision <= 18 ? { type: 'INT64' } : { type: 'FIXED_LEN_BYTE_ARRAY', type_length: 16 };
  return {
    ...stored,
    converted_type: 'DECIMAL',
    precision,
    scale,
    logical_type: { type: 'DECIMAL', precision, scale },
  };
}

function elementOf(type: SqlType): Annotations {
  switch (type.kind) {
    case 'boolean':
      return { type: 'BOOLEAN' };
    case 'tinyint':
      return { type: 'INT32', converted_type: 'INT_8' };
    case 'smallint':
      return { type: 'INT32', converted_type: 'INT_16' };
    case 'null':
    case 'integer':
      return { type: 'INT32' };
    case 'bigint':
      return { type: 'INT64' };
    case 'hugeint':
      return decimalElement(MAX_PRECISION, 0);
    case 'decimal':
      return decimalElement(type.precision, type.scale);
    case 'real':
      return { type: 'FLOAT' };
    case 'double':
      return { type: 'DOUBLE' };
    case 'varchar':
      return { type: 'BYTE_ARRAY', converted_type: 'UTF8', logical_type: { type: 'STRING' } };
    case 'blob':
      return { type: 'BYTE_ARRAY' };
    case 'date':
      return { type: 'INT32', converted_type: 'DATE' };
    case 'time':
      return { type: 'INT64', logical_type: { type: 'TIME', isAdjustedToUTC: false, unit: 'MICROS' } };
    case 'timestamp':
      return { type: 'INT64', logical_type: { type: 'TIMESTAMP', isAdjustedToUTC: isZoned(type), unit: 'MICROS' } };
    case 'interval':
      return { type: 'FIXED_LEN_BYTE_ARRAY', type_length: 12, converted_type: 'INTERVAL' };
  }
}

/** Months, days and milliseconds, as three unsigned 32-bit numbers. */
function intervalBytes(interval: Interval, column: string): Uint8Array {
  const parts = [interval.months, interval.days, Number(interval.micros) / 1000];
  if (parts.every((part) => part >>> 0 === part)) return new Uint8Array(Uint32Array.from(parts).buffer);
  throw new DatabaseError('outOfRange', `An interval in column "${column}" cannot be written to Parquet`, {
    hint: 'Its intervals are not negative, and have whole milliseconds below 1,193 hours. Cast the column to VARCHAR.',
  });
}

function storedValue(value: Value, { name, type }: FileColumn): unknown {
  if (type.kind === 'interval') return intervalBytes(value as Interval, name);
  return type.kind === 'hugeint' ? checkedDigits(value as bigint, name) : value;
}

export function parquetWriter(runtime: Runtime, columns: readonly FileColumn[]): FileWriter {
  const names = distinctNames(columns.map(({ name }) => name));
  const fields = columns.map(
    ({ type }, column): SchemaElement => ({ name: names[column], repetition_type: 'OPTIONAL', ...elementOf(type) }),
  );
  const writer = new ByteWriter();
  const parquet = new ParquetWriter({ writer, schema: [{ name: 'root', num_children: columns.length }, ...fields] });
  const groupRows = Math.min(MOST_GROUP_ROWS, GROUP_VALUES / columns.length);
  let pending = columns.map((): unknown[] => []);
  const flush = (): void => {
    // The library's statistics order neither intervals nor NaN as readers do, and wrong ones would lose rows.
    const statistics = (column: number): boolean => !/interval|real|double/.test(columns[column].type.kind);
    const columnData = pending.map((data, column) => ({ name: names[column], data, statistics: statistics(column) }));
    parquet.write({ columnData, rowGroupSize: pending[0].length });
    pending = columns.map(() => []);
  };
  return {
    mediaType: 'application/vnd.apache.parquet',
    write({ count, vectors }) {
      for (const [column, vector] of vectors.entries()) {
        const stored = (value: Value): unknown => storedValue(value, columns[column]);
        pending[column].push(...mapValues(runtime, vector, count, stored, null));
      }
      if (pending[0].length >= groupRows) flush();
    },
    finish() {
      if (pending[0].length > 0) flush();
      parquet.finish();
      return [writer.getBuffer()];
    },
  };
}
