import { sql, type Value } from '@caraway/client';

export function count(amount: number, noun: string): string {
  return `${amount.toLocaleString('en')} ${noun}${amount === 1 ? '' : 's'}`;
}

export function duration(milliseconds: number): string {
  return milliseconds < 1000 ? `${milliseconds.toFixed(1)} ms` : `${(milliseconds / 1000).toFixed(2)} s`;
}

export function cellText(value: Value): string {
  if (value === null) return 'NULL';
  if (!(value instanceof Uint8Array)) return String(value);
  return Array.from(value, (byte) => `\\x${byte.toString(16).padStart(2, '0').toUpperCase()}`).join('');
}

export const isNumeric = (type: string) => /^(\w*INT|INTEGER|DECIMAL.*|REAL|FLOAT|DOUBLE)$/.test(type);

/** A query for the first rows of a table. */
export function previewQuery(schema: string, table: string): string {
  const name = schema === 'main' ? sql.identifier(table) : sql.identifier(schema, table);
  return `SELECT *\nFROM ${name.text}\nLIMIT 100;`;
}
