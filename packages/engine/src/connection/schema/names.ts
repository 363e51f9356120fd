/** Resolves the names in statements that change the schema. */
import type { Identifier, IfExists, Name } from '@caraway/sql';
import { findEntry, isCatalogName } from '../../binder/index.ts';
import { DEFAULT_SCHEMA, type QualifiedName } from '../../catalog/catalog.ts';
import { type CatalogRecord, type ColumnRecord, sameName, type TableRecord } from '../../catalog/records.ts';
import { DatabaseError, type Span } from '../../errors.ts';
import { didYouMean } from '../../functions/suggest.ts';
import { type Context, isSystemSchema } from '../context.ts';

export interface Word {
  readonly text: string;
  readonly span?: Span;
}

/** The schema's name as it was spelt when created. */
export function schemaNamed({ directory }: Context, { text, span }: Word): string {
  const schema = directory.findSchema(text);
  if (schema !== undefined) return schema;
  if (isSystemSchema(text)) throw new DatabaseError('wrongObjectType', `"${text}" is a system schema`, { span });
  const hint = didYouMean(text, directory.schemas);
  throw new DatabaseError('undefinedSchema', `The schema "${text}" does not exist`, { span, hint });
}

/** The name as written, whether or not its schema exists. */
export function qualify({ components, span }: Identifier): QualifiedName {
  if (components.length > (isCatalogName(components[0].text.toLowerCase()) ? 3 : 2))
    throw new DatabaseError('syntax', 'A name has at most two parts: a schema and a name', { span });
  const [first, second] = components.slice(-2);
  return second ? { schema: first.text, name: second.text } : { schema: DEFAULT_SCHEMA, name: first.text };
}

export function newName(context: Context, identifier: Identifier): QualifiedName {
  const { schema, name } = qualify(identifier);
  return { schema: schemaNamed(context, { text: schema, span: identifier.components[0].span }), name };
}

export function findRecord<Kind extends CatalogRecord['kind']>(
  context: Context,
  identifier: Identifier,
  kind: Kind,
): Extract<CatalogRecord, { kind: Kind }> {
  const entry = findEntry(context.bindOptions([]).catalog, identifier);
  const record = context.directory.find(entry);
  if (record?.kind === kind) return record as Extract<CatalogRecord, { kind: Kind }>;
  throw wrongKind(entry.name, record?.kind ?? 'system view', kind, identifier.span);
}

export function wrongKind(name: string, actual: string, expected: string, span?: Span): DatabaseError {
  return new DatabaseError('wrongObjectType', `"${name}" is a ${actual}, not a ${expected}`, { span });
}

/** Throws unless the name is free or the statement says what to do. Returns whatever has the name. */
export function claim(
  { directory }: Context,
  name: QualifiedName,
  kind: CatalogRecord['kind'],
  ifExists: IfExists,
  span?: Span,
): CatalogRecord | undefined {
  const holder = directory.find(name);
  if (holder && ifExists === 'error') {
    throw new DatabaseError('duplicateTable', `The ${holder.kind} "${holder.name}" already exists`, { span });
  }
  if (holder && ifExists === 'replace' && holder.kind !== kind) throw wrongKind(holder.name, holder.kind, kind, span);
  return holder;
}

export function columnNamed(table: TableRecord, { text, span }: Word): ColumnRecord {
  const column = table.columns.find(({ name }) => sameName(name, text));
  if (column) return column;
  const hint = didYouMean(
    text,
    table.columns.map(({ name }) => name),
  );
  throw new DatabaseError('undefinedColumn', `The table "${table.name}" has no column "${text}"`, { span, hint });
}

export function columnsNamed(table: TableRecord, names: readonly Name[]): ColumnRecord[] {
  const columns = names.map((name) => columnNamed(table, name));
  const repeated = names.find((_, position) => columns.indexOf(columns[position]) < position);
  if (!repeated) return columns;
  throw new DatabaseError('duplicateColumn', `The column "${repeated.text}" is named twice`, { span: repeated.span });
}

export function requireFreeColumnName(table: TableRecord, { text, span }: Word): void {
  if (!table.columns.some(({ name }) => sameName(name, text))) return;
  throw new DatabaseError('duplicateColumn', `The table "${table.name}" already has a column "${text}"`, { span });
}

/** The base, or the base and the lowest number that makes it unused. */
export function unusedName(base: string, isUsed: (name: string) => boolean): string {
  for (let suffix = 0; ; suffix++) if (!isUsed(base + (suffix || ''))) return base + (suffix || '');
}
