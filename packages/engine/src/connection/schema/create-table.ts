import type { CreateTable, Name, Query } from '@caraway/sql';
import { uniqueNames } from '../../binder/index.ts';
import type { QualifiedName } from '../../catalog/catalog.ts';
import type { TableRecord } from '../../catalog/records.ts';
import { DatabaseError, type Span } from '../../errors.ts';
import type { Column } from '../../plan/expression.ts';
import { emptyTable } from '../../storage/cluster/index.ts';
import type { Context } from '../context.ts';
import type { Command } from '../parse.ts';
import { bindSelect } from '../queries.ts';
import { changeTable } from '../write/table-change.ts';
import { addColumnConstraints, addConstraint, addDefinition, type Source } from './constraints.ts';
import { freeRecord } from './maintenance.ts';
import { claim, newName } from './names.ts';

/** An empty table of nullable columns. */
export function plainTable(
  { schema, name }: QualifiedName,
  definitions: readonly Pick<Column, 'name' | 'type'>[],
): TableRecord {
  const columns = definitions.map(({ name, type }, id) => ({ id, name, type, nullable: true }));
  return {
    kind: 'table',
    schema,
    name,
    columns,
    nextColumnId: columns.length,
    checks: [],
    indexes: [],
    storage: emptyTable(columns),
  };
}

export function refuseTemporary({ temporary, span }: { temporary: boolean; span: Span }): void {
  if (!temporary) return;
  throw new DatabaseError('notSupported', 'Temporary tables and views are not supported', {
    span,
    hint: 'Leave out TEMPORARY, or use a database that is opened with no name.',
  });
}

/** The names of a query's columns in a table or view, where the first of them may be given and no two may be equal. */
export function columnNamesOf(columns: readonly Column[], given: readonly Name[]): string[] {
  const extra = given[columns.length];
  if (extra) {
    throw new DatabaseError('syntax', `${given.length} column names are given, but the query has ${columns.length}`, {
      span: extra.span,
    });
  }
  return uniqueNames(columns.map(({ name }, position) => given[position]?.text ?? name));
}

/** Returns the number of rows put in the table. */
export async function createTable(context: Context, command: Command<CreateTable>): Promise<number> {
  const { statement, text } = command;
  refuseTemporary(statement);
  const name = newName(context, statement.name);
  const holder = claim(context, name, 'table', statement.ifExists, statement.name.span);
  if (holder && statement.ifExists === 'ignore') return 0;
  let rowCount = 0;
  if (statement.query)
    rowCount = await fillFromQuery(context, name, { ...command, statement: statement.query }, statement.columnNames);
  else context.put(defineTable({ context, text }, name, statement));
  if (holder) await freeRecord(context, holder);
  return rowCount;
}

function defineTable(source: Source, name: QualifiedName, { columns, constraints, span }: CreateTable): TableRecord {
  if (columns.length === 0) throw new DatabaseError('invalidDefinition', 'A table needs at least one column', { span });
  let table = columns.reduce(addDefinition, plainTable(name, []));
  for (const column of columns) table = addColumnConstraints(source, table, column);
  for (const constraint of constraints) table = addConstraint(source, table, constraint);
  return { ...table, storage: emptyTable(table.columns) };
}

async function fillFromQuery(
  context: Context,
  name: QualifiedName,
  query: Command<Query>,
  given: readonly Name[],
): Promise<number> {
  const { relation, columns } = await bindSelect(context, query);
  const names = columnNamesOf(columns, given);
  const table = plainTable(
    name,
    columns.map(({ type }, position) => ({ name: names[position], type })),
  );
  let rowCount = 0;
  await changeTable(context, table, async (change) => {
    for await (const batch of context.run(relation, columns)) await change.insert(batch);
    rowCount = change.nextRowId;
  });
  return rowCount;
}
