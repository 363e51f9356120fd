import { isNumeric, isTemporal } from '@caraway/app-shared/format.ts';
import { type Fragment, sql, type Value } from '@caraway/client';
import type { ColumnInfo } from './catalog.ts';

export const mostBins = 20;
export const mostCommon = 6;

export interface Statistics {
  readonly total: bigint;
  readonly nulls: bigint;
  readonly different: bigint;
  readonly least: Value;
  readonly greatest: Value;
  /** The range of the finite values on the column's axis, if it has one. */
  readonly low?: number | null;
  readonly high?: number | null;
}

export interface Bins {
  readonly low: number;
  readonly width: number;
  readonly count: number;
}

/** A column as a DOUBLE that can be binned: itself, or its days or seconds from 1970. */
function axisOf({ name, type }: ColumnInfo): Fragment | undefined {
  const column = sql.identifier(name);
  if (isTemporal(type)) return type === 'DATE' ? sql`(epoch(${column}) / 86400)` : sql`epoch(${column})`;
  return isNumeric(type) ? sql`CAST(${column} AS DOUBLE)` : undefined;
}

export function statisticsQuery(table: Fragment, info: ColumnInfo): Fragment {
  const column = sql.identifier(info.name);
  const axis = axisOf(info);
  const finite = axis && sql`CASE WHEN isfinite(${axis}) THEN ${axis} END`;
  return sql`
    SELECT count(*) AS total, count(*) - count(${column}) AS "nulls", count(DISTINCT ${column}) AS different,
      min(${column}) AS "least", max(${column}) AS "greatest"
      ${finite ? sql`, min(${finite}) AS low, max(${finite}) AS high` : sql``}
    FROM ${table}`;
}

/** Undefined when the commonest values say more. Whole numbers get whole widths, so that no bin holds more of them. */
export function binsFor({ different, low, high }: Statistics, type: string): Bins | undefined {
  if (typeof low !== 'number' || typeof high !== 'number' || different <= mostCommon) return undefined;
  const isWhole = /INT|DATE/.test(type);
  const width = isWhole ? Math.ceil((high - low + 1) / mostBins) : high / mostBins - low / mostBins;
  if (!(high > low && width > 0 && Number.isFinite(high - low))) return undefined;
  return { low, width, count: isWhole ? Math.floor((high - low) / width) + 1 : mostBins };
}

export function histogramQuery(table: Fragment, info: ColumnInfo, { low, width, count }: Bins): Fragment {
  const axis = axisOf(info);
  return sql`
    SELECT CAST(least(floor((x - ${low}::DOUBLE) / ${width}::DOUBLE), ${count - 1}::DOUBLE) AS DOUBLE) AS bin, count(*) AS n
    FROM (SELECT ${axis} AS x FROM ${table}) WHERE isfinite(x) GROUP BY 1`;
}

export function commonestQuery(table: Fragment, { name }: ColumnInfo): Fragment {
  const column = sql.identifier(name);
  return sql`
    SELECT x, count(*) AS n FROM (SELECT ${column} AS x FROM ${table}) WHERE x IS NOT NULL
    GROUP BY x ORDER BY n DESC, x LIMIT ${mostCommon}`;
}
