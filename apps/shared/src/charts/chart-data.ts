import type { Result, Value } from '@caraway/client';
import { cellText, isNumeric, isTemporal } from '../format.ts';

export type ChartKind = 'bars' | 'line' | 'dots';

/** Which columns to draw, by position. Each column in `y` is a series. */
export interface ChartChoice {
  readonly kind: ChartKind;
  readonly x: number;
  readonly y: readonly number[];
}

export interface Point {
  readonly x: string | number | Date;
  readonly y: number;
  readonly series: number;
}

export type Table = Pick<Result<Value[]>, 'columns' | 'rows'>;

export const seriesColors = ['', '-2', '-3', '-4', '-5', '-6'].map((suffix) => `var(--chart${suffix})`);

/** A line over time, bars by category, or else numbers against the first. Undefined when there is nothing to draw. */
export function suggestChart({ columns, rows }: Table): ChartChoice | undefined {
  const time = columns.findIndex(({ type }) => isTemporal(type));
  const category = columns.findIndex(({ type }) => !isNumeric(type));
  const x = time >= 0 ? time : Math.max(category, 0);
  const y = columns.flatMap(({ type }, index) => (index !== x && isNumeric(type) ? [index] : [])).slice(0, 1);
  if (y.length === 0) return undefined;
  if (time < 0 && category >= 0) return { kind: 'bars', x, y };
  const isFunction = new Set(rows.map((row) => cellText(row[x]))).size === rows.length;
  const ascends = rows.every((row, index) => index === 0 || Number(row[x]) > Number(rows[index - 1][x]));
  return { kind: isFunction && (time >= 0 || ascends) ? 'line' : 'dots', x, y };
}

/** Leaves out the rows that have no place on an axis. */
export function chartPoints({ columns, rows }: Table, { kind, x, y }: ChartChoice): Point[] {
  const place = (value: Value) => (kind === 'bars' ? cellText(value) : position(value, columns[x].type));
  return y
    .flatMap((column, series) => rows.map((row) => ({ x: place(row[x]), y: Number(row[column] ?? NaN), series })))
    .filter((point) => Number.isFinite(point.y) && (typeof point.x === 'string' || Number.isFinite(Number(point.x))));
}

/** An axis from 0 to 0 would give every bar the full length. Any other is left to the plot. */
export const amountDomain = (points: readonly { y: number }[]) => (points.some(({ y }) => y) ? undefined : [0, 1]);

function position(value: Value, type: string): Point['x'] {
  if (isNumeric(type)) return Number(value ?? NaN);
  if (!isTemporal(type)) return cellText(value);
  if (value instanceof Date) return value;
  return new Date(type === 'DATE' ? String(value) : `${String(value).replace(' ', 'T')}Z`);
}
