import { Arena } from '../memory/arena.ts';
import type { Format, ImportSettings, ImportSource } from '../protocol.ts';
import { csvFields } from './csv/read.ts';
import { loadFields } from './fields/load-fields.ts';
import { checkFormat, type ImportReport, type ImportTarget } from './file.ts';
import { ByteSource } from './input/byte-source.ts';
import { detectFormat } from './input/detect-format.ts';
import { ImportJob } from './job.ts';
import { objectFields } from './json/objects.ts';
import { jsonFields } from './json/read.ts';

type Loader = (job: ImportJob, bytes: ByteSource) => Promise<void>;

const loadJson: Loader = (job, bytes) => loadFields(job, jsonFields(job, bytes));

/** The libraries of the binary formats are downloaded when they are first used, in chunks named after these files. */
const LOADERS: Readonly<Record<Format, Loader>> = {
  csv: async (job, bytes) => loadFields(job, await csvFields(job, bytes)),
  json: loadJson,
  ndjson: loadJson,
  parquet: async (job, bytes) => (await import('./parquet/parquet-read.ts')).loadParquet(job, bytes),
  arrow: async (job, bytes) => (await import('./arrow/arrow-read.ts')).loadArrow(job, bytes),
};

export async function importFile(
  source: ImportSource,
  settings: ImportSettings,
  target: ImportTarget,
): Promise<ImportReport> {
  if (settings.format !== undefined) checkFormat(settings.format);
  const arena = new Arena(target.runtime);
  const bytes = Array.isArray(source) ? undefined : new ByteSource(source as Exclude<ImportSource, readonly object[]>);
  const job = new ImportJob(arena, settings, target, bytes);
  try {
    if (bytes) {
      await LOADERS[detectFormat(await bytes.head(), settings)](job, bytes);
    } else {
      job.unit = 'Row';
      await loadFields(job, objectFields(job, source as readonly object[]));
    }
    return job.report();
  } finally {
    arena.release();
  }
}
