/** Decides how a bound write is carried out. */
import type { Delete, Insert, Merge, Update } from '@caraway/sql';
import type { BoundWrite } from '../../binder/bound.ts';
import { columnById, type TableRecord } from '../../catalog/records.ts';
import { recordOf } from '../../catalog/statement-catalog.ts';
import { estimateRows } from '../../optimizer/index.ts';
import type { Column } from '../../plan/expression.ts';
import type { Relation } from '../../plan/relation.ts';
import type { Context } from '../context.ts';

export type RowWrite = Insert | Update | Delete | Merge;

export interface WritePlan {
  readonly bound: BoundWrite;
  readonly table: TableRecord;
  /** The columns to replace in place. Absent if an update is a delete and an append. */
  readonly replaced?: readonly number[];
  /** Those of `bound.values` that are needed. */
  readonly values: readonly Column[];
  /** What to ask `relation` for: the values, the row id and the action, each once. */
  readonly columns: readonly Column[];
  readonly relation: Relation;
}

/** Replacing rewrites a column for every row. Deleting and appending rewrites every column for the rows changed. */
const MAX_COLUMN_SHARE = 0.6;
const MIN_ROW_SHARE = 0.01;
const ROW_SHARE_PER_COLUMN_SHARE = 0.4;

export function planWrite(context: Context, statement: RowWrite, bound: BoundWrite): WritePlan {
  const table = recordOf(bound.target.table);
  const returns = statement.returning.length > 0;
  const plan = (values: readonly Column[], replaced?: readonly number[]): WritePlan => {
    const control = [bound.rowId, bound.action].filter((column) => typeof column === 'object');
    const columns = [...new Map([...values, ...control].map((column) => [column.id, column])).values()];
    return { bound, table, replaced, values, columns, relation: context.optimize(bound.relation, columns) };
  };
  const columnShare = bound.assigned.length / table.columns.length;
  if (context.settings.column_replacement && columnShare <= MAX_COLUMN_SHARE && canReplace(statement, table, bound)) {
    const assigned = bound.values.filter((_, position) => bound.assigned.includes(table.columns[position].id));
    const replacing = plan(returns ? bound.values : assigned, bound.assigned);
    const rowShare = estimateRows(replacing.relation) / bound.target.table.rowCount;
    if (rowShare >= Math.max(MIN_ROW_SHARE, ROW_SHARE_PER_COLUMN_SHARE * columnShare)) return replacing;
  }
  return plan(bound.action === 'delete' && !returns ? [] : bound.values);
}

function canReplace(statement: RowWrite, table: TableRecord, { assigned }: BoundWrite): boolean {
  const onlyUpdates =
    statement.kind === 'merge'
      ? statement.clauses.every(({ action }) => action.kind === 'mergeUpdate' || action.kind === 'mergeNothing')
      : statement.kind === 'update';
  return onlyUpdates && assigned.length > 0 && assigned.every((id) => columnById(table, id).cluster === undefined);
}

/** The first line of a write's EXPLAIN. */
export function describePlan(statement: RowWrite, { table, replaced }: WritePlan): string {
  const verb = statement.kind[0].toUpperCase() + statement.kind.slice(1);
  const names = replaced?.map((id) => columnById(table, id).name).join(', ');
  return `${verb} ${table.name}${names ? `: replace columns ${names}` : ''}`;
}
