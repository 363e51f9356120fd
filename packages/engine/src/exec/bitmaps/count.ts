/** The index-only scan: counts and groups come from the bitmaps, and no column is read. */
import type { IndexCount } from '../../plan/access.ts';
import { literal } from '../../plan/expression.ts';
import type { Aggregate, Scan } from '../../plan/relation.ts';
import { outputColumns } from '../../plan/traverse.ts';
import {
  Allowance,
  entryCounter,
  findEntries,
  groupEntries,
  type RowSet,
  RowWindow,
} from '../../storage/bitmap/index.ts';
import { NO_PAGE } from '../../storage/pages/page.ts';
import type { Value } from '../../types/value.ts';
import { openValues } from '../operators/values.ts';
import { type Demand, type Query, type Stream, subpipeline } from '../stream.ts';
import { IndexReader } from './search.ts';

interface Counted {
  readonly keys: readonly Value[];
  readonly count: number;
}

/** Gives nothing if the indexes cost too much. */
export async function openBitmapCount(query: Query, aggregate: Aggregate, demand: Demand): Promise<Stream | undefined> {
  const counting = subpipeline(query);
  const counted = await countRows(counting, aggregate);
  counting.arena.release();
  const columns = outputColumns(aggregate);
  const rows = counted?.map(({ keys, count }) =>
    columns.map(({ type }, position) => literal(position < keys.length ? keys[position] : BigInt(count), type)),
  );
  return rows && openValues(query, { kind: 'values', columns, rows }, demand);
}

async function countRows(query: Query, { input, indexCount }: Aggregate): Promise<Counted[] | undefined> {
  const scan = (input.kind === 'filter' ? input.input : input) as Scan;
  const reader = new IndexReader(query, scan);
  const found = await reader.find();
  if (found.length < (scan.indexFilters?.length ?? 0)) return undefined;
  const rows = await liveRows(
    reader,
    found.map((result) => result.rows),
  );
  if (indexCount?.grouping) return countGroups(query, reader, rows, indexCount.grouping);
  let count = 0;
  for await (const window of windowsOf(query, reader, rows)) count += window.count();
  return [{ keys: [], count }];
}

/** The rows that are in all the sets and not deleted. */
async function liveRows({ bitmaps }: IndexReader, sets: readonly RowSet[]): Promise<RowSet> {
  const { pages, deletions, rowCount } = bitmaps;
  const rows: RowSet = sets.length > 0 ? { kind: 'intersect', sets } : { kind: 'below', end: rowCount };
  const slices =
    deletions !== NO_PAGE && (await findEntries(pages, deletions, [{}], new Allowance(Infinity, Infinity)));
  return slices ? { kind: 'minus', sets: [rows, { kind: 'entries', slices }] } : rows;
}

async function* windowsOf(query: Query, { bitmaps, windowSize }: IndexReader, rows: RowSet): AsyncGenerator<RowWindow> {
  const window = new RowWindow(query.arena, windowSize);
  for (let start = 0; start < bitmaps.rowCount; start += windowSize) {
    window.load(rows, start);
    yield window;
    await query.scheduler.due();
  }
}

async function countGroups(
  query: Query,
  reader: IndexReader,
  rows: RowSet,
  { index, positions, budget }: NonNullable<IndexCount['grouping']>,
): Promise<Counted[] | undefined> {
  const { root, columns } = reader.index(index);
  const allowance = reader.allowance(budget);
  const slices = await findEntries(reader.bitmaps.pages, root, [{}], allowance);
  const groups = slices && groupEntries(slices, columns.slice(0, positions.length), allowance);
  if (!groups) return undefined;
  const countAll = entryCounter(query.arena);
  const isWholeTable = rows.kind === 'below';
  const counts = groups.map((group) => (isWholeTable ? countAll(group.slices) : 0));
  for await (const window of isWholeTable ? [] : windowsOf(query, reader, rows)) {
    for (const [at, group] of groups.entries()) counts[at] += window.countAmong(group.slices);
  }
  return groups
    .map(({ values }, at) => ({ keys: positions.map((position) => values[position]), count: counts[at] }))
    .filter(({ count }) => count > 0);
}
