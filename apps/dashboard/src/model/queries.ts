import { type Fragment, sql } from '@caraway/client';
import type { Bins } from './bins.ts';
import { type Filters, otherFilters, where } from './filters.ts';
import { type Measure, measured } from './measure.ts';
import { from, isPlaced, type Source, type SourceColumn } from './source.ts';

// Results are read by position, since any alias could be the name of one of the user's columns.

export const figureQuery = (source: Source, filters: Filters, measure: Measure) =>
  sql`SELECT ${measured(measure)} ${from(source)} ${where(source, filters)}`;

/** The axis is that of the whole table, so that it stays still as the filters change. */
export function spreadQuery(source: Source, column: SourceColumn): Fragment {
  const value = sql`${sql.identifier(column.name)}::DOUBLE`;
  return sql`
    SELECT count(*), min(${value}), max(${value}), avg(${value}), stddev_pop(${value})
    ${from(source)} WHERE ${isPlaced(column)}`;
}

export function periodQuery(source: Source, column: SourceColumn): Fragment {
  const time = sql.identifier(column.name);
  return sql`SELECT count(DISTINCT ${time}), epoch_ms(min(${time})::TIMESTAMP), epoch_ms(max(${time})::TIMESTAMP) ${from(source)}`;
}

export function binnedQuery(
  source: Source,
  filters: Filters,
  column: SourceColumn,
  bins: Bins,
  measure: Measure,
): Fragment {
  const condition = where(source, otherFilters(filters, column.name, 'range'), isPlaced(column));
  return sql`SELECT ${bins.key}, ${measured(measure)} ${from(source)} ${condition} GROUP BY 1`;
}

export const rankedRows = 50;

export function rankingQuery(source: Source, filters: Filters, column: string, measure: Measure): Fragment {
  return sql`
    SELECT ${sql.identifier(column)}, ${measured(measure)}
    ${from(source)} ${where(source, otherFilters(filters, column, 'values'))}
    GROUP BY 1 ORDER BY 2 DESC, 1 LIMIT ${rankedRows}`;
}

export interface Order {
  readonly column: string;
  readonly isDescending: boolean;
}

export const pageRows = 10;

/** Gives one row more than a page if there is another. The other columns break ties, so that pages never overlap. */
export function rowsQuery(source: Source, filters: Filters, order: Order, page: number): Fragment {
  const keys = [
    sql`${sql.identifier(order.column)} ${order.isDescending ? sql`DESC` : sql`ASC`}`,
    ...source.columns.filter(({ name }) => name !== order.column).map(({ name }) => sql.identifier(name)),
  ];
  return sql`
    SELECT * ${from(source)} ${where(source, filters)}
    ORDER BY ${sql.join(keys)} LIMIT ${pageRows + 1} OFFSET ${page * pageRows}`;
}

const leadingWith = /^(?:\s|--[^\n]*\n|\/\*(?:[^*]|\*(?!\/))*\*\/)*WITH\b(?:\s+RECURSIVE\b)?/i;

/** The user's own query, in which `filtered` names the rows that pass the filters. */
export function userQuery(source: Source, filters: Filters, text: string): Fragment {
  if (!/\bfiltered\b/i.test(text)) return sql.raw(text);
  const filtered = sql`filtered AS (SELECT * ${from(source)} ${where(source, filters)})`;
  const opening = leadingWith.exec(text)?.[0];
  return opening === undefined
    ? sql`WITH ${filtered} ${sql.raw(text)}`
    : sql`${sql.raw(opening)} ${filtered}, ${sql.raw(text.slice(opening.length))}`;
}
