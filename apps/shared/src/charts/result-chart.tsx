import * as Plot from '@observablehq/plot';
import { useCallback } from 'react';
import { numberText, shortNumberText } from '../format.ts';
import { amountDomain, type ChartChoice, chartPoints, type Point, seriesColors, type Table } from './chart-data.ts';
import { PlotFigure, type Size } from './plot-figure.tsx';

const barHeight = 16;
const pointColor = (point: Point) => seriesColors[point.series % seriesColors.length];

/** Draws a result that was read with `rowMode: 'array'`. It fills its parent, which needs a height. */
export function ResultChart({ result, choice }: { result: Table; choice: ChartChoice }) {
  const options = useCallback(
    (size: Size) => {
      const points = chartPoints(result, choice);
      const names = { x: result.columns[choice.x].name, y: choice.y.map((y) => result.columns[y].name).join(', ') };
      return choice.kind === 'bars' ? bars(points, names.y, size) : curve(points, choice.kind, names);
    },
    [result, choice],
  );
  return <PlotFigure options={options} />;
}

/** Bars lie on their side so that their names can be read, and those that do not fit are counted on the axis. */
function bars(points: Point[], name: string, { width, height }: Size): Plot.PlotOptions {
  const categories = [...new Set(points.map(({ x }) => x))];
  const shown = categories.slice(0, Math.max(1, Math.floor((height - 36) / barHeight)));
  const data = points.filter(({ x }) => shown.includes(x));
  const longest = Math.max(...shown.map((category) => String(category).length));
  const marginLeft = Math.min(width / 3, 14 + 7 * longest);
  const label = shown.length < categories.length ? `${name} (first ${shown.length} of ${categories.length})` : name;
  return {
    marginLeft,
    marginTop: 0,
    marginBottom: 36,
    x: { label, domain: amountDomain(data), labelArrow: false, grid: true, tickSize: 0, tickFormat: shortNumberText },
    y: { type: 'band', domain: shown, padding: 0.25 },
    color: { type: 'identity' },
    marks: [
      Plot.axisY({ label: null, tickSize: 0, textOverflow: 'ellipsis', lineWidth: (marginLeft - 8) / 11 }),
      Plot.barX(data, { x: 'y', y: 'x', fill: pointColor, rx: 2, title: ({ x, y }) => `${x}: ${numberText(y)}` }),
    ],
  };
}

function curve(points: Point[], kind: 'line' | 'dots', names: { x: string; y: string }): Plot.PlotOptions {
  const channels = { x: 'x', y: 'y', z: 'series', tip: true };
  return {
    marginTop: 24,
    marginLeft: 48,
    marginBottom: 36,
    x: { label: names.x, labelArrow: false, tickSize: 0 },
    y: { label: names.y, labelArrow: false, grid: true, nice: true, tickSize: 0, tickFormat: shortNumberText },
    color: { type: 'identity' },
    marks: [
      kind === 'line' && points.length > 1
        ? Plot.line(points, { ...channels, sort: 'x', stroke: pointColor, strokeWidth: 1.75 })
        : Plot.dot(points, { ...channels, fill: pointColor, fillOpacity: 0.6, r: 3 }),
    ],
  };
}
