import { type Fragment, sql } from '@caraway/client';
import type { RangeFilter } from './filters.ts';

/** The first and the last of some neighbouring bins. */
export type Span = readonly [first: number, last: number];

/** A division of a column's values. Bin `i` runs from `edges[i]` up to `edges[i + 1]`. */
export interface Bins {
  readonly edges: readonly number[];
  /** Whether the bin at that end also holds all that lies beyond it. */
  readonly isOpenBelow: boolean;
  readonly isOpenAbove: boolean;
  /** Whether the data stops early in the last bin, which would otherwise look like a fall. */
  readonly endsEarly?: boolean;
  /** Whether each bin is one whole number. */
  readonly isSingleValued?: boolean;
  /** The width of a bin. Keys mean the same in all bins that have the same one. */
  readonly step: string;
  /** What to group by. */
  readonly key: Fragment;
  indexOf(key: unknown): number;
  label(span: Span): string;
}

export function filterOf(bins: Bins, span: Span): RangeFilter {
  const { edges, isOpenBelow, isOpenAbove } = bins;
  const [first, last] = span;
  return {
    kind: 'range',
    low: isOpenBelow && first === 0 ? undefined : edges[first],
    high: isOpenAbove && last === edges.length - 2 ? undefined : edges[last + 1],
    label: bins.label(span),
  };
}

/** The bins that a filter touches. It may have been made with other bins, before a write changed them. */
export function spanOf({ edges }: Bins, { low = -Infinity, high = Infinity }: RangeFilter): Span | undefined {
  const first = edges.slice(1).findIndex((edge) => edge > low);
  const last = edges.slice(0, -1).findLastIndex((edge) => edge < high);
  return first >= 0 && first <= last ? [first, last] : undefined;
}

export interface Spread {
  readonly min: number;
  readonly max: number;
  readonly mean: number;
  readonly deviation: number;
  readonly rows: number;
}

const mostBins = 40;
const fewestBins = 10;
/** Values further than this many standard deviations from the mean do not stretch the axis. */
const reach = 4;
/** Keeps 0.3 / 0.1, which is just under 3 in binary, in the bin that starts at 0.3. */
const slack = 1e-9;

export function numberBins(
  column: string,
  isWhole: boolean,
  { min, max, mean, deviation, rows }: Spread,
  axis: { low?: number; high?: number },
): Bins {
  const low = axis.low ?? Math.min(Math.max(min, mean - reach * deviation), axis.high ?? max);
  const high = Math.max(low, axis.high ?? Math.min(max, mean + reach * deviation));
  const wanted = Math.min(mostBins, Math.max(fewestBins, 2 * Math.sqrt(rows)));
  const finest = Math.max(isWhole ? 1 : 0, Math.max(Math.abs(low), Math.abs(high)) * 1e-12);
  const step = roundStep(Math.max((high - low) / wanted, finest) || 1);
  const nudge = isWhole ? 0 : slack;
  const binOf = (value: number) => Math.floor(value / step + nudge);
  const first = binOf(low);
  // A chosen end is where the axis stops, so it starts no bin of its own.
  const last = axis.high === undefined ? binOf(high) : Math.max(first, Math.ceil(high / step - slack) - 1);
  const edges = Array.from({ length: last - first + 2 }, (_, i) => Number(((first + i) * step).toPrecision(15)));
  const isOpenBelow = binOf(min) < first;
  const isOpenAbove = binOf(max) > last;
  const name = sql.identifier(column);
  const isSingleValued = isWhole && step === 1;
  const bin = isSingleValued ? name : sql`floor(${name}::DOUBLE / ${step} + ${nudge})`;
  return {
    edges,
    isOpenBelow,
    isOpenAbove,
    isSingleValued,
    step: String(step),
    key: isOpenBelow || isOpenAbove ? sql`least(greatest(${bin}, ${first}), ${last})` : bin,
    indexOf: (key) => Number(key) - first,
    label([from, to]) {
      const start = isOpenBelow && from === 0 ? undefined : edges[from];
      return rangeLabel(start, isOpenAbove && to === last - first ? undefined : edges[to + 1], isWhole);
    },
  };
}

/** The least of 1, 2 and 5 times a power of ten that is at least `least`. */
function roundStep(least: number): number {
  const power = Math.floor(Math.log10(least));
  return (
    [1, 2, 5].map((digit) => Number(`${digit}e${power}`)).find((step) => step >= least) ?? Number(`1e${power + 1}`)
  );
}

/** Four digits get no comma, since they may be a year. */
export const edgeText = (value: number) =>
  value.toLocaleString('en', { maximumSignificantDigits: 15, useGrouping: Math.abs(value) >= 10_000 });

function rangeLabel(low: number | undefined, high: number | undefined, isWhole: boolean): string {
  if (low === undefined) return high === undefined ? 'any value' : `under ${edgeText(high)}`;
  if (high === undefined) return `${edgeText(low)} or more`;
  if (!isWhole) return `${edgeText(low)} to under ${edgeText(high)}`;
  return high - 1 === low ? edgeText(low) : `${edgeText(low)} to ${edgeText(high - 1)}`;
}
