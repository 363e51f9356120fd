import { type Fragment, sql } from '@caraway/client';
import { type Measure, rowCount } from './measure.ts';
import { from, isBoolean, isInteger, isNumber, isTime, type Source, type SourceColumn } from './source.ts';
import type { Tile, View } from './tile.ts';

const profiledRows = 100_000;
const profiled = (source: Source) => source.columns.filter(({ type }) => type !== 'BLOB').slice(0, 40);

/** From the start of the table: the number of rows, then for each column its different values and its zeros. */
export function profileQuery(source: Source): Fragment {
  const counts = profiled(source).flatMap((column) => {
    const name = sql.identifier(column.name);
    return [sql`count(DISTINCT ${name})`, isNumber(column) ? sql`count_if(${name} = 0)` : sql`0`];
  });
  return sql`SELECT ${sql.join([sql`count(*)`, ...counts])} FROM (SELECT * ${from(source)} LIMIT ${profiledRows})`;
}

interface Profiled extends SourceColumn {
  readonly distinct: number;
  /** Nearly all zeros, so its chart would be one spike. */
  readonly isSparse: boolean;
}

/** `unitPrice` and `unit_price` both have the words "unit" and "price". */
const hasWord = ({ name }: SourceColumn, words: RegExp) =>
  name.split(/[^\p{L}]+|(?<=\p{Ll})(?=\p{Lu})/u).some((word) => words.test(word));

const isLabel = (column: SourceColumn) =>
  isInteger(column) && hasWord(column, /^(id|key|code|zip|postcode|phone|index)$/i);
const isPosition = (column: SourceColumn) => hasWord(column, /^(year|month|day|hour|lat|latitude|lon|lng|longitude)$/i);
const addsUp = (column: SourceColumn) =>
  hasWord(column, /^(amount|total|sales|revenue|profit|cost|paid|spend|quantity|qty|units|count)$/i) &&
  !hasWord(column, /^(avg|average|mean|unit|per|rate)$/i);

const measureOf = (column: SourceColumn): Measure => ({
  aggregate: addsUp(column) ? 'sum' : 'avg',
  column: column.name,
});

/** Headline figures, a time series, histograms, rankings and the rows, as far as the columns allow. */
export function suggestTiles(source: Source, [rows, ...counts]: readonly number[]): Tile[] {
  const columns = profiled(source).map(
    (column, index): Profiled => ({
      ...column,
      distinct: counts[2 * index],
      isSparse: counts[2 * index + 1] > 0.9 * rows,
    }),
  );
  const varying = columns.filter(({ distinct }) => distinct > 1);
  const numbers = varying.filter((column) => isNumber(column) && !isLabel(column));
  const quantities = numbers.filter((column) => !isPosition(column)).sort((a, b) => +addsUp(b) - +addsUp(a));
  const repeats = ({ distinct }: Profiled) => distinct <= Math.max(20, rows / 2);
  const categories = varying.filter((column) => !isTime(column) && !numbers.includes(column) && repeats(column));
  // What has few values makes the better filter.
  const ranked = categories.sort((a, b) => +(a.distinct > 100) - +(b.distinct > 100)).slice(0, 6);

  const measures: Measure[] = [
    rowCount,
    ...quantities.map(measureOf),
    ...varying.filter(isBoolean).map(({ name }): Measure => ({ aggregate: 'share', column: name })),
    ...ranked
      .filter((column) => !isBoolean(column))
      .map(({ name }): Measure => ({ aggregate: 'distinct', column: name })),
  ];
  const spread = [...new Set([...quantities, ...numbers])].filter(({ isSparse }) => !isSparse).slice(0, 6);
  const main = quantities.find(({ isSparse }) => !isSparse);
  const series = varying
    .filter(isTime)
    .slice(0, 1)
    .map(({ name, distinct }): View => {
      // With one row for each time, a count of rows would be a flat line.
      const measure = main && (distinct === rows || addsUp(main)) ? measureOf(main) : rowCount;
      return { kind: 'series', column: name, measure };
    });

  return [
    ...inRows(
      measures.slice(0, 4).map((measure) => ({ kind: 'figure', measure })),
      4,
    ),
    ...inRows(series, 1),
    ...inRows(
      [
        ...spread.map(({ name }): View => ({ kind: 'histogram', column: name, measure: rowCount })),
        ...ranked.map(({ name }): View => ({ kind: 'ranking', column: name, measure: rowCount })),
      ],
      3,
    ),
    ...inRows([{ kind: 'rows' }], 1),
  ];
}

/** Fills whole rows of the page as evenly as it can. An id follows from the view, so a tile outlives a new suggestion. */
function inRows(views: readonly View[], mostInRow: number): Tile[] {
  if (views.length === 0) return [];
  const inFirst = Math.ceil(views.length / Math.ceil(views.length / mostInRow));
  const first = views
    .slice(0, inFirst)
    .map((view) => ({ id: JSON.stringify(view), title: '', width: 12 / inFirst, view }));
  return [...first, ...inRows(views.slice(inFirst), mostInRow)];
}
