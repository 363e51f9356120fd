/** Computes the values of columns that a statement or a file gives none for. */
import { bindScalar } from '../../binder/index.ts';
import type { ColumnRecord, TableRecord } from '../../catalog/records.ts';
import type { Arena } from '../../memory/arena.ts';
import { define, extend, project, singleRow } from '../../plan/builder.ts';
import { type Column, type Expression, literal, newColumn } from '../../plan/expression.ts';
import { castValue } from '../../types/cast.ts';
import { BIGINT } from '../../types/type.ts';
import type { Value } from '../../types/value.ts';
import { batchOf } from '../../vector/values.ts';
import { allocateVector, type Batch, plainFormat, type Vector } from '../../vector/vector.ts';
import type { Context } from '../context.ts';
import { scanOf } from './checks.ts';
import { readRowIds } from './rows.ts';

/** The default of a column for each of `count` rows. It may differ from row to row. */
export async function defaultVector(
  context: Context,
  arena: Arena,
  column: ColumnRecord,
  count: number,
): Promise<Vector> {
  const { type } = column;
  const fallback = context.identities.defaultOf(column);
  let rows: Value[][];
  if (!fallback) return nullVector(arena, column, count);
  if (fallback.kind === 'identity') {
    rows = Array.from({ length: count }, () => [castValue(fallback.next(), BIGINT, type)]);
  } else {
    const value = define(column.name, bindScalar(fallback.expression, [], context.storedBindOptions(), { type }));
    const copies = {
      kind: 'series',
      input: singleRow(),
      count: literal(BigInt(count), BIGINT),
      column: newColumn('copy', BIGINT),
    } as const;
    rows = await context.rows(project(copies, [value]), [value.column]);
  }
  return batchOf(arena, [type], rows).vectors[0];
}

function nullVector(arena: Arena, { type }: ColumnRecord, count: number): Vector {
  const vector = allocateVector(arena, plainFormat(type), count);
  arena.heap.bytes.fill(1, vector.nulls, vector.nulls + count);
  return vector;
}

/** Sets a stored column, in every live row, to an expression of the table's columns. */
export function fillColumn(
  context: Context,
  table: TableRecord,
  id: number,
  bind: (columns: Column[]) => Expression,
): Promise<TableRecord> {
  const { scan, columns, rowId } = scanOf(table);
  const value = define('value', bind(columns));
  return storeColumn(context, table, id, context.run(extend(scan, [value]), [rowId, value.column]));
}

export async function fillWithDefault(
  context: Context,
  table: TableRecord,
  column: ColumnRecord,
): Promise<TableRecord> {
  const fallback = context.identities.defaultOf(column);
  if (!fallback) return table;
  if (fallback.kind === 'expression') {
    return fillColumn(context, table, column.id, () =>
      bindScalar(fallback.expression, [], context.storedBindOptions(), { type: column.type }),
    );
  }
  const { scan, rowId } = scanOf(table);
  async function* numbered(arena: Arena): AsyncGenerator<Batch> {
    for await (const { count, vectors } of context.run(scan, [rowId])) {
      yield { count, vectors: [vectors[0], await defaultVector(context, arena, column, count)] };
      arena.release();
    }
  }
  return context.withArena((arena) => storeColumn(context, table, column.id, numbered(arena)));
}

/** Each batch holds row ids and their values. */
async function storeColumn(
  context: Context,
  table: TableRecord,
  id: number,
  batches: AsyncIterable<Batch>,
): Promise<TableRecord> {
  const { tables, runtime } = context.database;
  const writer = tables.writer(context.writer, table.storage);
  try {
    for await (const { count, vectors } of batches) {
      await writer.update([id], readRowIds(runtime.heap, vectors[0], count), { count, vectors: [vectors[1]] });
    }
    return { ...table, storage: await writer.finish() };
  } finally {
    writer.release();
  }
}
