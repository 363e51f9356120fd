import type { CarawayError, Database } from '@caraway/client';
import { useLiveQuery } from '@caraway/client/react';

export interface ColumnInfo {
  readonly name: string;
  readonly type: string;
}

interface IndexInfo {
  readonly name: string;
  readonly columns: string;
  readonly isUnique: boolean;
  readonly bytes: number;
}

interface TableSize {
  readonly rows: number;
  readonly bytes: number;
  readonly indexBytes: number;
}

export interface TableInfo {
  readonly schema: string;
  readonly name: string;
  readonly isView: boolean;
  readonly columns: readonly ColumnInfo[];
  readonly indexes: readonly IndexInfo[];
  /** A view has none, and a table's may come after its name. */
  readonly size?: TableSize;
}

export interface Catalog {
  /** Undefined until they are first read. */
  readonly tables?: readonly TableInfo[];
  readonly labels: readonly { name: string; parent: string | null; createdAt: Date }[];
  readonly error?: CarawayError;
  /** Another value whenever the tables or columns may have changed. */
  readonly version: unknown;
}

type OfTable<Row> = Row & { table_schema: string; table_name: string };

const columnsQuery = `
  SELECT table_schema, table_name, column_name AS name, data_type AS type, table_type = 'VIEW' AS isView
  FROM information_schema.columns JOIN information_schema.tables USING (table_schema, table_name)
  WHERE table_schema NOT IN ('information_schema', 'system')
  ORDER BY table_schema <> 'main', table_schema, lower(table_name), ordinal_position`;
const sizesQuery =
  'SELECT table_schema, table_name, row_count AS "rows", bytes, index_bytes AS indexBytes FROM system.tables';
const indexesQuery = `
  SELECT table_schema, table_name, index_name AS name, "columns", is_unique AS isUnique, bytes
  FROM system.indexes ORDER BY name`;
const labelsQuery = `
  SELECT label_name AS name, parent_name AS parent, created_at AS createdAt FROM system.labels ORDER BY createdAt, name`;

/** What the database holds, following every commit from any tab. */
export function useCatalog(db: Database): Catalog {
  const columns = useLiveQuery<OfTable<ColumnInfo & { isView: boolean }>>(db, columnsQuery);
  const sizes = useLiveQuery<OfTable<TableSize>>(db, sizesQuery);
  const indexes = useLiveQuery<OfTable<IndexInfo>>(db, indexesQuery);
  const labels = useLiveQuery<Catalog['labels'][number]>(db, labelsQuery);
  const [sizesByTable, indexesByTable] = [byTable(sizes.result?.rows), byTable(indexes.result?.rows)];
  const tables = [...byTable(columns.result?.rows)].map(([key, rows]) => ({
    schema: rows[0].table_schema,
    name: rows[0].table_name,
    isView: rows[0].isView,
    columns: rows,
    indexes: indexesByTable.get(key) ?? [],
    size: sizesByTable.get(key)?.[0],
  }));
  return {
    tables: columns.result && tables,
    labels: labels.result?.rows ?? [],
    error: columns.error ?? sizes.error ?? indexes.error ?? labels.error,
    version: columns.result,
  };
}

function byTable<Row>(rows: readonly OfTable<Row>[] = []): Map<string, OfTable<Row>[]> {
  const tables = new Map<string, OfTable<Row>[]>();
  for (const row of rows) {
    const key = JSON.stringify([row.table_schema, row.table_name]);
    if (!tables.get(key)?.push(row)) tables.set(key, [row]);
  }
  return tables;
}
