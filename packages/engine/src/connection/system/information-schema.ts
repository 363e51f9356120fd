import type { QualifiedName } from '../../catalog/catalog.ts';
import { type CatalogRecord, type ColumnRecord, keyColumns, type TableRecord } from '../../catalog/records.ts';
import { CATALOG_NAME } from '../../functions/scalar/system.ts';
import { INTEGER, type SqlType, type TypeKind, typeName, VARCHAR } from '../../types/type.ts';
import { type SystemState, type SystemView, systemView } from './system-view.ts';

/** The columns that say which table a row is about. */
const tableName = {
  table_catalog: [VARCHAR, () => CATALOG_NAME],
  table_schema: [VARCHAR, ({ table }: { table: QualifiedName }) => table.schema],
  table_name: [VARCHAR, ({ table }: { table: QualifiedName }) => table.name],
} as const;

const constraintName = {
  constraint_catalog: tableName.table_catalog,
  constraint_schema: tableName.table_schema,
  constraint_name: [VARCHAR, ({ name }: { name: string }) => name],
} as const;

const yesOrNo = (condition: unknown): string => (condition ? 'YES' : 'NO');
const records = ({ directory }: SystemState) => Array.from(directory.records.values(), (table) => ({ table }));

const bits: Partial<Record<TypeKind, number>> = {
  tinyint: 8,
  smallint: 16,
  integer: 32,
  bigint: 64,
  hugeint: 128,
  real: 24,
  double: 53,
};
const precisionOf = (type: SqlType) => (type.kind === 'decimal' ? type.precision : bits[type.kind]);
const scaleOf = (type: SqlType) => (type.kind === 'decimal' ? type.scale : bits[type.kind] && 0);

function columnsOf(table: CatalogRecord) {
  return table.columns.map((column: Omit<ColumnRecord, 'id'>, index) => ({ table, column, position: index + 1 }));
}

function constraintsOf(table: TableRecord) {
  const keys = table.indexes.flatMap(({ name, constraint }) => (constraint ? [{ table, name, type: constraint }] : []));
  return [...keys, ...table.checks.map(({ name }) => ({ table, name, type: 'check' }))];
}

function keyColumnsOf(table: TableRecord) {
  return table.indexes
    .filter(({ constraint }) => constraint)
    .flatMap((index) =>
      keyColumns(table, index).map((column, at) => ({ table, name: index.name, column, position: at + 1 })),
    );
}

export const informationSchema: readonly SystemView[] = [
  systemView('information_schema.schemata', ({ directory }) => directory.schemas).withColumns({
    catalog_name: [VARCHAR, () => CATALOG_NAME],
    schema_name: [VARCHAR, (schema) => schema],
  }),
  systemView('information_schema.tables', records).withColumns({
    ...tableName,
    table_type: [VARCHAR, ({ table }) => (table.kind === 'table' ? 'BASE TABLE' : 'VIEW')],
  }),
  systemView('information_schema.views', (state) =>
    records(state).flatMap(({ table }) => (table.kind === 'view' ? [{ table }] : [])),
  ).withColumns({
    ...tableName,
    view_definition: [VARCHAR, ({ table }) => table.sql],
  }),
  systemView('information_schema.columns', (state) =>
    records(state).flatMap(({ table }) => columnsOf(table)),
  ).withColumns({
    ...tableName,
    column_name: [VARCHAR, ({ column }) => column.name],
    ordinal_position: [INTEGER, ({ position }) => position],
    column_default: [VARCHAR, ({ column }) => column.default],
    is_nullable: [VARCHAR, ({ column }) => yesOrNo(column.nullable)],
    data_type: [VARCHAR, ({ column }) => typeName(column.type)],
    character_maximum_length: [INTEGER, () => null],
    numeric_precision: [INTEGER, ({ column }) => precisionOf(column.type)],
    numeric_scale: [INTEGER, ({ column }) => scaleOf(column.type)],
    is_identity: [VARCHAR, ({ column }) => yesOrNo(column.identity)],
  }),
  systemView('information_schema.table_constraints', ({ directory }) =>
    directory.tables().flatMap(constraintsOf),
  ).withColumns({
    ...constraintName,
    ...tableName,
    constraint_type: [VARCHAR, ({ type }) => type.toUpperCase()],
  }),
  systemView('information_schema.key_column_usage', ({ directory }) =>
    directory.tables().flatMap(keyColumnsOf),
  ).withColumns({
    ...constraintName,
    ...tableName,
    column_name: [VARCHAR, ({ column }) => column.name],
    ordinal_position: [INTEGER, ({ position }) => position],
  }),
  systemView('information_schema.check_constraints', ({ directory }) =>
    directory.tables().flatMap((table) => table.checks.map((check) => ({ table, ...check }))),
  ).withColumns({ ...constraintName, check_clause: [VARCHAR, ({ sql }) => sql] }),
];
