import { amountDomain } from '@caraway/app-shared/charts/chart-data.ts';
import type { Size } from '@caraway/app-shared/charts/plot-figure.tsx';
import { shortNumberText } from '@caraway/app-shared/format.ts';
import * as Plot from '@observablehq/plot';
import { type Bins, edgeText } from '../model/bins.ts';
import type { Amount } from '../model/measure.ts';

/** Fixed, so that the brush can lie exactly over the plot's frame. */
export const margins = { top: 8, right: 8, bottom: 22, left: 40 };

const color = 'var(--chart)';
/** With fewer points than this a line would suggest values between them. */
const fewestInLine = 16;
const plainAxis = { label: null, tickSize: 0, tickPadding: 7 };

interface Datum {
  readonly start: number;
  readonly end: number;
  readonly y: number;
}

const middle = ({ start, end }: Datum) => (start + end) / 2;

export function binnedPlot(isTime: boolean, bins: Bins, amounts: readonly Amount[], { width }: Size): Plot.PlotOptions {
  const { edges } = bins;
  const data = amounts.map((amount, index) => ({
    start: edges[index],
    end: edges[index + 1],
    y: Number(amount ?? NaN),
  }));
  const isLine = isTime && data.length >= fewestInLine && data.every(({ y }) => Number.isFinite(y));
  const binWidth = (width - margins.left) / data.length;
  const gap = binWidth > 40 ? binWidth / 8 : binWidth > 5 ? 0.75 : 0;
  // Counts get no ticks between whole numbers.
  const ticks = data.every(({ y }) => Number.isInteger(y))
    ? Math.min(4, Math.max(1, ...data.map(({ y }) => Math.abs(y))))
    : 4;
  return {
    marginTop: margins.top,
    marginRight: margins.right,
    marginBottom: margins.bottom,
    marginLeft: margins.left,
    x: {
      ...plainAxis,
      domain: [edges[0], edges[data.length]],
      ...(isTime ? timeTicks(data, binWidth, bins) : numberTicks(data, binWidth, bins)),
    },
    y: { ...plainAxis, domain: amountDomain(data), zero: true, nice: ticks, ticks, tickFormat: shortNumberText },
    marks: [
      Plot.gridY({ ticks, stroke: 'var(--line)', strokeOpacity: 0.7 }),
      isLine
        ? line(data, bins.endsEarly ? data.length - 1 : data.length)
        : Plot.rectY(data, { x1: 'start', x2: 'end', y1: 0, y2: 'y', fill: color, insetLeft: gap, insetRight: gap }),
    ],
  };
}

/** Solid through the bins that are `complete`, and dotted after them. */
function line(data: Datum[], complete: number): Plot.Markish {
  const points = { x: middle, y: 'y' };
  return [
    Plot.areaY(data.slice(0, complete), { ...points, fill: color, fillOpacity: 0.16 }),
    Plot.lineY(data.slice(0, complete), { ...points, stroke: color, strokeWidth: 1.75 }),
    Plot.lineY(data.slice(complete - 1), { ...points, stroke: color, strokeWidth: 1, strokeDasharray: '1 4' }),
  ];
}

function numberTicks(data: Datum[], binWidth: number, { isSingleValued }: Bins): Plot.ScaleOptions {
  const [low, high] = [data[0].start, data[data.length - 1].end];
  const largest = Math.max(Math.abs(low), Math.abs(high));
  if (isSingleValued && binWidth > 12 + 7 * edgeText(largest).length) return underEachBar(data, edgeText);
  // Short labels keep six digits, which must be enough to tell the ticks apart.
  const isShort = largest >= 10_000 && high - low > largest / 1000;
  return { tickSpacing: largest < 1e4 || isShort ? 60 : 120, tickFormat: isShort ? shortNumberText : edgeText };
}

function timeTicks(data: Datum[], binWidth: number, { step }: Bins): Plot.ScaleOptions {
  if (binWidth < 48) return { type: 'utc', tickSpacing: 90, tickFormat: (time) => timeText(time, true) };
  const isMonthly = ['month', 'quarter', 'year'].includes(step);
  return { type: 'utc', ...underEachBar(data, (start) => timeText(start, isMonthly)) };
}

function underEachBar(data: Datum[], text: (start: number) => string): Plot.ScaleOptions {
  return { ticks: data.map(middle), tickFormat: (_, index) => text(data[index].start) };
}

/** Names a time by the largest unit that starts at it, on one line: Plot's own labels take two. */
function timeText(time: number | Date, namesMonths: boolean): string {
  const date = new Date(time);
  const text = (parts: Intl.DateTimeFormatOptions) => date.toLocaleString('en', { ...parts, timeZone: 'UTC' });
  if (Number(time) % 86_400_000 !== 0)
    return text({ timeStyle: date.getUTCSeconds() ? 'medium' : 'short', hourCycle: 'h23' });
  if (date.getUTCDate() > 1 || !namesMonths) return text({ month: 'short', day: 'numeric' });
  return text(date.getUTCMonth() > 0 ? { month: 'short' } : { year: 'numeric' });
}
