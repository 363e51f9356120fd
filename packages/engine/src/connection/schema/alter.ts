import {
  type AddColumn,
  type Alter,
  type AlterAction,
  type DropColumn,
  type DropConstraint,
  type Name,
  parseExpression,
  type SetColumnType,
} from '@caraway/sql';
import { bindScalar, bindType } from '../../binder/index.ts';
import {
  type CatalogRecord,
  type CheckRecord,
  type ColumnRecord,
  columnById,
  sameName,
  type TableRecord,
} from '../../catalog/records.ts';
import { DatabaseError, type Span } from '../../errors.ts';
import { addColumn, liveRows } from '../../storage/cluster/index.ts';
import { isIntegerType } from '../../types/type.ts';
import type { Context } from '../context.ts';
import { enforceChecks, requireNoNulls } from '../write/checks.ts';
import { fillColumn, fillWithDefault } from '../write/fill.ts';
import { indexesOn, rebuildIndexes, rebuildTable } from '../write/indexes.ts';
import { Rejections } from '../write/rejections.ts';
import {
  addColumnConstraints,
  addConstraint,
  addDefinition,
  columnReferences,
  rewriteColumns,
  type Source,
  withColumn,
  withDefault,
} from './constraints.ts';
import { claim, columnNamed, findRecord, qualify, requireFreeColumnName } from './names.ts';
import { withoutIndexes } from './objects.ts';

export async function alter(context: Context, { object, name, ifExists, action }: Alter, text: string): Promise<void> {
  if (ifExists && !context.directory.find(qualify(name))) return;
  const record = findRecord(context, name, object);
  if (action.kind === 'rename' && !action.column) return rename(context, record, action.to);
  if (record.kind === 'view')
    throw new DatabaseError('notSupported', 'ALTER VIEW can only rename the view', { span: action.span });
  context.put(await altered({ context, text }, record, action));
}

function rename(context: Context, record: CatalogRecord, to: Name): void {
  const renamed = { ...record, name: to.text };
  context.transaction.directory = context.directory.without(record);
  claim(context, renamed, record.kind, 'error', to.span);
  context.put(renamed);
}

async function altered(source: Source, table: TableRecord, action: AlterAction): Promise<TableRecord> {
  const { context } = source;
  switch (action.kind) {
    case 'rebuild':
      return rebuildTable(context, table);
    case 'rename':
      return renameColumn(table, columnNamed(table, action.column ?? action.to), action.to);
    case 'addColumn':
      return appendColumn(source, table, action);
    case 'dropColumn':
      return dropColumn(context, table, action);
    case 'addConstraint': {
      const { constraint, span } = action;
      if (constraint.kind === 'keyConstraint' && constraint.type === 'cluster') {
        throw new DatabaseError('notSupported', 'A cluster can be declared only in CREATE TABLE', { span });
      }
      return admit(context, table, addConstraint(source, table, constraint));
    }
    case 'dropConstraint':
      return dropConstraint(context, table, action);
    case 'setColumnDefault': {
      const column = columnNamed(table, action.column);
      return withColumn(
        table,
        action.value ? withDefault(source, column, action.value) : { ...column, default: undefined },
      );
    }
    case 'setColumnNullable': {
      const column = columnNamed(table, action.column);
      if (action.nullable && indexesOn(table, [column.id]).some(({ constraint }) => constraint === 'primary key')) {
        throw new DatabaseError('invalidDefinition', `The column "${column.name}" is in the primary key`, {
          span: action.span,
        });
      }
      return admit(context, table, withColumn(table, { ...column, nullable: action.nullable }));
    }
    case 'setColumnType':
      return changeType(context, table, action);
  }
}

/** Holds the stored rows to the constraints that `after` has and `before` has not. */
async function admit(context: Context, before: TableRecord, after: TableRecord): Promise<TableRecord> {
  for (const column of before.columns) {
    if (column.nullable && !columnById(after, column.id).nullable) await requireNoNulls(context, before, column);
  }
  await enforceChecks(
    context,
    after,
    after.checks.filter((check) => !before.checks.includes(check)),
    0,
    new Rejections(0),
  );
  return rebuildIndexes(
    context,
    after,
    after.indexes.filter((index) => !before.indexes.includes(index)),
  );
}

async function appendColumn(
  source: Source,
  table: TableRecord,
  { column: definition, ifNotExists }: AddColumn,
): Promise<TableRecord> {
  const { context } = source;
  if (ifNotExists && table.columns.some(({ name }) => sameName(name, definition.name.text))) return table;
  const defined = addDefinition(table, definition);
  const constrained = addColumnConstraints(source, defined, definition);
  const column = columnById(constrained, table.nextColumnId);
  const empty = { ...defined, storage: addColumn(table.storage, column) };
  const filled = liveRows(table.storage) > 0 ? await fillWithDefault(context, empty, column) : empty;
  return admit(context, filled, {
    ...withColumn(constrained, context.identities.advanced(column)),
    storage: filled.storage,
  });
}

