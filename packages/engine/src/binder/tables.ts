/** Finds tables in the catalog, and reads each kind of them. */
import type * as sql from '@caraway/sql';
import { type Catalog, type CatalogEntry, DEFAULT_SCHEMA, type View, type VirtualTable } from '../catalog/catalog.ts';
import type { Table } from '../catalog/table.ts';
import { DatabaseError } from '../errors.ts';
import { didYouMean } from '../functions/suggest.ts';
import { type Column, literal, newColumn } from '../plan/expression.ts';
import type { Branch } from '../plan/relation.ts';
import { BIGINT } from '../types/type.ts';
import { uniqueNames } from './column-names.ts';
import { dotted, fail, plural } from './errors.ts';
import { type CommonTable, fieldOf, type Input, isCatalogName, keyOf, rootScope, type Scope } from './scope.ts';

function missingTable(catalog: Catalog, node: sql.Identifier, commonTables?: CommonTable): never {
  const qualified = node.components.length > 1;
  const entries = [...catalog.entries()];
  const candidates = entries.map(({ schema, name }) =>
    qualified || schema !== DEFAULT_SCHEMA ? `${schema}.${name}` : name,
  );
  for (let table = commonTables; table; table = table.previous) candidates.push(table.key);
  const written = dotted(node.components);
  const elsewhere = entries.find(({ name }) => name.toLowerCase() === written.toLowerCase());
  const hint = elsewhere ? `Did you mean "${elsewhere.schema}.${elsewhere.name}"?` : didYouMean(written, candidates);
  return fail('undefinedTable', `Table "${written}" does not exist`, node, hint);
}

function lookUp(catalog: Catalog, { components }: sql.Identifier, firstSchema?: string): CatalogEntry | undefined {
  const [name, schema, database] = components.map(keyOf).reverse();
  if (components.length > (isCatalogName(database) ? 3 : 2)) return undefined;
  if (schema !== undefined) {
    return catalog.find(schema, name) ?? (isCatalogName(schema) ? catalog.find(DEFAULT_SCHEMA, name) : undefined);
  }
  return (
    (firstSchema === undefined ? undefined : catalog.find(firstSchema, name)) ?? catalog.find(DEFAULT_SCHEMA, name)
  );
}

export function findEntry(catalog: Catalog, node: sql.Identifier): CatalogEntry {
  return lookUp(catalog, node) ?? missingTable(catalog, node);
}

/** Names a relation's columns: by a list as far as it goes, and then by their own names. */
export function renamed(columns: readonly Column[], names: readonly string[], place?: sql.Spanned): Column[] {
  if (names.length > columns.length) {
    fail('invalidColumnReference', `${names.length} names are given for ${plural(columns.length, 'column')}`, place);
  }
  const unique = uniqueNames(columns.map((column, index) => names[index] ?? column.name));
  return columns.map((column, index) => (unique[index] === column.name ? column : { ...column, name: unique[index] }));
}

interface Origin {
  /** Qualifies the columns if there is no alias. */
  readonly name: string;
  readonly schema?: string;
  readonly rowId?: Column;
}

/** Makes a relation an item of a FROM clause. */
export function inputOf({ relation, columns }: Branch, alias: sql.Alias | undefined, origin: Origin): Input {
  const names = alias?.columns.map(({ text }) => text) ?? [];
  const named = origin.rowId && names.length === 0 ? columns : renamed(columns, names, alias);
  const fields = named.map((column) => fieldOf(column));
  if (origin.rowId) fields.push(fieldOf(origin.rowId, true));
  const key = (alias?.name.text ?? origin.name).toLowerCase();
  return { relation, sources: [{ key, schema: alias ? undefined : origin.schema?.toLowerCase(), fields }], fields };
}

export interface TableScan extends Branch {
  readonly rowId: Column;
}

export function scanTable(table: Table): TableScan {
  const rowId = newColumn('rowid', BIGINT);
  const read = table.columns.map(({ id, name, type }) => ({ column: newColumn(name, type), source: id }));
  const relation = { kind: 'scan', table, columns: [...read, { column: rowId, source: 'rowId' }] } as const;
  return { relation, columns: read.map(({ column }) => column), rowId };
}

function readVirtual(entry: VirtualTable): Branch {
  const columns = entry.columns.map(({ name, type }) => newColumn(name, type));
  const rows = entry.rows().map((row) => row.map((value, index) => literal(value, columns[index].type)));
  return { relation: { kind: 'values', columns, rows }, columns };
}

/** The view's own text is not the statement's, so an error within it is placed at the view's name. */
function expandView(view: View, node: sql.Table, { binder }: Scope): Branch {
  binder.countExpansion();
  try {
    const { relation, columns } = binder.query(view.query, rootScope(binder, view.schema.toLowerCase()));
    return { relation, columns: renamed(columns, view.columnNames) };
  } catch (error) {
    if (!(error instanceof DatabaseError)) throw error;
    const message = error.message.startsWith('In view ') ? error.message : `In view "${view.name}": ${error.message}`;
    return fail(error.condition, message, node.name, error.hint);
  }
}

function findCommonTable({ components }: sql.Identifier, scope: Scope): CommonTable | undefined {
  const key = keyOf(components[0]);
  let table = components.length === 1 ? scope.commonTables : undefined;
  while (table && table.key !== key) table = table.previous;
  return table;
}

export function bindTable(node: sql.Table, scope: Scope): Input {
  const common = findCommonTable(node.name, scope);
  if (common) return inputOf(common.read(), node.alias, { name: common.key });
  const { catalog } = scope.binder.options;
  const entry = lookUp(catalog, node.name, scope.schema) ?? missingTable(catalog, node.name, scope.commonTables);
  scope.binder.dependencies.add(entry);
  const { name, schema } = entry;
  switch (entry.kind) {
    case 'table': {
      const scan = scanTable(entry.table);
      return inputOf(scan, node.alias, { name, schema, rowId: scan.rowId });
    }
    case 'view':
      return inputOf(expandView(entry, node, scope), node.alias, { name, schema });
    case 'virtual':
      return inputOf(readVirtual(entry), node.alias, { name, schema });
  }
}
