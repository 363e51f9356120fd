import type { Runtime } from '../memory/runtime.ts';
import type { ExportSettings, Format } from '../protocol.ts';
import type { Batch } from '../vector/vector.ts';
import { csvWriter } from './csv/write.ts';
import { checkFormat, type FileColumn, type FileWriter } from './file.ts';
import { jsonWriter } from './json/write.ts';

type Opener = (
  runtime: Runtime,
  columns: readonly FileColumn[],
  settings: ExportSettings,
) => FileWriter | Promise<FileWriter>;

const WRITERS: Readonly<Record<Format, Opener>> = {
  csv: csvWriter,
  json: jsonWriter,
  ndjson: jsonWriter,
  parquet: async (runtime, columns) => (await import('./parquet/parquet-write.ts')).parquetWriter(runtime, columns),
  arrow: async (runtime, columns) => (await import('./arrow/arrow-write.ts')).arrowWriter(runtime, columns),
};

/** The batches are in plain formats. */
export async function exportFile(
  runtime: Runtime,
  columns: readonly FileColumn[],
  batches: AsyncIterable<Batch>,
  settings: ExportSettings,
): Promise<Blob> {
  checkFormat(settings.format);
  const writer = await WRITERS[settings.format](runtime, columns, settings);
  for await (const batch of batches) if (batch.count > 0) writer.write(batch);
  return new Blob(writer.finish(), { type: writer.mediaType });
}
