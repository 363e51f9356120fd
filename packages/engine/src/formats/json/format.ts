import { formatter, formatValue } from '../../types/format.ts';
import { BLOB, isNumericType, type SqlType } from '../../types/type.ts';
import type { Value } from '../../types/value.ts';

/** Writes a value that is not NULL. A number keeps all its digits, and NaN and the infinities become strings. */
export function jsonFormatter(type: SqlType): (value: Value) => string {
  const format = formatter(type);
  if (type.kind === 'boolean') return format;
  if (!isNumericType(type)) return (value) => JSON.stringify(format(value));
  return (value) =>
    typeof value === 'number' && !Number.isFinite(value) ? `"${value}"` : format(value).replace(/^(-?)\./, '$10.');
}

/** JSON that `toJson` passes through. */
class JsonText {
  constructor(readonly text: string) {}

  /** As the key of an object. */
  toString(): string {
    return this.text;
  }
}

/** A SQL value as a part of what `toJson` takes: a decimal keeps its scale, and a date or a time is spelled out. */
export function jsonMember(type: SqlType, value: Value): unknown {
  if (type.kind === 'decimal') return new JsonText(jsonFormatter(type)(value));
  return ['date', 'time', 'timestamp', 'interval'].includes(type.kind) ? formatValue(value, type) : value;
}

/** As `JSON.stringify`, but a bigint keeps its digits, and maps, sets and typed arrays their contents. */
export function toJson(value: unknown): string {
  if (value instanceof JsonText) return value.text;
  if (typeof value === 'bigint') return String(value);
  if (typeof value === 'number' && !Number.isFinite(value)) return `"${value}"`;
  if (typeof value !== 'object' || value === null) return JSON.stringify(value) ?? 'null';
  if (value instanceof Uint8Array) return JSON.stringify(formatValue(value, BLOB));
  if ('toJSON' in value && typeof value.toJSON === 'function') return toJson(value.toJSON());
  if (Symbol.iterator in value && !(value instanceof Map)) return `[${Array.from(value as Iterable<unknown>, toJson)}]`;
  const entries = value instanceof Map ? [...value] : Object.entries(value).filter(([, item]) => item !== undefined);
  const nameOf = (key: unknown): string => JSON.stringify(typeof key === 'object' ? toJson(key) : String(key));
  return `{${entries.map(([key, item]) => `${nameOf(key)}:${toJson(item)}`)}}`;
}
