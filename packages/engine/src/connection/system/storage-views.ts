import type { QualifiedName } from '../../catalog/catalog.ts';
import { columnById, type TableRecord } from '../../catalog/records.ts';
import { treePages } from '../../storage/btree/btree.ts';
import { columnSizes, liveRows } from '../../storage/cluster/index.ts';
import type { PageId, PageReader } from '../../storage/pages/page.ts';
import { BIGINT, BOOLEAN, INTEGER, TIMESTAMP, VARCHAR } from '../../types/type.ts';
import { type SystemState, type SystemView, systemView } from './system-view.ts';

interface Size {
  readonly pages: number;
  readonly bytes: number;
}

const tableName = {
  table_schema: [VARCHAR, ({ table }: { table: QualifiedName }) => table.schema],
  table_name: [VARCHAR, ({ table }: { table: QualifiedName }) => table.name],
} as const;

const size = {
  pages: [BIGINT, ({ pages }: Size) => BigInt(pages)],
  bytes: [BIGINT, ({ bytes }: Size) => BigInt(bytes)],
} as const;

const total = (sizes: readonly Size[], measure: keyof Size): number =>
  sizes.reduce((sum, part) => sum + part[measure], 0);

/** The items that `measure` gives for each table. */
function perTable<Item>(measure: (pages: PageReader, table: TableRecord) => Promise<Item[]>) {
  return async ({ directory, pages }: SystemState): Promise<Item[]> =>
    (await Promise.all(directory.tables().map((table) => measure(pages, table)))).flat();
}

async function treeSize(reader: PageReader, root: PageId): Promise<Size> {
  const ids = await treePages(reader, root);
  let bytes = 0;
  for (let start = 0; start < ids.length; start += 256) {
    for (const page of await reader.read(ids.slice(start, start + 256))) bytes += page.length;
  }
  return { pages: ids.length, bytes };
}

async function clusterSizes(reader: PageReader, table: TableRecord) {
  const columns = await columnSizes(reader, table.storage);
  return [...new Set(columns.map(({ cluster }) => cluster))].map((cluster, position) => {
    const members = columns.filter((column) => column.cluster === cluster);
    return {
      table,
      position,
      members,
      pages: Math.max(...members.map(({ pages }) => pages)),
      bytes: total(members, 'bytes'),
    };
  });
}

function indexSizes(reader: PageReader, table: TableRecord) {
  return Promise.all(table.indexes.map(async (index) => ({ table, index, ...(await treeSize(reader, index.root)) })));
}

async function tableSize(reader: PageReader, table: TableRecord) {
  const parts = [...(await clusterSizes(reader, table)), await treeSize(reader, table.storage.deletions)];
  const indexBytes = total(await indexSizes(reader, table), 'bytes');
  return [{ table, pages: total(parts, 'pages'), bytes: total(parts, 'bytes'), indexBytes }];
}

export const storageViews: readonly SystemView[] = [
  systemView('system.tables', perTable(tableSize)).withColumns({
    ...tableName,
    row_count: [BIGINT, ({ table }) => BigInt(liveRows(table.storage))],
    deleted_rows: [BIGINT, ({ table }) => BigInt(table.storage.deletedCount)],
    ...size,
    index_bytes: [BIGINT, ({ indexBytes }) => BigInt(indexBytes)],
  }),
  systemView('system.clusters', perTable(clusterSizes)).withColumns({
    ...tableName,
    cluster: [INTEGER, ({ position }) => position + 1],
    columns: [VARCHAR, ({ table, members }) => members.map(({ id }) => columnById(table, id).name).join(', ')],
    encodings: [
      VARCHAR,
      ({ members }) => [...new Set(members.flatMap(({ encodings }) => encodings))].sort().join(', '),
    ],
    ...size,
  }),
  systemView('system.indexes', perTable(indexSizes)).withColumns({
    ...tableName,
    index_name: [VARCHAR, ({ index }) => index.name],
    columns: [
      VARCHAR,
      ({ table, index }) =>
        index.keys.map((key) => columnById(table, key.columnId).name + (key.descending ? ' DESC' : '')).join(', '),
    ],
    is_unique: [BOOLEAN, ({ index }) => index.unique],
    constraint_type: [VARCHAR, ({ index }) => index.constraint?.toUpperCase()],
    ...size,
  }),
  systemView('system.labels', ({ labels }) => labels).withColumns({
    label_name: [VARCHAR, ({ name }) => name],
    parent_name: [VARCHAR, ({ parent }) => parent],
    version: [BIGINT, ({ version }) => BigInt(version)],
    created_at: [TIMESTAMP, ({ createdAt }) => BigInt(createdAt) * 1000n],
  }),
  systemView('system.settings', ({ settings }) => Object.entries(settings)).withColumns({
    name: [VARCHAR, ([name]) => name],
    value: [VARCHAR, ([, value]) => String(value)],
  }),
];
