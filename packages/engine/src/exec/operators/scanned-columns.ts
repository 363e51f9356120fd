/** What every way of reading a table shares. */
import type { Expression } from '../../plan/expression.ts';
import type { Scan } from '../../plan/relation.ts';
import type { ColumnSource, RowGroup, TableSource } from '../../storage/cluster/table-source.ts';
import { overlaps } from '../../types/bounds.ts';
import { BIGINT } from '../../types/type.ts';
import { type Register, register } from '../kernels/kernel.ts';
import { type Binding, type CounterField, DENSE, Layout, type VectorField, vectorField } from '../kernels/layout.ts';
import type { Ranges } from '../kernels/ranges.ts';
import { columnsOf, type Demand, type Query } from '../stream.ts';

export interface ScannedColumn {
  readonly id: number;
  readonly source: ColumnSource;
  readonly field: VectorField;
}

export function mayMatch(group: RowGroup, columns: readonly ScannedColumn[], { column, ranges }: Ranges): boolean {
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

export interface BoundScan {
  readonly table: TableSource;
  readonly columns: readonly ScannedColumn[];
  readonly layout: Layout;
  /** Points at the 64-bit row id of position 0. */
  readonly firstRow: Register;
}

/** Opens the columns that the consumer, the conditions and the join filters need. */
export async function bindScan(
  query: Query,
  scan: Scan,
  conditions: readonly Expression[],
  demand: Demand,
): Promise<BoundScan> {
  const table = await query.openTable(scan.table);
  const wanted = columnsOf([...conditions, ...demand.filters.map(({ key }) => key)], demand.columns);
  const firstRow = register(query.arena.allocate(8));
  const columns: ScannedColumn[] = [];
  const bindings: [number, Binding][] = [];
  const read = scan.columns.filter(({ column }) => wanted.has(column.id));
  // Opened together, so that their dictionaries are read together.
  const sources = await Promise.all(read.map(({ source }) => (source === 'rowId' ? undefined : table.column(source))));
  for (const [position, { column }] of read.entries()) {
    const source = sources[position];
    const field = source && vectorField(source.format);
    if (source && field) columns.push({ id: column.id, source, field });
    bindings.push([column.id, field ?? rowIdField(table, firstRow)]);
  }
  return { table, columns, layout: new Layout(bindings), firstRow };
}
