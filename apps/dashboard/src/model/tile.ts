import { aggregates, type Measure, measureName } from './measure.ts';
import { capitalized, isNumber, isTime, type SourceColumn, spoken } from './source.ts';

export interface FigureView {
  readonly kind: 'figure';
  readonly measure: Measure;
  readonly unit?: string;
}

export interface GroupedView {
  readonly kind: 'series' | 'histogram' | 'ranking';
  readonly column: string;
  readonly measure: Measure;
  /** Where a histogram's axis starts and ends. The bars at its ends take what lies beyond. */
  readonly low?: number;
  readonly high?: number;
}

export interface SqlView {
  readonly kind: 'sql';
  readonly text: string;
  readonly display: 'chart' | 'table';
}

/** What a tile shows. */
export type View = FigureView | GroupedView | SqlView | { readonly kind: 'rows' };

export interface Tile {
  readonly id: string;
  /** Empty for the title that describes the view. */
  readonly title: string;
  /** In twelfths of the page. */
  readonly width: number;
  readonly view: View;
}

export const groupsBy: Record<GroupedView['kind'], (column: SourceColumn) => boolean> = {
  series: isTime,
  histogram: isNumber,
  ranking: () => true,
};

export const titleOf = ({ title, view }: Tile) => title.trim() || describe(view);

export function describe(view: View): string {
  switch (view.kind) {
    case 'figure':
      return measureName(view.measure);
    case 'series':
    case 'histogram':
    case 'ranking':
      return view.measure.aggregate === 'count' && view.kind !== 'series'
        ? capitalized(spoken(view.column))
        : `${measureName(view.measure)} by ${spoken(view.column)}`;
    case 'rows':
      return 'Details';
    case 'sql':
      return 'Query';
  }
}

/** Layouts are rows that anyone can write with SQL, so they are checked as they are read. */
export function parseTiles(json: string): Tile[] {
  const tiles = JSON.parse(json);
  if (!Array.isArray(tiles)) throw new Error('The layout is not a list of tiles');
  const bad = tiles.findIndex((tile) => !isTile(tile));
  if (bad >= 0) throw new Error(`Tile ${bad + 1} of the layout is not valid`);
  return tiles;
}

function isTile(tile: Partial<Tile> | null): boolean {
  return (
    typeof tile?.id === 'string' && typeof tile.title === 'string' && Number.isInteger(tile.width) && isView(tile.view)
  );
}

function isView(view: View | undefined): boolean {
  switch (view?.kind) {
    case 'figure':
      return isMeasure(view.measure) && typeof (view.unit ?? '') === 'string';
    case 'series':
    case 'histogram':
    case 'ranking':
      return (
        isMeasure(view.measure) &&
        typeof view.column === 'string' &&
        [view.low ?? 0, view.high ?? 0].every(Number.isFinite)
      );
    case 'sql':
      return typeof view.text === 'string';
    default:
      return view?.kind === 'rows';
  }
}

function isMeasure(measure: Measure | undefined): boolean {
  return Object.hasOwn(aggregates, measure?.aggregate ?? '') && typeof (measure?.column ?? '') === 'string';
}
