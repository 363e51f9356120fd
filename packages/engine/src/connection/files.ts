/** Joins the file formats to tables and queries. */
import { DEFAULT_SCHEMA, type QualifiedName } from '../catalog/catalog.ts';
import { sameName, type TableRecord } from '../catalog/records.ts';
import { DatabaseError, required } from '../errors.ts';
import type { FileBatch, FileColumn, RowUnit } from '../formats/file.ts';
import type { ExportSettings, ImportResult, ImportSettings, ImportSource, Progress, Query } from '../protocol.ts';
import type { Context } from './context.ts';
import { LineNumbers } from './line-numbers.ts';
import { parseCommand } from './parse.ts';
import { describeColumns } from './results.ts';
import { plainTable } from './schema/create-table.ts';
import { freeRecord } from './schema/maintenance.ts';
import { claim } from './schema/names.ts';
import { openOutput, requireReading } from './statements.ts';
import { typeFromText } from './user-functions.ts';
import { defaultVector } from './write/fill.ts';
import { Rejections } from './write/rejections.ts';
import { changeTable } from './write/table-change.ts';

type Loaded = Pick<ImportResult, 'rowCount' | 'rejected'>;

/** A page that only queries a stored database never downloads the file formats. */
const loadFormats = () => import('../formats/index.ts');

export async function exportQuery(context: Context, query: Query, settings: ExportSettings): Promise<Blob> {
  const output = await openOutput(context, requireReading(parseCommand(query), 'An export'));
  const { exportFile } = await loadFormats();
  return exportFile(context.database.runtime, output.columns, output.batches(), settings);
}

export async function importSource(
  context: Context,
  tableName: string,
  source: ImportSource,
  settings: ImportSettings,
  onProgress?: (progress: Progress) => void,
): Promise<ImportResult> {
  const { database, request, transaction } = context;
  const { ifExists = 'append', errorMax = context.settings.error_max, types = {} } = settings;
  const name = targetName(context, tableName);
  const holder = claim(context, name, 'table', ifExists === 'error' ? 'error' : 'replace') as TableRecord | undefined;
  const existing = ifExists === 'append' ? holder : undefined;
  let rowCount = 0;
  const { importFile } = await loadFormats();
  const report = await importFile(
    typeof source === 'function' ? () => request.race(source()) : source,
    { ...settings, errorMax },
    {
      runtime: database.runtime,
      pause: request.pause,
      onProgress,
      existing: existing?.columns,
      types: new Map(
        Object.entries(types).map(([column, type]) => [column, typeFromText(type, `the column "${column}"`)]),
      ),
      async load(columns, batches, unit) {
        const table = existing ?? plainTable(name, columns);
        const loaded = await transaction.atomically(() => load(context, table, columns, batches, errorMax, unit));
        rowCount = loaded.rowCount;
        return loaded.rejected;
      },
    },
  );
  if (holder && !existing) await freeRecord(context, holder);
  const { columns } = required(context.directory.find(name), 'imported table');
  return { rowCount, columns: describeColumns(columns), ...report };
}

/** The name is text, not SQL. A dot in it is part of it, unless what comes before is a schema. */
function targetName({ directory }: Context, text: string): QualifiedName {
  if (text === '') throw new DatabaseError('invalidParameter', 'The name of the table is empty');
  const [, prefix, name] = /^([^.]+)\.(.+)$/s.exec(text) ?? [];
  const schema = prefix === undefined ? undefined : directory.findSchema(prefix);
  return schema === undefined ? { schema: DEFAULT_SCHEMA, name: text } : { schema, name };
}

async function load(
  context: Context,
  table: TableRecord,
  columns: readonly FileColumn[],
  batches: AsyncIterable<FileBatch>,
  errorMax: number,
  unit: RowUnit,
): Promise<Loaded> {
  const positions = table.columns.map((column) => columns.findIndex(({ name }) => sameName(name, column.name)));
  const lines = new LineNumbers();
  const rejections = new Rejections(errorMax, (rowId) => `${unit} ${lines.of(rowId)}`);
  let count = 0;
  await context.withArena((arena) =>
    changeTable(
      context,
      table,
      async (change) => {
        for await (const batch of batches) {
          const vectors = [];
          for (const [at, column] of table.columns.entries()) {
            vectors.push(batch.vectors[positions[at]] ?? (await defaultVector(context, arena, column, batch.count)));
          }
          lines.add(change.nextRowId, batch);
          await change.insert({ count: batch.count, vectors });
          count += batch.count;
          arena.release();
        }
      },
      rejections,
    ),
  );
  const rejected = Array.from(rejections.reasons, ([rowId, reason]) => ({ line: lines.of(rowId), reason }));
  return { rowCount: count - rejected.length, rejected };
}
