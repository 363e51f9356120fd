/** The one join: the build input goes into a table by its keys, and each row of the probe input looks its own up. */
import { digest } from '../../plan/digest.ts';
import type { Expression } from '../../plan/expression.ts';
import { type JoinKey, joinRanges, splitJoinCondition } from '../../plan/join-keys.ts';
import type { Join } from '../../plan/relation.ts';
import { canFail, outputIds, usesOnly } from '../../plan/traverse.ts';
import { Layout } from '../kernels/layout.ts';
import { entryFor } from '../profile.ts';
import { overflowCheck } from '../spill/budget.ts';
import { columnsOf, type Demand, type KeyFilter, type Query, type Stream, subpipeline } from '../stream.ts';
import { JoinTable, TABLE_BYTES_PER_ROW } from '../tables/join-table.ts';
import { KeySet } from '../tables/key-set.ts';
import { KeyWord } from '../tables/key-word.ts';
import { RangeTable } from '../tables/range-table.ts';
import { collect, nameExpressions, RowStore } from '../tables/row-store.ts';
import { type Built, keepsUnmatched, OTHER, probe, type Side } from './probe.ts';

const SHORT_SCAN_ROWS = 32_768;

/**
 * The filters from above that apply to one input: those on its own columns, unless the join may make them NULL, and
 * those on a key of the other input, restated on the key that it must equal.
 */
function inheritedFilters(
  join: Join,
  keys: readonly JoinKey[],
  side: Side,
  filters: readonly KeyFilter[],
): KeyFilter[] {
  const padded = (input: Side): boolean => keepsUnmatched(join.type, OTHER[input]);
  return filters.flatMap((filter) => {
    if (usesOnly(filter.key, outputIds(join[side]))) return padded(side) ? [] : [filter];
    const equal = keys.find((key) => digest(key[OTHER[side]]) === digest(filter.key));
    return equal && !padded(OTHER[side]) && !canFail(equal[side]) ? [{ key: equal[side], keys: filter.keys }] : [];
  });
}

/** A scan that goes straight into the probe, and is short, gains less from a filter than the filter costs to generate. */
function isWorthFiltering(join: Join, side: Side): boolean {
  const input = join[side];
  const source = input.kind === 'filter' ? input.input : input;
  return (
    !keepsUnmatched(join.type, side) &&
    !(source.kind === 'scan' && source.table.rowCount < SHORT_SCAN_ROWS && source.table.indexes.length === 0)
  );
}

export async function openJoin(query: Query, join: Join, demand: Demand, maySpill: boolean): Promise<Stream> {
  const buildSide = join.build ?? 'right';
  const probeSide = OTHER[buildSide];
  const { keys, residual } = splitJoinCondition(join);
  const carried = (side: Side): number[] =>
    [...columnsOf(residual, demand.columns)].filter((id) => outputIds(join[side]).has(id));
  const keysOf = (side: Side): Expression[] => keys.map((key) => key[side]);
  const demandOn = (side: Side, own: readonly KeyFilter[]): Demand => ({
    columns: columnsOf(keysOf(side), carried(side)),
    filters: [...own, ...inheritedFilters(join, keys, side, demand.filters)],
    ordered: demand.ordered,
  });

  const building = subpipeline(query);
  const input = nameExpressions(await building.open(join[buildSide], demandOn(buildSide, [])), keysOf(buildSide));
  const keyColumns = input.columns.map((column, index) => ({ column, nullsEqual: keys[index].nullsEqual }));
  const word = new KeyWord(keyColumns);
  // A filter is on one key, so that it can reach whichever scan that key comes from.
  const filtered = keysOf(probeSide).flatMap((key, index) =>
    isWorthFiltering(join, probeSide) && !canFail(key)
      ? [{ key, word: keys.length === 1 ? word : new KeyWord([keyColumns[index]]) }]
      : [],
  );
  const words = [word, ...filtered.map((filter) => filter.word)];
  const layout = input.stream.layout.with(new Layout(words.map(({ column, formula }) => [column.id, formula])));
  const stored = [...words.map(({ column }) => column), ...word.comparedColumns].map(({ id }) => id);
  const store = new RowStore(query.arena);
  JoinTable.prepare(store);
  const matchedOffset = store.reserve(1);
  const check = overflowCheck(query, maySpill, [store], TABLE_BYTES_PER_ROW);
  const rows = await collect(building, { ...input.stream, layout }, [...stored, ...carried(buildSide)], store, check);
  building.arena.release();

  const keySet = await KeySet.of(query, rows, word);
  const table = await JoinTable.of(query, keySet);
  const built: Built = {
    rows,
    table,
    ranges: await RangeTable.of(query, rows, table, joinRanges(join)),
    matchedOffset,
  };
  const filters: KeyFilter[] = [];
  for (const filter of filtered) {
    filters.push({ key: filter.key, keys: filter.word === word ? keySet : await KeySet.of(query, rows, filter.word) });
  }
  const probed = await query.open(join[probeSide], demandOn(probeSide, filters));
  // Where an index has found just the rows that match, a join that adds no row and no column has nothing left to do.
  const keepsRowsOnce = join.type === 'semi' ? probeSide === 'left' : join.type === 'inner' && table.isUnique;
  const onlyFilters = keepsRowsOnce && residual.length === 0 && carried(buildSide).length === 0;
  if (onlyFilters && probed.matched?.includes(keySet)) {
    if (query.profile) entryFor(query.profile, join).skipped = true;
    return probed;
  }
  return probe(query, probed, built, {
    join,
    side: probeSide,
    keys: keysOf(probeSide),
    residual,
    columns: demand.columns,
  });
}