function mentions({ sql }: CheckRecord, column: ColumnRecord): { itself: boolean; others: boolean } {
  const matches = columnReferences(sql).map(({ components }) => sameName(components[0].text, column.name));
  return { itself: matches.includes(true), others: matches.includes(false) };
}

async function dropColumn(
  context: Context,
  table: TableRecord,
  { column: name, ifExists, cascade }: DropColumn,
): Promise<TableRecord> {
  const { span } = name;
  if (ifExists && !table.columns.some((other) => sameName(other.name, name.text))) return table;
  const column = columnNamed(table, name);
  if (table.columns.length === 1)
    throw new DatabaseError('invalidDefinition', 'A table needs at least one column', { span });
  const indexes = indexesOn(table, [column.id]);
  const checks = table.checks.filter((check) => mentions(check, column).itself);
  const [dependent] = [...indexes, ...checks.filter((check) => mentions(check, column).others)];
  if (dependent && !cascade) {
    throw new DatabaseError('dependentObjects', `The column "${column.name}" is used by "${dependent.name}"`, {
      span,
      hint: 'CASCADE drops the indexes and constraints that use it too.',
    });
  }
  return {
    ...(await withoutIndexes(context, table, indexes)),
    columns: table.columns.filter((other) => other !== column),
    checks: table.checks.filter((check) => !checks.includes(check)),
    storage: await context.database.tables.dropColumn(context.writer, table.storage, column.id),
  };
}

async function dropConstraint(
  context: Context,
  table: TableRecord,
  { name, ifExists }: DropConstraint,
): Promise<TableRecord> {
  const indexes = table.indexes.filter((index) => index.constraint && sameName(index.name, name.text));
  const checks = table.checks.filter((check) => !sameName(check.name, name.text));
  if (indexes.length === 0 && checks.length === table.checks.length && !ifExists) {
    throw new DatabaseError('undefinedObject', `The table "${table.name}" has no constraint "${name.text}"`, {
      span: name.span,
    });
  }
  return { ...(await withoutIndexes(context, table, indexes)), checks };
}

function renameColumn(table: TableRecord, column: ColumnRecord, to: Name): TableRecord {
  if (!sameName(column.name, to.text)) requireFreeColumnName(table, to);
  const quoted = `"${to.text.replaceAll('"', '""')}"`;
  const checks = table.checks.map(({ name, sql }) => ({
    name,
    sql: rewriteColumns(sql, ({ text, span }) =>
      sameName(text, column.name) ? quoted : sql.slice(span.start, span.end),
    ),
  }));
  return { ...withColumn(table, { ...column, name: to.text }), checks };
}

/** The converted values go into a new stored column, which then takes the old one's name and place. */
async function changeType(context: Context, table: TableRecord, action: SetColumnType): Promise<TableRecord> {
  const old = columnNamed(table, action.column);
  const column = { ...old, id: table.nextColumnId, type: bindType(action.type), cluster: undefined };
  if (column.identity && !isIntegerType(column.type)) {
    throw new DatabaseError('invalidDefinition', 'An identity column must have an integer type', {
      span: action.type.span,
    });
  }
  const value = action.using ?? { kind: 'identifier', span: action.column.span, components: [action.column] };
  const target = { type: column.type, tableName: table.name };
  const widened = { ...table, storage: addColumn(table.storage, column) };
  const { storage } = await fillColumn(context, widened, column.id, (columns) =>
    bindScalar(value, columns, context.bindOptions([]), target),
  );
  const moved = indexesOn(table, [old.id]);
  const rekey = (key: { columnId: number; descending: boolean }) =>
    key.columnId === old.id ? { ...key, columnId: column.id } : key;
  const after: TableRecord = {
    ...table,
    columns: table.columns.map((other) => (other === old ? column : other)),
    nextColumnId: column.id + 1,
    checks: table.checks.map((check) => (mentions(check, old).itself ? { ...check } : check)),
    indexes: table.indexes.map((index) => (moved.includes(index) ? { ...index, keys: index.keys.map(rekey) } : index)),
    storage: await context.database.tables.dropColumn(context.writer, storage, old.id),
  };
  const unconstrained = {
    ...withColumn(after, { ...column, nullable: true }),
    checks: table.checks,
    indexes: table.indexes,
  };
  return placedAt(action.span, () => {
    if (column.default !== undefined)
      bindScalar(parseExpression(column.default), [], context.storedBindOptions(), target);
    return admit(context, unconstrained, after);
  });
}

/** An error in a stored expression has a span in that text, which would point at nothing in this statement. */
async function placedAt<Result>(span: Span, work: () => Promise<Result>): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    if (!(error instanceof DatabaseError && error.span)) throw error;
    throw new DatabaseError(error.condition, error.message, { span, hint: error.hint });
  }
}
