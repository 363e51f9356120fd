import type { Runtime } from '../../memory/runtime.ts';
import type { ExportSettings } from '../../protocol.ts';
import type { SqlType } from '../../types/type.ts';
import type { Value } from '../../types/value.ts';
import { distinctNames } from '../columns.ts';
import type { FileColumn, FileWriter } from '../file.ts';
import { joinRows, mapValues } from '../vectors.ts';
import { jsonFormatter } from './format.ts';

/** Any decimal of this many digits survives being read as a double. */
const DOUBLE_DIGITS = 15;

/** Most readers make a double of a number with a point, so a decimal that would lose digits that way is a string. */
function exactFormatter(type: SqlType): (value: Value) => string {
  const format = jsonFormatter(type);
  if (type.kind !== 'decimal' || type.scale === 0 || type.precision <= DOUBLE_DIGITS) return format;
  return (value) => {
    const text = format(value);
    const isLong = text.length > DOUBLE_DIGITS && String(value).replace(/^-|0+$/g, '').length > DOUBLE_DIGITS;
    return isLong ? `"${text}"` : text;
  };
}

/** Writes an object on each line, inside an array unless the format is NDJSON. */
export function jsonWriter(runtime: Runtime, columns: readonly FileColumn[], { format }: ExportSettings): FileWriter {
  const keys = distinctNames(columns.map(({ name }) => name)).map((name) => `${JSON.stringify(name)}:`);
  const formatters = columns.map(({ type }) => exactFormatter(type));
  const isArray = format === 'json';
  const separator = isArray ? ',\n' : '\n';
  const parts: BlobPart[] = [];
  return {
    mediaType: isArray ? 'application/json' : 'application/x-ndjson',
    write({ count, vectors }) {
      const members = vectors.map((vector, column) => {
        const member = (value: Value): string => keys[column] + formatters[column](value);
        return mapValues(runtime, vector, count, member, `${keys[column]}null`);
      });
      const records = joinRows(members, ',').map((record) => `{${record}}`);
      parts.push(new Blob([parts.length > 0 ? separator : '', records.join(separator)]));
    },
    finish: () => (isArray ? ['[\n', ...parts, '\n]\n'] : [...parts, parts.length > 0 ? '\n' : '']),
  };
}
