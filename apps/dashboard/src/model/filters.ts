import { cellText, valueText } from '@caraway/app-shared/format.ts';
import { type Fragment, sql, type Value } from '@caraway/client';
import { findColumn, isFloat, isPlaced, isTime, type Source, type SourceColumn } from './source.ts';

/** From `low` up to but not including `high`; an end that is left out is open. Times are in milliseconds from 1970. */
export interface RangeFilter {
  readonly kind: 'range';
  readonly low?: number;
  readonly high?: number;
  readonly label: string;
}

export interface ValuesFilter {
  readonly kind: 'values';
  readonly values: readonly Value[];
}

export type Filter = RangeFilter | ValuesFilter;

/** By column name. */
export type Filters = ReadonlyMap<string, Filter>;

export function withFilter(filters: Filters, column: string, filter: Filter | undefined): Filters {
  const changed = new Map(filters);
  if (filter) changed.set(column, filter);
  else changed.delete(column);
  return changed;
}

/** A chart shows its own selection in context, so every filter applies to it but that one. */
export function otherFilters(filters: Filters, column: string, kind: Filter['kind']): Filters {
  return filters.get(column)?.kind === kind ? withFilter(filters, column, undefined) : filters;
}

/** The text 'NULL' and a NULL differ. */
export const valueKey = (value: Value) => (value === null ? '' : `=${cellText(value)}`);

export const valueLabel = (value: Value, type = '') => (value === '' ? '(empty)' : valueText(value, type));

export function toggled(values: readonly Value[], value: Value): ValuesFilter | undefined {
  const others = values.filter((other) => valueKey(other) !== valueKey(value));
  if (others.length === values.length) others.push(value);
  return others.length > 0 ? { kind: 'values', values: others } : undefined;
}

export const filterLabel = (filter: Filter, type?: string) =>
  filter.kind === 'range' ? filter.label : filter.values.map((value) => valueLabel(value, type)).join(', ');

/** A WHERE clause, or nothing. A filter on a column that has since been dropped has no effect. */
export function where(source: Source, filters: Filters, ...more: Fragment[]): Fragment {
  const conditions = [...filters].flatMap(([name, filter]) => {
    const column = findColumn(source, name);
    if (!column) return [];
    return filter.kind === 'range' ? inRange(column, filter) : [isAmong(column, filter.values)];
  });
  conditions.push(...more);
  return conditions.length > 0 ? sql`WHERE ${sql.join(conditions, ' AND ')}` : sql``;
}

function inRange(column: SourceColumn, { low, high }: RangeFilter): Fragment[] {
  const name = sql.identifier(column.name);
  // A REAL is compared as it is binned: as the double that it widens to.
  const value = isFloat(column) ? sql`${name}::DOUBLE` : name;
  const bound = (edge: number) => (isTime(column) ? new Date(edge) : edge);
  return [
    ...(low === undefined ? [] : [sql`${value} >= ${bound(low)}`]),
    ...(high === undefined ? [] : [sql`${value} < ${bound(high)}`]),
    isPlaced(column),
  ];
}

function isAmong(column: SourceColumn, values: readonly Value[]): Fragment {
  const name = sql.identifier(column.name);
  const present = values.filter((value) => value !== null);
  const alternatives = [
    ...(present.length > 0 ? [sql`${name} IN (${sql.join(present)})`] : []),
    ...(present.length < values.length ? [sql`${name} IS NULL`] : []),
  ];
  return sql`(${sql.join(alternatives, ' OR ')})`;
}
