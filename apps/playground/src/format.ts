import { quoteName } from '@caraway/sql';

export function byteSize(bytes: number): string {
  const units = ['B', 'kB', 'MB', 'GB', 'TB'];
  let unit = 0;
  while (bytes >= 999.5 * 1000 ** unit && unit < units.length - 1) unit++;
  return `${Number((bytes / 1000 ** unit).toPrecision(3))} ${units[unit]}`;
}

export function percent(share: number): string {
  if (share > 0 && share < 0.001) return '<0.1%';
  if (share > 0.999 && share < 1) return '>99.9%';
  return share.toLocaleString('en', { style: 'percent', maximumFractionDigits: 1 });
}

/** A query for the first rows of a table. */
export function previewQuery(schema: string, table: string): string {
  const name = (schema === 'main' ? [table] : [schema, table]).map((part) => quoteName(part)).join('.');
  return `SELECT *\nFROM ${name}\nLIMIT 1000;`;
}

/** The name of the key that goes with others in a shortcut. */
export const commandKey = /Mac|iP/.test(navigator.platform) ? '⌘' : 'Ctrl';
