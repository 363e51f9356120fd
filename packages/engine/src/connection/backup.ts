/**
 * A backup is a gzip stream of frames, each a little-endian u32 length and that many bytes:
 *
 * 1. The header, in JSON: the format, the schemas, and every table and view without its pages.
 * 2. For each table in that order, its live rows in batches. A batch is a frame that holds its row count as a u32, then
 *    for each column its NULL flags (empty if it has no NULL) and its values in their plain format. Text takes two
 *    frames: the i32 offsets, and the bytes.
 *
 * So it does not depend on the layout of pages, and gzip's checksum covers all of it.
 */
import { Directory } from '../catalog/directory.ts';
import type { TableRecord, ViewRecord } from '../catalog/records.ts';
import { DatabaseError } from '../errors.ts';
import type { Arena } from '../memory/arena.ts';
import { emptyTable, liveRows } from '../storage/cluster/index.ts';
import { NO_PAGE } from '../storage/pages/page.ts';
import type { SqlType } from '../types/type.ts';
import { plainFormat, type Vector, WIDTHS } from '../vector/vector.ts';
import { copyChunk } from './chunks.ts';
import type { Context } from './context.ts';
import { damaged, FrameReader, writeFrames } from './frames.ts';
import { freeRecord } from './schema/maintenance.ts';
import { scanOf } from './write/checks.ts';
import { Rejections } from './write/rejections.ts';
import { changeTable } from './write/table-change.ts';

const FORMAT = 'caraway backup';
const VERSION = 1;

interface Header {
  readonly format: string;
  readonly version: number;
  readonly schemas: readonly string[];
  readonly views: readonly ViewRecord[];
  readonly tables: readonly { readonly definition: Omit<TableRecord, 'storage'>; readonly rowCount: number }[];
}

export function backUp(context: Context): Promise<Blob> {
  return writeFrames(framesOf(context));
}

async function* framesOf(context: Context): AsyncGenerator<ArrayBufferView[]> {
  const { directory, database } = context;
  context.transaction.reads.everything = true;
  const header: Header = {
    format: FORMAT,
    version: VERSION,
    schemas: directory.schemas,
    views: [...directory.records.values()].filter((record) => record.kind === 'view'),
    tables: directory.tables().map(({ storage, ...definition }) => ({ definition, rowCount: liveRows(storage) })),
  };
  yield [new TextEncoder().encode(JSON.stringify(header))];
  for (const table of directory.tables()) {
    const { scan, columns } = scanOf(table);
    for await (const batch of context.run(scan, columns)) {
      if (batch.count === 0) continue;
      const frames = copyChunk(database.runtime, batch).columns.flatMap((column) => [
        column.nulls ?? new Uint8Array(),
        ...('bytes' in column ? [column.offsets, column.bytes] : [column.values]),
      ]);
      yield [Uint32Array.of(batch.count), ...frames];
    }
  }
}

/** Replaces everything in the database, labels included, with the contents of a backup. */
export async function restore(context: Context, backup: Blob): Promise<void> {
  const frames = await FrameReader.open(backup, context.request);
  const header = readHeader(await frames.next());
  for (const record of context.directory.records.values()) await freeRecord(context, record);
  for (const { name } of context.writer.labels) context.writer.dropLabel(name);
  context.transaction.directory = Directory.empty.withSchemas(header.schemas);
  for (const view of header.views) context.put(view);
  for (const { definition, rowCount } of header.tables) {
    const indexes = definition.indexes.map((index) => ({ ...index, root: NO_PAGE }));
    await restoreTable(context, { ...definition, indexes, storage: emptyTable(definition.columns) }, rowCount, frames);
  }
  await frames.end();
}

function readHeader(bytes: Uint8Array): Header {
  let header: Header;
  try {
    header = JSON.parse(new TextDecoder().decode(bytes));
  } catch {
    throw damaged();
  }
  if (header?.format !== FORMAT) throw damaged();
  if (header.version === VERSION) return header;
  throw new DatabaseError(
    'notSupported',
    `The backup has format ${header.version}, and this Caraway reads format ${VERSION}`,
  );
}

function restoreTable(context: Context, table: TableRecord, rowCount: number, frames: FrameReader): Promise<unknown> {
  return context.withArena((arena) =>
    changeTable(
      context,
      table,
      async (change) => {
        while (change.nextRowId < rowCount) {
          const [count] = new Uint32Array((await frames.next(4)).buffer);
          const vectors: Vector[] = [];
          for (const { type } of table.columns) vectors.push(await readVector(arena, frames, type, count));
          await change.insert({ count, vectors });
          arena.release();
        }
      },
      new Rejections(0),
    ),
  );
}

async function readVector(arena: Arena, frames: FrameReader, type: SqlType, count: number): Promise<Vector> {
  const format = plainFormat(type);
  const flags = await frames.next();
  if (flags.length !== 0 && flags.length !== count) throw damaged();
  const values =
    format.storage === 'text'
      ? await readText(arena, frames, count)
      : await frames.next(count * WIDTHS[format.storage]);
  return {
    format,
    values: arena.copyIn(values),
    nulls: flags.length > 0 ? arena.copyIn(flags) : arena.allocateZeroed(count),
  };
}

/** Returns the address and length of each value. */
async function readText(arena: Arena, frames: FrameReader, count: number): Promise<Uint8Array> {
  const offsets = new Uint32Array((await frames.next(4 * (count + 1))).buffer);
  const start = arena.copyIn(await frames.next(offsets[count]));
  const values = new Uint32Array(2 * count);
  for (let row = 0; row < count; row++) {
    if (offsets[row] > offsets[row + 1]) throw damaged();
    values[2 * row] = start + offsets[row];
    values[2 * row + 1] = offsets[row + 1] - offsets[row];
  }
  return new Uint8Array(values.buffer);
}
