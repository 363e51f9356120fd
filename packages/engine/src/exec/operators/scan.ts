import type { Expression } from '../../plan/expression.ts';
import type { Scan } from '../../plan/relation.ts';
import { type ColumnSource, GROUP_ROWS, type RowGroup, type TableSource } from '../../storage/cluster/table-source.ts';
import { overlaps } from '../../types/bounds.ts';
import { BIGINT } from '../../types/type.ts';
import { BATCH_ROWS, sliceVector, type Vector } from '../../vector/vector.ts';
import { type Register, register } from '../kernels/kernel.ts';
import {
  type Binding,
  type CounterField,
  DENSE,
  Layout,
  pointAt,
  type VectorField,
  vectorField,
} from '../kernels/layout.ts';
import type { Ranges } from '../kernels/ranges.ts';
import { columnsOf, type Demand, type Query, type Stream } from '../stream.ts';
import { FilterPlan } from './filter.ts';

/** Row groups are requested this many at a time, one such run ahead of the scan. */
const READ_AHEAD = 4;

interface ScannedColumn {
  readonly id: number;
  readonly source: ColumnSource;
  readonly field: VectorField;
}

function mayMatch(group: RowGroup, columns: readonly ScannedColumn[], { column, ranges }: Ranges): boolean {
  const zone = columns.find(({ id }) => id === column)?.source.zone(group);
  // The one column that is not stored is the row id.
  const bounds = zone ? zone.bounds : { min: BigInt(group.firstRow), max: BigInt(group.firstRow + group.rowCount - 1) };
  return bounds !== undefined && ranges.some((range) => overlaps(range, bounds));
}

function rowIdField({ groups }: TableSource, first: Register): CounterField {
  const last = groups.at(-1);
  const bounds = { min: 0n, max: BigInt(last ? last.firstRow + last.rowCount : 0) };
  return { kind: 'counter', format: { type: BIGINT, storage: 'i64', nullable: false, bounds }, source: DENSE, first };
}

/** Scans a table, with the conditions of the filter above it. Zones decide which row groups are read at all. */
export async function openScan(
  query: Query,
  scan: Scan,
  demand: Demand,
  conditions: readonly Expression[] = [],
): Promise<Stream> {
  const { arena, scheduler } = query;
  const { heap } = arena;
  const table = await query.openTable(scan.table);
  const wanted = columnsOf([...conditions, ...demand.filters.map(({ key }) => key)], demand.columns);
  const firstRow = register(arena.allocate(8));
  const columns: ScannedColumn[] = [];
  const bindings: [number, Binding][] = [];
  for (const { column, source: columnId } of scan.columns.filter(({ column }) => wanted.has(column.id))) {
    const source = columnId === 'rowId' ? undefined : await table.column(columnId);
    const field = source && vectorField(source.format);
    if (source && field) columns.push({ id: column.id, source, field });
    bindings.push([column.id, field ?? rowIdField(table, firstRow)]);
  }

  const plan = new FilterPlan(
    { workspace: query, layout: new Layout(bindings), maxRows: scan.table.rowCount },
    conditions,
    demand.filters,
  );
  const groups = table.groups.filter((group) => plan.required.every((ranges) => mayMatch(group, columns, ranges)));
  const deletedBits = table.hasDeletions ? arena.allocate(GROUP_ROWS / 8) : 0;
  const deleted = register();
  const { layout, run: filter } = plan.compile(deletedBits ? deleted : undefined);

  async function loadDeletions(group: RowGroup): Promise<void> {
    const bits = await table.deleted(group);
    heap.bytes.fill(0, deletedBits, deletedBits + GROUP_ROWS / 8);
    if (bits) heap.bytes.set(bits, deletedBits);
  }

  async function* batches(): AsyncGenerator<number> {
    for (const [index, group] of groups.entries()) {
      if (index % READ_AHEAD === 0) {
        const ahead = groups.slice(index && index + READ_AHEAD, index + 2 * READ_AHEAD);
        for (const { source } of columns) source.prefetch(ahead);
      }
      if (deletedBits) await loadDeletions(group);
      const vectors: Vector[] = [];
      try {
        for (const { source } of columns) {
          const pinned = source.pin(group);
          vectors.push(pinned instanceof Promise ? await pinned : pinned);
        }
        for (let start = 0; start < group.rowCount; start += BATCH_ROWS) {
          for (const [position, { field }] of columns.entries()) pointAt(field, sliceVector(vectors[position], start));
          heap.view.setBigInt64(firstRow.value, BigInt(group.firstRow + start), true);
          deleted.value = deletedBits + start / 8;
          const kept = filter(Math.min(BATCH_ROWS, group.rowCount - start));
          if (kept > 0) yield kept;
          const pause = scheduler.due();
          if (pause) await pause;
        }
      } finally {
        for (const { source } of columns.slice(0, vectors.length)) source.unpin(group);
      }
    }
  }
  return { layout, maxRows: groups.reduce((sum, group) => sum + group.rowCount, 0), batches: batches() };
}
