import { sql } from '@caraway/client';
import { utcInterval } from '@observablehq/plot';
import type { Bins } from './bins.ts';

export interface Period {
  readonly earliest: number;
  readonly latest: number;
  readonly distinct: number;
}

const day = 86_400_000;
const dayParts = { year: 'numeric', month: 'short', day: 'numeric' } as const;
const minuteParts = { ...dayParts, hour: '2-digit', minute: '2-digit', hourCycle: 'h23' } as const;

/** From the finest to the coarsest. `name` is SQL's, and `parts` say how much of a time in that unit to show. */
const units = [
  { name: 'second', interval: 'second', length: 1000, parts: { ...minuteParts, second: '2-digit' } },
  { name: 'minute', interval: 'minute', length: 60_000, parts: minuteParts },
  { name: 'hour', interval: 'hour', length: 3_600_000, parts: minuteParts },
  { name: 'day', interval: 'day', length: day, parts: dayParts },
  { name: 'week', interval: 'monday', length: 7 * day, parts: dayParts },
  { name: 'month', interval: 'month', length: 31 * day, parts: { year: 'numeric', month: 'short' } },
  { name: 'quarter', interval: 'quarter', length: 92 * day, parts: { year: 'numeric', month: 'short' } },
  { name: 'year', interval: 'year', length: 366 * day, parts: { year: 'numeric' } },
] as const;

const mostBins = 400;
const fewestBins = 10;

/** The finest unit that gives no more bins than there are different times, so that monthly data is shown by month. */
export function timeBins(column: string, isDate: boolean, { earliest, latest, distinct }: Period): Bins {
  const limit = Math.min(mostBins, Math.max(fewestBins, distinct));
  const fitting = units.find(({ length }) => (!isDate || length >= day) && (latest - earliest) / length < limit);
  const unit = fitting ?? units[units.length - 1];
  const interval = utcInterval(unit.interval);
  const end = interval.offset(interval.floor(new Date(latest)));
  const edges = [...interval.range(interval.floor(new Date(earliest)), end), end].map(Number);
  const indexes = new Map(edges.map((edge, index) => [edge, index]));
  const format = new Intl.DateTimeFormat('en', { ...unit.parts, timeZone: 'UTC' });
  return {
    edges,
    isOpenBelow: false,
    isOpenAbove: false,
    endsEarly: distinct > 2 * edges.length && Number(end) - latest > unit.length / 2,
    step: unit.name,
    key: sql`date_trunc('${sql.raw(unit.name)}', ${sql.identifier(column)})::TIMESTAMP`,
    indexOf: (key) => indexes.get(Number(key)) ?? -1,
    label: ([first, last]) => format.formatRange(edges[first], edges[last + 1] - 1),
  };
}
