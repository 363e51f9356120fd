/** Reads only the rows that indexes find, at their positions in the row groups. */
import type { Heap } from '../../memory/heap.ts';
import type { Expression } from '../../plan/expression.ts';
import type { Scan } from '../../plan/relation.ts';
import { hasBit } from '../../storage/bitmap/bits.ts';
import { BLOCK_ROWS, type Members, type RowSet, RowWindow } from '../../storage/bitmap/index.ts';
import { GROUP_ROWS, type RowGroup } from '../../storage/cluster/table-source.ts';
import { BATCH_ROWS } from '../../vector/vector.ts';
import { register } from '../kernels/kernel.ts';
import { rowsAt } from '../kernels/layout.ts';
import { FilterPlan } from '../operators/filter.ts';
import { GroupReader } from '../operators/group-reader.ts';
import { openScan } from '../operators/scan.ts';
import { bindScan, mayMatch } from '../operators/scanned-columns.ts';
import { entryFor } from '../profile.ts';
import type { Demand, JoinFilter, Query, Stream } from '../stream.ts';
import { KeySet } from '../tables/key-set.ts';
import { IndexReader } from './search.ts';

/** Beyond this share of a table with more than one row group, filtering with SIMD is faster than listing rows. */
const DENSE_SHARE = 0.4;

/** The rows of a group, from `from` up to `to`, that are in the window and may have members. */
interface Stretch {
  readonly group: RowGroup;
  readonly from: number;
  readonly to: number;
}

function stretchesOf(members: Members, groups: readonly RowGroup[]): Stretch[] {
  const stretches: Stretch[] = [];
  let next = -1;
  for (const group of groups) {
    const start = Math.max(members.start, group.firstRow);
    const to = Math.min(members.end, group.firstRow + group.rowCount);
    if (start < to && next < start) next = members.skipFrom(start);
    if (start < to && next < to) stretches.push({ group, from: next, to });
  }
  return stretches;
}

/** Returns how many positions are left. */
function dropDeleted({ words }: Heap, address: number, count: number, deleted: Uint8Array): number {
  const first = address / 4;
  let kept = first;
  for (let at = first; at < first + count; at++) if (!hasBit(deleted, words[at])) words[kept++] = words[at];
  return kept - first;
}

/** Opens a scan with the conditions of the filter above it, through its indexes if they keep their promise. */
export function openTableScan(
  query: Query,
  scan: Scan,
  demand: Demand,
  conditions: readonly Expression[] = [],
): Promise<Stream> {
  return (scan.indexFilters ? openBitmapScan : openScan)(query, scan, demand, conditions);
}

async function openBitmapScan(
  query: Query,
  scan: Scan,
  demand: Demand,
  conditions: readonly Expression[],
): Promise<Stream> {
  const since = performance.now();
  const reader = new IndexReader(
    query,
    scan,
    demand.filters.filter((filter): filter is JoinFilter => filter.keys instanceof KeySet),
  );
  const found = await reader.find();
  if (found.length === 0) return openScan(query, scan, demand, conditions);
  const { rowCount } = reader.bitmaps;
  const set: RowSet = { kind: 'intersect', sets: found.map(({ rows }) => rows) };
  const arena = query.arena.child();
  const window = new RowWindow(arena, reader.windowSize);
  const first = window.select(set, 0);
  const count = first.count();
  if (rowCount > GROUP_ROWS && count > DENSE_SHARE * window.size) {
    arena.release();
    return openScan(query, scan, demand, conditions);
  }

  // Under a filter the scan is not opened on its own, so nobody else measures it.
  const measured = conditions.length > 0 && query.profile ? entryFor(query.profile, scan) : undefined;
  if (measured) measured.milliseconds += performance.now() - since;

  const answered = new Set(found.flatMap(({ answers }) => answers));
  const joins = found.flatMap((result) => result.joins);
  const stream = await readMembers(
    query,
    scan,
    { ...demand, filters: demand.filters.filter((filter) => !joins.some((join) => join === filter)) },
    conditions.filter((condition) => !answered.has(condition)),
    { set, window, first, maxRows: count + Math.max(0, rowCount - window.size), measured },
  );
  return { ...stream, matched: joins.map(({ keys }) => keys) };
}

interface FoundRows {
  readonly set: RowSet;
  readonly window: RowWindow;
  /** Those in the first window. */
  readonly first: Members;
  readonly maxRows: number;
  /** Counts those that are read. */
  readonly measured?: { rows: number };
}

async function readMembers(
  query: Query,
  scan: Scan,
  demand: Demand,
  conditions: readonly Expression[],
  { set, window, first, maxRows, measured }: FoundRows,
): Promise<Stream> {
  const { arena, scheduler } = query;
  const { heap } = arena;
  const { table, columns, layout: stored, firstRow } = await bindScan(query, scan, conditions, demand);
  const positions = register();
  const numbersRows = stored.bindings.size > columns.length;
  const rows = { workspace: query, layout: rowsAt(stored, positions).layout, maxRows };
  const plan = new FilterPlan(rows, conditions, demand.filters);
  const { layout, run: filter } = plan.compile();
  const groups = table.groups.filter((group) => plan.required.every((ranges) => mayMatch(group, columns, ranges)));
  const last = groups.at(-1);
  const end = last ? last.firstRow + last.rowCount : 0;
  const list = arena.allocate(4 * (Math.min(GROUP_ROWS, maxRows) + 2 * BLOCK_ROWS));

  async function* batches(): AsyncGenerator<number> {
    for (let start = 0; start < end; start += window.size) {
      const members = start > 0 ? window.select(set, start) : first;
      const stretches = stretchesOf(members, groups);
      const reader = new GroupReader(
        columns,
        stretches.map(({ group }) => group),
      );
      try {
        for (const [position, { group, from, to }] of stretches.entries()) {
          const { address, count: listed } = members.list(from, to, group.firstRow, list);
          const deleted = table.hasDeletions ? await table.deleted(group) : undefined;
          const count = deleted ? dropDeleted(heap, address, listed, deleted) : listed;
          if (count === 0) continue;
          if (measured) measured.rows += count;
          const reading = reader.moveTo(position);
          if (reading) await reading;
          reader.pointAt(0);
          if (numbersRows) heap.view.setBigInt64(firstRow.value, BigInt(group.firstRow), true);
          for (let done = 0; done < count; done += BATCH_ROWS) {
            positions.value = address + 4 * done;
            const kept = filter(Math.min(BATCH_ROWS, count - done));
            if (kept > 0) yield kept;
            const pause = scheduler.due();
            if (pause) await pause;
          }
        }
      } finally {
        reader.release();
      }
    }
  }
  return { layout, maxRows, batches: batches() };
}
