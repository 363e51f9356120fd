/** INSERT, UPDATE, DELETE and MERGE. The binder turns each into a query that yields the rows to change. */
import type { Statement } from '@caraway/sql';
import { type BoundQuery, type BoundWrite, type RowAction, rowAction } from '../../binder/bound.ts';
import { bindOverRows, bindWrite } from '../../binder/index.ts';
import type { TableRecord } from '../../catalog/records.ts';
import { recordOf } from '../../catalog/statement-catalog.ts';
import { required } from '../../errors.ts';
import { execute } from '../../exec/index.ts';
import type { Profile } from '../../exec/stream.ts';
import type { Arena } from '../../memory/arena.ts';
import { explain } from '../../optimizer/index.ts';
import type { Column } from '../../plan/expression.ts';
import type { ResultSet } from '../../protocol.ts';
import type { Value } from '../../types/value.ts';
import { rowsOf } from '../../vector/values.ts';
import { BATCH_ROWS, type Batch } from '../../vector/vector.ts';
import type { Context } from '../context.ts';
import type { Command } from '../parse.ts';
import { outputColumns } from '../queries.ts';
import { changed, type Output, readerOf, type Signature, valuesOf } from '../results.ts';
import { gather, readRowIds } from './rows.ts';
import { changeTable, type TableChange } from './table-change.ts';
import { describePlan, planWrite, type RowWrite, type WritePlan } from './write-plan.ts';

export function isRowWrite(statement: Statement): statement is RowWrite {
  return ['insert', 'update', 'delete', 'merge'].includes(statement.kind);
}

function bind(context: Context, { statement, parameters }: Command<RowWrite>): Promise<BoundWrite> {
  return context.bind(parameters, (options) => bindWrite(statement, options));
}

export async function runWrite(context: Context, command: Command<RowWrite>, maxRows?: number): Promise<ResultSet> {
  const plan = planWrite(context, command.statement, await bind(context, command));
  if (command.statement.returning.length === 0) {
    const { count, warnings } = await apply(context, plan);
    return changed(count, warnings);
  }
  const columns = outputColumns(bindReturning(context, command, plan.table, []));
  const { count, warnings, rows } = await apply(context, plan, true);
  const output: Output = {
    columns,
    async *batches() {
      for (let start = 0; start < rows.length; start += BATCH_ROWS) {
        const bound = bindReturning(context, command, plan.table, rows.slice(start, start + BATCH_ROWS));
        yield* context.run(bound.relation, bound.columns);
      }
    },
  };
  const result = await readerOf(context, output, maxRows).take();
  return { ...result, rowCount: count, warnings: [...warnings, ...result.warnings] };
}

function bindReturning(
  context: Context,
  { statement, parameters }: Command<RowWrite>,
  table: TableRecord,
  rows: Value[][],
): BoundQuery {
  const relation = valuesOf(table.columns, rows);
  const name = statement.table.alias?.name.text ?? table.name;
  return bindOverRows(
    statement.returning,
    name,
    { relation, columns: relation.columns },
    context.bindOptions(parameters),
  );
}

export async function describeWrite(context: Context, command: Command<RowWrite>): Promise<Signature> {
  const { parameterTypes, target } = await bind(context, command);
  if (command.statement.returning.length === 0) return { parameterTypes, columns: [] };
  const returned = bindReturning(context, command, recordOf(target.table), []);
  const length = Math.max(parameterTypes.length, returned.parameterTypes.length);
  const merged = Array.from({ length }, (_, index) => parameterTypes[index] ?? returned.parameterTypes[index]);
  return { parameterTypes: merged, columns: outputColumns(returned) };
}

export async function explainWrite(context: Context, command: Command<RowWrite>, analyze: boolean): Promise<string[]> {
  const plan = planWrite(context, command.statement, await bind(context, command));
  const profile: Profile | undefined = analyze ? new Map() : undefined;
  if (profile) await apply(context, plan, false, profile);
  return [describePlan(command.statement, plan), ...explain(plan.relation, profile).map((line) => `  ${line}`)];
}

/** A row for RETURNING. An inserted one has its new row id, since it may yet be rejected. */
interface Written {
  readonly values: Value[];
  readonly rowId?: number;
}

async function apply(
  context: Context,
  plan: WritePlan,
  returns = false,
  profile?: Profile,
): Promise<{ count: number; warnings: string[]; rows: Value[][] }> {
  const written: Written[] = [];
  let count = 0;
  const rejections = await changeTable(context, plan.table, async (change) => {
    count = await feed(context, plan, change, returns ? written : undefined, profile);
  });
  const rows = written
    .filter(({ rowId }) => rowId === undefined || !rejections.reasons.has(rowId))
    .map(({ values }) => values);
  return { count: count - rejections.reasons.size, warnings: rejections.warnings(), rows };
}

/** Runs the plan and hands its rows to `change`. Returns how many there were. */
function feed(
  context: Context,
  plan: WritePlan,
  change: TableChange,
  written?: Written[],
  profile?: Profile,
): Promise<number> {
  const { bound, table, replaced } = plan;
  return context.withArena(async (arena) => {
    let count = 0;
    for await (const batch of execute(plan.relation, plan.columns, context.execution, profile)) {
      if (batch.count === 0) continue;
      count += batch.count;
      for (const [action, rows] of byAction(arena, plan, batch)) {
        const values = (columns = plan.values) => pick(plan, rows, columns);
        const rowIds = () => readRowIds(arena.heap, values([required(bound.rowId, 'row id')]).vectors[0], rows.count);
        const { nextRowId } = change;
        written?.push(
          ...rowsOf(arena.heap, values()).map((row, at) => ({
            values: row,
            rowId: action === 'insert' ? nextRowId + at : undefined,
          })),
        );
        if (action === 'insert') await change.insert(values());
        else if (action === 'delete') change.delete(rowIds());
        else if (action === 'update' && !replaced) await change.update(rowIds(), values());
        else if (action === 'update' && replaced) {
          const columns = replaced.map((id) => bound.values[table.columns.findIndex((column) => column.id === id)]);
          await change.replace(replaced, rowIds(), values(columns));
        }
      }
      arena.release();
    }
    return count;
  });
}

function pick(plan: WritePlan, { count, vectors }: Batch, columns: readonly Column[]): Batch {
  return { count, vectors: columns.map(({ id }) => vectors[plan.columns.findIndex((column) => column.id === id)]) };
}

function byAction(arena: Arena, plan: WritePlan, batch: Batch): [RowAction, Batch][] {
  const { action } = plan.bound;
  if (typeof action === 'string') return [[action, batch]];
  const start = pick(plan, batch, [action]).vectors[0].values / 4;
  const codes = arena.heap.words.slice(start, start + batch.count);
  return (Object.keys(rowAction) as RowAction[]).flatMap((name): [RowAction, Batch][] => {
    const positions: number[] = [];
    for (let row = 0; row < codes.length; row++) if (codes[row] === rowAction[name]) positions.push(row);
    return positions.length > 0 ? [[name, gather(arena, batch, positions)]] : [];
  });
}
