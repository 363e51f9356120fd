import { type ColumnChunk, parquetMetadataAsync, parquetSchema, type RowGroup, type SchemaTree } from 'hyparquet';
import { VARCHAR } from '../../types/type.ts';
import { decoding, type SourceColumn } from '../columnar/decoding.ts';
import { loadColumns } from '../columnar/load-columns.ts';
import type { RunGroup } from '../columnar/run.ts';
import { type ByteSource, readRange } from '../input/byte-source.ts';
import type { ImportJob } from '../job.ts';
import { toJson } from '../json/format.ts';
import type { Chunk } from './pages.ts';
import { flatRuns, nestedRuns } from './runs.ts';
import { decodingOf } from './types.ts';

const FORMAT = 'Parquet';

function isNested({ element, children }: SchemaTree): boolean {
  return children.length > 0 || element.repetition_type === 'REPEATED';
}

function describe(job: ImportJob, column: SchemaTree): SourceColumn {
  const { element } = column;
  if (element.name === undefined) throw new Error('a column has no name');
  return { name: element.name, ...(isNested(column) ? { type: VARCHAR, convert: toJson } : decodingOf(job, element)) };
}

/** The paths to the leaves at or below the end of `path`, in the order of a row group's chunks. */
function leafPaths(path: SchemaTree[]): SchemaTree[][] {
  const { children } = path[path.length - 1];
  return children.length === 0 ? [path] : children.flatMap((child) => leafPaths([...path, child]));
}

async function readChunk(blob: Blob, path: SchemaTree[], chunk?: ColumnChunk): Promise<Chunk> {
  if (chunk?.file_path) throw new Error('a column in another file is not supported');
  const { element } = path[path.length - 1];
  const metadata = chunk?.meta_data;
  if (!metadata || metadata.type !== element.type) throw new Error(`a row group lacks the column "${element.name}"`);
  // Some writers give 0 for the offset of a dictionary that they do not have.
  const start = Number(metadata.dictionary_page_offset || metadata.data_page_offset);
  const bytes = await readRange(blob, start, Number(metadata.total_compressed_size));
  return { bytes, codec: metadata.codec, valueCount: Number(metadata.num_values), path };
}

async function readGroup(job: ImportJob, blob: Blob, schema: SchemaTree, group: RowGroup): Promise<RunGroup> {
  const rowCount = Number(group.num_rows);
  if (!(rowCount >= 0)) throw new Error(`a row group has ${rowCount} rows`);
  let leaf = 0;
  const columns = schema.children.map(async (column) => {
    const paths = leafPaths([schema, column]);
    const chunks = await Promise.all(paths.map((path) => readChunk(blob, path, group.columns[leaf++])));
    return isNested(column) ? nestedRuns(job, column, chunks, rowCount) : flatRuns(chunks[0], rowCount);
  });
  return { rowCount, columns: await Promise.all(columns) };
}

export async function loadParquet(job: ImportJob, bytes: ByteSource): Promise<void> {
  const blob = await bytes.blob();
  const slice = async (start: number, end = blob.size) => (await readRange(blob, start, end - start)).buffer;
  const { groups, schema, columns } = await decoding(FORMAT, async () => {
    const metadata = await parquetMetadataAsync({ byteLength: blob.size, slice }, { geoparquet: false });
    const schema = parquetSchema(metadata);
    return { groups: metadata.row_groups, schema, columns: schema.children.map((column) => describe(job, column)) };
  });
  async function* rowGroups(): AsyncGenerator<RunGroup> {
    for (const [index, group] of groups.entries()) {
      bytes.reached((blob.size * (index + 1)) / groups.length);
      yield decoding(FORMAT, () => readGroup(job, blob, schema, group));
    }
  }
  await loadColumns(job, FORMAT, columns, rowGroups());
}
