/** An array of JavaScript objects as a source of fields. */
import { DatabaseError } from '../../errors.ts';
import { formatTimestamp, formatValue } from '../../types/format.ts';
import { BLOB } from '../../types/type.ts';
import { type FieldSource, type FieldTable, origins } from '../fields/field-table.ts';
import type { ImportJob } from '../job.ts';
import { toJson } from './format.ts';
import { MACHINE_NOTATION, RecordTable } from './records.ts';

/** Gives undefined for a value that SQL has no form of. */
function spell(value: unknown): [text: string, origin: number] | undefined {
  switch (typeof value) {
    case 'string':
      return [value, origins.string];
    case 'boolean':
      return [String(value), origins.boolean];
    case 'bigint':
      return [String(value), origins.number];
    case 'number':
      if (Object.is(value, -0)) return ['-0', origins.number];
      // A larger whole number is only near an integer, so it is written as the float that it is.
      return [Math.abs(value) > Number.MAX_SAFE_INTEGER ? value.toExponential() : String(value), origins.number];
    case 'object':
      if (value instanceof ArrayBuffer) return spell(new Uint8Array(value));
      if (value instanceof Uint8Array) return [formatValue(value, BLOB), origins.bytes];
      if (!(value instanceof Date)) return spellNested(value);
      return Number.isNaN(value.getTime())
        ? undefined
        : [formatTimestamp(BigInt(value.getTime()) * 1000n), origins.string];
    default:
      return undefined;
  }
}

function spellNested(value: unknown): [text: string, origin: number] | undefined {
  try {
    return [toJson(value), origins.text];
  } catch (error) {
    // An object that contains itself overflows the stack.
    if (error instanceof RangeError || (error as Error).name === 'InternalError') return undefined;
    throw error;
  }
}

/** Sets the fields of the table's next row, or says why it cannot. */
function setRow(table: RecordTable, object: unknown): string | undefined {
  if (typeof object !== 'object' || object === null || Array.isArray(object)) return 'it is not an object';
  for (const [key, value] of Object.entries(object)) {
    const column = table.columnOf(key);
    if (value === null || value === undefined) continue;
    const spelled = spell(value);
    if (!spelled)
      return `in column "${key}", the value is an invalid Date, a function or an object that contains itself`;
    table.setText(column, ...spelled);
  }
  return undefined;
}

export function objectFields(job: ImportJob, objects: readonly object[]): FieldSource {
  const keys: string[] = [];
  async function* read(): AsyncGenerator<FieldTable> {
    const arena = job.arena.child();
    try {
      const table = new RecordTable(arena, keys);
      for (const [index, object] of objects.entries()) {
        table.beginRow();
        const problem = setRow(table, object);
        if (problem) {
          table.abandonRow();
          table.badRows.push({ line: index + 1, error: new DatabaseError('invalidText', problem) });
        } else {
          table.endRow(index + 1);
        }
        if (table.count === table.capacity) {
          yield table;
          table.clear();
        }
      }
      yield table;
    } finally {
      arena.release();
    }
  }
  return { notation: MACHINE_NOTATION, fixedNames: false, read };
}
