/** Equi-depth histograms: made by ANALYZE from a sample, and kept in the catalog as text. */
import { formatter } from '../types/format.ts';
import { comparator } from '../types/order.ts';
import { parseValue } from '../types/parse.ts';
import { type SqlType, sameType } from '../types/type.ts';
import type { Value } from '../types/value.ts';

export interface HistogramRecord {
  /** The column's type and the table's live rows at the time. */
  readonly type: SqlType;
  readonly rowCount: number;
  readonly bounds: readonly string[];
}

const BUCKETS = 32;
/** The catalog is read whenever a database opens, so long text gets no histogram. */
const MAX_BOUND_LENGTH = 40;
/** A histogram is ignored once its table has grown or shrunk by this share. */
const MAX_DRIFT = 0.25;

export function makeHistogram(sample: readonly Value[], type: SqlType, rowCount: number): HistogramRecord | undefined {
  const values = sample.filter((value) => value !== null).sort(comparator(type));
  if (values.length <= BUCKETS) return undefined;
  const format = formatter(type);
  const bounds = Array.from({ length: BUCKETS + 1 }, (_, index) =>
    format(values[Math.round((index * (values.length - 1)) / BUCKETS)]),
  );
  return bounds.every(({ length }) => length <= MAX_BOUND_LENGTH) ? { type, rowCount, bounds } : undefined;
}

/** The bounds of a histogram that still describes its column. */
export function currentBounds(record: HistogramRecord, type: SqlType, rowCount: number): Value[] | undefined {
  const isCurrent = sameType(record.type, type) && Math.abs(rowCount - record.rowCount) <= record.rowCount * MAX_DRIFT;
  return isCurrent ? record.bounds.map((bound) => parseValue(bound, type)) : undefined;
}
