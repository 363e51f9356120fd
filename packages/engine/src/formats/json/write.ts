import type { Heap } from '../../memory/heap.ts';
import type { ExportSettings } from '../../protocol.ts';
import type { Value } from '../../types/value.ts';
import { rowsOf } from '../../vector/values.ts';
import { distinctNames } from '../columns.ts';
import type { FileColumn, FileWriter } from '../file.ts';
import { jsonFormatter } from './format.ts';

/** Writes an object on each line, inside an array unless the format is NDJSON. */
export function jsonWriter(heap: Heap, columns: readonly FileColumn[], { format }: ExportSettings): FileWriter {
  const keys = distinctNames(columns.map(({ name }) => name)).map((name) => `${JSON.stringify(name)}:`);
  const formatters = columns.map(({ type }) => jsonFormatter(type));
  const member = (value: Value, column: number): string =>
    keys[column] + (value === null ? 'null' : formatters[column](value));
  const isArray = format === 'json';
  const separator = isArray ? ',\n' : '\n';
  const parts: BlobPart[] = [];
  return {
    mediaType: isArray ? 'application/json' : 'application/x-ndjson',
    write(batch) {
      const records = rowsOf(heap, batch).map((row) => `{${row.map(member).join(',')}}`);
      parts.push(new Blob([parts.length > 0 ? separator : '', records.join(separator)]));
    },
    finish: () => (isArray ? ['[\n', ...parts, '\n]\n'] : [...parts, parts.length > 0 ? '\n' : '']),
  };
}
