/** Creates views, indexes and schemas, and drops objects of every kind. */
import type { CreateIndex, CreateSchema, CreateView, Drop, Identifier, Name, OrderItem } from '@caraway/sql';
import { bindQuery } from '../../binder/index.ts';
import { DEFAULT_SCHEMA } from '../../catalog/catalog.ts';
import { keyOf } from '../../catalog/directory.ts';
import { type CatalogRecord, type IndexRecord, sameName, type TableRecord } from '../../catalog/records.ts';
import { DatabaseError, type Span } from '../../errors.ts';
import { NO_PAGE } from '../../storage/pages/page.ts';
import { type Context, isSystemSchema } from '../context.ts';
import { clearIndexes, rebuildIndexes } from '../write/indexes.ts';
import { columnNamesOf, refuseTemporary } from './create-table.ts';
import { dropLabel, labelNamed } from './labels.ts';
import { freeRecord } from './maintenance.ts';
import { claim, columnsNamed, findRecord, newName, qualify, schemaNamed, type Word } from './names.ts';

export function createView(context: Context, statement: CreateView, text: string): void {
  const { query, ifExists } = statement;
  refuseTemporary(statement);
  const name = newName(context, statement.name);
  if (claim(context, name, 'view', ifExists, statement.name.span) && ifExists === 'ignore') return;
  const bound = bindQuery(query, context.bindOptions([]));
  if ([...bound.dependencies].some((entry) => keyOf(entry) === keyOf(name))) {
    throw new DatabaseError('invalidRecursion', `The view "${name.name}" cannot read itself`, {
      span: statement.name.span,
    });
  }
  const names = columnNamesOf(bound.columns, statement.columnNames);
  context.put({
    kind: 'view',
    ...name,
    columnNames: names.slice(0, statement.columnNames.length),
    sql: text.slice(query.span.start, query.span.end),
    columns: bound.columns.map(({ type }, position) => ({ name: names[position], type, nullable: true })),
  });
}

export async function createIndex(context: Context, statement: CreateIndex): Promise<void> {
  const { name, unique, ifExists } = statement;
  const holder = context.directory.findIndex({
    schema: findRecord(context, statement.table, 'table').schema,
    name: name.text,
  });
  if (holder && ifExists === 'ignore') return;
  if (holder && ifExists === 'error') {
    throw new DatabaseError('duplicateTable', `The index "${holder.index.name}" already exists`, { span: name.span });
  }
  if (holder) await dropIndex(context, holder.table, holder.index, name.span);
  const table = findRecord(context, statement.table, 'table');
  const keys = columnsNamed(table, statement.keys.map(keyName)).map(({ id }, position) => ({
    columnId: id,
    descending: statement.keys[position].direction === 'desc',
  }));
  const index = { name: name.text, unique, keys, root: NO_PAGE };
  context.put(await rebuildIndexes(context, { ...table, indexes: [...table.indexes, index] }, [index]));
}

function keyName({ expression }: OrderItem): Name {
  if (expression.kind === 'identifier' && expression.components.length === 1) return expression.components[0];
  throw new DatabaseError('notSupported', 'The key of an index must be a column', { span: expression.span });
}

export function createSchema(context: Context, { name, ifExists }: CreateSchema): void {
  const { directory } = context;
  if (directory.findSchema(name.text) === undefined && !isSystemSchema(name.text)) {
    context.transaction.directory = directory.withSchemas([...directory.schemas, name.text]);
  } else if (ifExists !== 'ignore') {
    throw new DatabaseError('duplicateSchema', `The schema "${name.text}" already exists`, { span: name.span });
  }
}

export async function drop(context: Context, { object, names, ifExists, cascade }: Drop): Promise<void> {
  for (const name of names) {
    const word = { text: name.components.map(({ text }) => text).join('.'), span: name.span };
    if (object === 'label') {
      if (!ifExists || labelNamed(context, word.text)) dropLabel(context, word, cascade);
    } else if (object === 'schema') {
      if (!ifExists || context.directory.findSchema(word.text) !== undefined) await dropSchema(context, word, cascade);
    } else if (object === 'index') {
      await dropIndexNamed(context, name, ifExists);
    } else if (!ifExists || context.directory.find(qualify(name))) {
      await dropRecord(context, findRecord(context, name, object));
    }
  }
}

async function dropRecord(context: Context, record: CatalogRecord): Promise<void> {
  await freeRecord(context, record);
  context.transaction.directory = context.directory.without(record);
}

async function dropSchema(context: Context, word: Word, cascade: boolean): Promise<void> {
  const { span } = word;
  const schema = schemaNamed(context, word);
  if (schema === DEFAULT_SCHEMA)
    throw new DatabaseError('dependentObjects', 'The default schema cannot be dropped', { span });
  const members = [...context.directory.records.values()].filter((record) => sameName(record.schema, schema));
  if (members.length > 0 && !cascade) {
    throw new DatabaseError(
      'dependentObjects',
      `The schema "${schema}" holds the ${members[0].kind} "${members[0].name}"`,
      {
        span,
        hint: 'CASCADE drops what the schema holds too.',
      },
    );
  }
  for (const record of members) await dropRecord(context, record);
  context.transaction.directory = context.directory.withSchemas(
    context.directory.schemas.filter((other) => other !== schema),
  );
}

async function dropIndexNamed(context: Context, identifier: Identifier, ifExists: boolean): Promise<void> {
  const { span } = identifier;
  const name = qualify(identifier);
  const found = context.directory.findIndex(name);
  if (found) await dropIndex(context, found.table, found.index, span);
  else if (!ifExists) throw new DatabaseError('undefinedObject', `The index "${name.name}" does not exist`, { span });
}

async function dropIndex(context: Context, table: TableRecord, index: IndexRecord, span: Span): Promise<void> {
  if (index.constraint) {
    throw new DatabaseError('dependentObjects', `The index "${index.name}" enforces a ${index.constraint} constraint`, {
      span,
      hint: 'ALTER TABLE … DROP CONSTRAINT removes both.',
    });
  }
  context.put(await withoutIndexes(context, table, [index]));
}

export async function withoutIndexes(
  context: Context,
  table: TableRecord,
  chosen: readonly IndexRecord[],
): Promise<TableRecord> {
  await clearIndexes(context, table, chosen);
  return { ...table, indexes: table.indexes.filter((index) => !chosen.includes(index)) };
}
