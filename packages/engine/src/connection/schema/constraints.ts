/** Adds columns and constraints to a table's record. Its stored rows are the caller's to check. */
import {
  type ColumnDefinition,
  type Constraint,
  type Expression,
  type Identifier,
  type Identity,
  type KeyConstraint,
  type Node,
  parseExpression,
  walk,
} from '@caraway/sql';
import { bindScalar, bindType } from '../../binder/index.ts';
import { type ColumnRecord, type IndexRecord, sameName, type TableRecord } from '../../catalog/records.ts';
import { DatabaseError, type Span } from '../../errors.ts';
import { newColumn } from '../../plan/expression.ts';
import { NO_PAGE } from '../../storage/pages/page.ts';
import { BOOLEAN, isIntegerType } from '../../types/type.ts';
import type { Context } from '../context.ts';
import { columnNamed, columnsNamed, requireFreeColumnName, unusedName, type Word } from './names.ts';

/** A statement that defines something, and its text. */
export interface Source {
  readonly context: Context;
  readonly text: string;
}

const MAX_COLUMNS = 4096;

export function withColumn(table: TableRecord, column: ColumnRecord): TableRecord {
  return { ...table, columns: table.columns.map((other) => (other.id === column.id ? column : other)) };
}

/** Adds the column, without its constraints. */
export function addDefinition(table: TableRecord, { name, type }: ColumnDefinition): TableRecord {
  requireFreeColumnName(table, name);
  if (table.columns.length === MAX_COLUMNS) {
    throw new DatabaseError('tooComplex', `A table has at most ${MAX_COLUMNS} columns`, { span: name.span });
  }
  const column = { id: table.nextColumnId, name: name.text, type: bindType(type), nullable: true };
  return { ...table, columns: [...table.columns, column], nextColumnId: column.id + 1 };
}

export function addColumnConstraints(
  source: Source,
  table: TableRecord,
  { name, constraints }: ColumnDefinition,
): TableRecord {
  return constraints.reduce(
    (current, constraint) => addColumnConstraint(source, current, columnNamed(current, name), constraint),
    table,
  );
}

function addColumnConstraint(
  source: Source,
  table: TableRecord,
  column: ColumnRecord,
  constraint: Constraint,
): TableRecord {
  switch (constraint.kind) {
    case 'nullConstraint':
      return constraint.nullable ? table : withColumn(table, { ...column, nullable: false });
    case 'identity':
      return withColumn(table, withIdentity(column, constraint));
    case 'keyConstraint':
      return addKey(source.context, table, constraint, [column]);
    default:
      return constraint.kind === 'expressionConstraint' && constraint.type === 'default'
        ? withColumn(table, withDefault(source, column, constraint.expression))
        : addConstraint(source, table, constraint);
  }
}

export function addConstraint(source: Source, table: TableRecord, constraint: Constraint): TableRecord {
  if (constraint.kind === 'keyConstraint') {
    const columns = columnsNamed(table, constraint.columns);
    return constraint.type === 'cluster'
      ? addCluster(table, columns, constraint.span)
      : addKey(source.context, table, constraint, columns);
  }
  if (constraint.kind === 'expressionConstraint' && constraint.type === 'check') {
    return addCheck(source, table, constraint.expression, constraint.name);
  }
  const feature = constraint.kind === 'foreignKey' ? 'Foreign keys' : 'Generated columns';
  throw new DatabaseError('notSupported', `${feature} are not supported`, { span: constraint.span });
}

export function withDefault({ context, text }: Source, column: ColumnRecord, expression: Expression): ColumnRecord {
  if (column.identity) throw twoDefaults(column, expression.span);
  bindScalar(expression, [], context.storedBindOptions(), { type: column.type });
  return { ...column, default: text.slice(expression.span.start, expression.span.end) };
}

function withIdentity(column: ColumnRecord, { always, start = '1', increment = '1', span }: Identity): ColumnRecord {
  if (column.identity || column.default !== undefined) throw twoDefaults(column, span);
  if (!isIntegerType(column.type)) throw invalid('An identity column must have an integer type', span);
  if (BigInt(increment) === 0n) throw invalid('An identity cannot have an increment of 0', span);
  return { ...column, nullable: false, identity: { always, next: start, increment } };
}

