import { isNumeric, isTemporal } from '@caraway/app-shared/format.ts';
import { type Fragment, sql } from '@caraway/client';

export interface TableName {
  readonly schema: string;
  readonly table: string;
}

export interface SourceColumn {
  readonly name: string;
  readonly type: string;
}

/** A table or a view, which has one dashboard. */
export interface Source extends TableName {
  readonly columns: readonly SourceColumn[];
}

export type CatalogRow = [schema: string, table: string, column: string, type: string];

export const catalogQuery = `
  SELECT table_schema, table_name, column_name, data_type
  FROM information_schema.columns
  WHERE table_schema NOT IN ('information_schema', 'system') AND (table_schema <> 'dashboard' OR table_name <> 'layouts')
  ORDER BY table_schema, table_name, ordinal_position`;

export function sourcesOf(rows: readonly CatalogRow[]): Source[] {
  const sources = new Map<string, Source & { columns: SourceColumn[] }>();
  for (const [schema, table, name, type] of rows) {
    const key = keyOf({ schema, table });
    const source = sources.get(key) ?? { schema, table, columns: [] };
    source.columns.push({ name, type });
    sources.set(key, source);
  }
  return [...sources.values()];
}

/** Identifies a table, in the page's address too. */
export const keyOf = ({ schema, table }: TableName) => new URLSearchParams({ schema, table }).toString();

export const displayName = ({ schema, table }: TableName) => (schema === 'main' ? table : `${schema}.${table}`);

export const from = ({ schema, table }: TableName): Fragment => sql`FROM ${sql.identifier(schema, table)}`;

export const findColumn = (source: Source, name: string) => source.columns.find((column) => column.name === name);

export const isFloat = ({ type }: SourceColumn) => /^(REAL|FLOAT|DOUBLE)$/.test(type);
export const isInteger = ({ type }: SourceColumn) => /^(\w*INT|INTEGER)$/.test(type);
export const isNumber = ({ type }: SourceColumn) => isNumeric(type);
export const isTime = ({ type }: SourceColumn) => isTemporal(type);
export const isBoolean = ({ type }: SourceColumn) => type === 'BOOLEAN';

/** True where the column has a place on an axis. */
export function isPlaced(column: SourceColumn): Fragment {
  const name = sql.identifier(column.name);
  return isFloat(column) ? sql`isfinite(${name})` : sql`${name} IS NOT NULL`;
}

/** `order_date` reads as "Order date". */
export const spoken = (name: string) => name.replaceAll('_', ' ');
export const capitalized = (text: string) => text.charAt(0).toUpperCase() + text.slice(1);
