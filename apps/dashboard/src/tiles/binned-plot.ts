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

const day = 86_400_000;

/** One line of text: Plot's own labels of times take two. */
function timeLabel(length: number): (time: Date) => string {
  const parts: Intl.DateTimeFormatOptions =
    length > 2000 * day
      ? { year: 'numeric' }
      : length > 300 * day
        ? { month: 'short', year: 'numeric' }
        : length > 3 * day
          ? { month: 'short', day: 'numeric' }
          : { timeStyle: length > 600_000 ? 'short' : 'medium', hourCycle: 'h23' };
  return new Intl.DateTimeFormat('en', { ...parts, timeZone: 'UTC' }).format;
}

export function binnedPlot(
  isTime: boolean,
  { edges, endsEarly }: Bins,
  amounts: readonly Amount[],
  size: Size,
): Plot.PlotOptions {
  const data = amounts.map((amount, index) => ({
    start: edges[index],
    end: edges[index + 1],
    y: Number(amount ?? NaN),
  }));
  const domain = [edges[0], edges[edges.length - 1]];
  const line = { x: ({ start, end }: (typeof data)[number]) => (start + end) / 2, y: 'y' };
  const isLine = isTime && data.length >= fewestInLine && data.every(({ y }) => Number.isFinite(y));
  const whole = endsEarly ? data.slice(0, -1) : data;
  // Short labels keep six digits, which must be enough to tell the ticks apart.
  const largest = Math.max(...domain.map(Math.abs));
  const hasShortTicks = largest >= 10_000 && domain[1] - domain[0] > largest / 1000;
  const gap = size.width / data.length > 5 ? 0.75 : 0;
  const axis = { label: null, tickSize: 0, tickPadding: 8 };
  return {
    marginTop: margins.top,
    marginRight: margins.right,
    marginBottom: margins.bottom,
    marginLeft: margins.left,
    x: isTime
      ? { ...axis, type: 'utc', domain, tickSpacing: 110, tickFormat: timeLabel(domain[1] - domain[0]) }
      : { ...axis, domain, tickSpacing: 60, tickFormat: hasShortTicks ? shortNumberText : edgeText },
    y: { ...axis, tickPadding: 6, zero: true, nice: 4, ticks: 4, tickFormat: shortNumberText },
    marks: [
      Plot.gridY({ ticks: 4, stroke: 'var(--line)', strokeOpacity: 0.7 }),
      isLine
        ? [
            Plot.areaY(whole, { ...line, fill: color, fillOpacity: 0.16 }),
            Plot.lineY(whole, { ...line, stroke: color, strokeWidth: 1.75 }),
            Plot.lineY(data.slice(whole.length - 1), {
              ...line,
              stroke: color,
              strokeWidth: 1,
              strokeDasharray: '1 4',
            }),
          ]
        : Plot.rectY(data, { x1: 'start', x2: 'end', y1: 0, y2: 'y', fill: color, insetLeft: gap, insetRight: gap }),
    ],
  };
}
