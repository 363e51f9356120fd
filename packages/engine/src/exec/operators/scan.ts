import type { Expression } from '../../plan/expression.ts';
import type { Scan } from '../../plan/relation.ts';
import { GROUP_ROWS, type RowGroup } from '../../storage/cluster/table-source.ts';
import { BATCH_ROWS } from '../../vector/vector.ts';
import { register } from '../kernels/kernel.ts';
import { entryFor } from '../profile.ts';
import type { Demand, Query, Stream } from '../stream.ts';
import { FilterPlan } from './filter.ts';
import { GroupReader } from './group-reader.ts';
import { bindScan, mayMatch } from './scanned-columns.ts';

/** Scans a table, with the conditions of the filter above it. Zones decide which row groups are read at all. */
export async function openScan(
  query: Query,
  scan: Scan,
  demand: Demand,
  conditions: readonly Expression[] = [],
): Promise<Stream> {
  const { arena, scheduler } = query;
  const { heap } = arena;
  const { table, columns, layout: stored, firstRow } = await bindScan(query, scan, conditions, demand);
  const plan = new FilterPlan(
    { workspace: query, layout: stored, maxRows: scan.table.rowCount },
    conditions,
    demand.filters,
  );
  const groups = table.groups.filter((group) => plan.required.every((ranges) => mayMatch(group, columns, ranges)));
  const deletedBits = table.hasDeletions ? arena.allocate(GROUP_ROWS / 8) : 0;
  const deleted = register();
  const numbersRows = stored.bindings.size > columns.length;
  // Under a filter the scan has no stream of its own, so it counts the rows that it reads.
  const measured = conditions.length > 0 && query.profile ? entryFor(query.profile, scan) : undefined;
  const excluded = deletedBits ? deleted : undefined;
  const marking = demand.takesMarks?.(stored) ? plan.compileMarks(excluded) : undefined;
  const { layout, run: filter } = marking ? { layout: stored, run: marking.run } : plan.compile(excluded);

  const isBeyondThreshold = (group: RowGroup): boolean =>
    plan.thresholds.some(({ column, threshold }) => {
      const zone = columns.find(({ id }) => id === column)?.source.zone(group);
      return zone?.nullCount === 0 && !mayMatch(group, columns, { column, ranges: [threshold.bounds] });
    });

  async function loadDeletions(group: RowGroup): Promise<void> {
    const bits = await table.deleted(group);
    heap.bytes.fill(0, deletedBits, deletedBits + GROUP_ROWS / 8);
    if (bits) heap.bytes.set(bits, deletedBits);
  }

  async function* batches(): AsyncGenerator<number> {
    const reader = new GroupReader(columns, groups, (group) => !isBeyondThreshold(group));
    try {
      for (const [position, group] of groups.entries()) {
        if (isBeyondThreshold(group)) continue;
        const reading = reader.moveTo(position);
        if (reading) await reading;
        if (deletedBits) await loadDeletions(group);
        for (let start = 0; start < group.rowCount; start += BATCH_ROWS) {
          reader.pointAt(start);
          if (numbersRows) heap.view.setBigInt64(firstRow.value, BigInt(group.firstRow + start), true);
          deleted.value = deletedBits + start / 8;
          const count = Math.min(BATCH_ROWS, group.rowCount - start);
          if (measured) measured.rows += count;
          const kept = filter(count);
          if (kept > 0) yield kept;
          const pause = scheduler.due();
          if (pause) await pause;
        }
      }
    } finally {
      reader.release();
    }
  }
  const maxRows = groups.reduce((sum, group) => sum + group.rowCount, 0);
  return { layout, maxRows, batches: batches(), marked: marking?.marked };
}