function addKey(
  context: Context,
  table: TableRecord,
  { name, type, span }: KeyConstraint,
  columns: ColumnRecord[],
): TableRecord {
  const isPrimary = type === 'primary key';
  if (isPrimary && table.indexes.some(({ constraint }) => constraint === type)) {
    throw invalid(`The table "${table.name}" has a primary key already`, span);
  }
  const isUsed = (candidate: string) => {
    const holder = context.directory.findIndex({ schema: table.schema, name: candidate })?.table;
    return hasConstraint(table, candidate) || (holder !== undefined && !sameName(holder.name, table.name));
  };
  const suffix = isPrimary ? 'pkey' : `${columns.map((column) => column.name).join('_')}_key`;
  const index: IndexRecord = {
    name: constraintName(name, `${table.name}_${suffix}`, isUsed),
    unique: true,
    constraint: isPrimary ? type : 'unique',
    keys: columns.map(({ id }) => ({ columnId: id, descending: false })),
    root: NO_PAGE,
  };
  const required = (column: ColumnRecord) =>
    isPrimary && columns.includes(column) ? { ...column, nullable: false } : column;
  return { ...table, columns: table.columns.map(required), indexes: [...table.indexes, index] };
}

function addCluster(table: TableRecord, members: readonly ColumnRecord[], span: Span): TableRecord {
  const taken = members.find(({ cluster }) => cluster !== undefined);
  if (taken) throw invalid(`The column "${taken.name}" is in two clusters`, span);
  if (members.length === 1) return table;
  return members.reduce((current, column) => withColumn(current, { ...column, cluster: members[0].id }), table);
}

function addCheck({ context, text }: Source, table: TableRecord, condition: Expression, name?: Word): TableRecord {
  const columns = table.columns.map((column) => newColumn(column.name, column.type));
  bindScalar(condition, columns, context.storedBindOptions(), { type: BOOLEAN, tableName: table.name });
  // Without the table's name in it, the text survives a rename of the table.
  const written = text.slice(condition.span.start, condition.span.end);
  const sql = rewriteColumns(written, ({ span }) => written.slice(span.start, span.end));
  const check = { name: constraintName(name, `${table.name}_check`, (other) => hasConstraint(table, other)), sql };
  return { ...table, checks: [...table.checks, check] };
}

function hasConstraint({ indexes, checks }: TableRecord, name: string): boolean {
  return [...indexes, ...checks].some((other) => sameName(other.name, name));
}

function constraintName(given: Word | undefined, base: string, isUsed: (name: string) => boolean): string {
  if (!given) return unusedName(base, isUsed);
  if (!isUsed(given.text)) return given.text;
  throw new DatabaseError('duplicateObject', `A constraint or index "${given.text}" already exists`, {
    span: given.span,
  });
}

/** The identifiers of an expression that are not the names of functions, in text order. */
export function columnReferences(sql: string): Identifier[] {
  const functions = new Set<Node>();
  const references: Identifier[] = [];
  walk(parseExpression(sql), (node) => {
    if (node.kind === 'call') functions.add(node.name);
    if (node.kind === 'identifier' && !functions.has(node)) references.push(node);
  });
  return references.sort((a, b) => a.span.start - b.span.start);
}

/** Puts other text in the place of each column reference. `replace` is given the last part of its name. */
export function rewriteColumns(sql: string, replace: (name: Required<Word>) => string): string {
  return columnReferences(sql).reduceRight((text, { components }) => {
    const last = components[components.length - 1];
    return text.slice(0, components[0].span.start) + replace(last) + text.slice(last.span.end);
  }, sql);
}

function invalid(message: string, span: Span): DatabaseError {
  return new DatabaseError('invalidDefinition', message, { span });
}

function twoDefaults({ name }: ColumnRecord, span: Span): DatabaseError {
  return invalid(`The column "${name}" cannot have both a default and an identity`, span);
}
