/** Finds stored rows that break NOT NULL or CHECK. */
import { parseExpression } from '@caraway/sql';
import { bindScalar } from '../../binder/index.ts';
import type { CheckRecord, ColumnRecord, TableRecord } from '../../catalog/records.ts';
import { tableOf } from '../../catalog/statement-catalog.ts';
import type { Table } from '../../catalog/table.ts';
import { DatabaseError } from '../../errors.ts';
import { execute } from '../../exec/index.ts';
import { filter, isNull, not } from '../../plan/builder.ts';
import { type Column, newColumn, reference } from '../../plan/expression.ts';
import type { Scan } from '../../plan/relation.ts';
import type { TableSource } from '../../storage/cluster/table-source.ts';
import { BIGINT, BOOLEAN } from '../../types/type.ts';
import type { Context } from '../context.ts';
import type { Rejections } from './rejections.ts';
import { readRowIds } from './rows.ts';

/** The planner is not shown the indexes, since in the middle of a write they lag behind the rows. */
export function scanOf(table: TableRecord): { scan: Scan; columns: Column[]; rowId: Column } {
  const columns = table.columns.map(({ name, type }) => newColumn(name, type));
  const rowId = newColumn('rowid', BIGINT);
  const sources = columns.map((column, position) => ({ column, source: table.columns[position].id }));
  return {
    scan: {
      kind: 'scan',
      table: tableOf({ ...table, indexes: [] }),
      columns: [...sources, { column: rowId, source: 'rowId' }],
    },
    columns,
    rowId,
  };
}

export function nullViolation(table: TableRecord, { name }: ColumnRecord): DatabaseError {
  return new DatabaseError('notNull', `The column "${name}" of "${table.name}" cannot be NULL`);
}

/** `table` must still say that the column is nullable, or the planner would take that for a fact. */
export async function requireNoNulls(context: Context, table: TableRecord, column: ColumnRecord): Promise<void> {
  const { scan, columns, rowId } = scanOf(table);
  const offenders = filter(scan, isNull(reference(columns[table.columns.indexOf(column)])));
  for await (const { count } of context.run(offenders, [rowId])) if (count > 0) throw nullViolation(table, column);
}

/** Rows before `fromRow` are known to pass, so their row groups are not read. */
export async function enforceChecks(
  context: Context,
  table: TableRecord,
  checks: readonly CheckRecord[],
  fromRow: number,
  rejections: Rejections,
): Promise<void> {
  const { execution } = context;
  const openTable = async (scanned: Table) => groupsFrom(await execution.openTable(scanned), fromRow);
  for (const check of checks) {
    const { scan, columns, rowId } = scanOf(table);
    const condition = bindScalar(parseExpression(check.sql), columns, context.storedBindOptions(), { type: BOOLEAN });
    const plan = context.optimize(filter(scan, not(condition)), [rowId]);
    const message = `A row of "${table.name}" fails the constraint "${check.name}": CHECK (${check.sql})`;
    for await (const { vectors, count } of execute(plan, [rowId], { ...execution, openTable })) {
      for (const offender of readRowIds(execution.runtime.heap, vectors[0], count)) {
        rejections.add(offender, new DatabaseError('checkViolation', message));
      }
    }
  }
}

function groupsFrom(source: TableSource, fromRow: number): TableSource {
  return {
    groups: source.groups.filter(({ firstRow, rowCount }) => firstRow + rowCount > fromRow),
    hasDeletions: source.hasDeletions,
    column: (id) => source.column(id),
    deleted: (group) => source.deleted(group),
    close: () => source.close(),
  };
}
