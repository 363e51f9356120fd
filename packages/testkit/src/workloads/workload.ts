import { existsSync, readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import type { DelimitedFile, Engine } from '../engines/engine.ts';
import { findFiles, projectRoot, readText } from '../files.ts';
import type { Random } from '../random.ts';
import { varyTpchQuery } from '../tpch/constants.ts';
import { generateTpch } from '../tpch/generate.ts';
import { cachedFolder } from './cache.ts';
import { flightsFolder, varyFlightsQuery } from './flights.ts';

export interface NamedQuery {
  readonly name: string;
  readonly text: string;
}

export interface TableFile extends DelimitedFile {
  readonly table: string;
}

export interface Workload {
  readonly title: string;
  readonly schema: string;
  readonly files: readonly TableFile[];
  /** Run after loading. */
  readonly indexes?: string;
  readonly queries: readonly NamedQuery[];
  /** The query with newly drawn constants. */
  vary(query: NamedQuery, random: Random): string;
}

type Data = Pick<Workload, 'title' | 'files' | 'vary'>;

export const ownWorkloadFolder = join(projectRoot, 'packages/testkit/workload');

/**
 * Reads a folder of `schema.sql`, `queries/*.sql` and perhaps `indexes.sql`. Its data is in `data/sf<scale>/`, or else
 * is known by the schema: TPC-H tables are generated, and flights come from vega-datasets.
 */
export async function readWorkload(folder: string, scale?: number): Promise<Workload> {
  const schema = readText(join(folder, 'schema.sql'));
  const indexes = join(folder, 'indexes.sql');
  const queries = findFiles(join(folder, 'queries'), /\.sql$/);
  const data = await findData(folder, schema, scale);
  return {
    ...data,
    title: `${basename(folder)}, ${data.title}`,
    schema,
    indexes: existsSync(indexes) ? readText(indexes) : undefined,
    queries: queries.map((path) => ({ name: basename(path, '.sql'), text: readText(path) })),
  };
}

async function findData(folder: string, schema: string, wanted?: number): Promise<Data> {
  if (/table\s+lineitem\b/i.test(schema)) return tpchData(folder, wanted ?? 1);
  if (/table\s+flights\b/i.test(schema)) {
    const vary = ({ text }: NamedQuery, random: Random) => varyFlightsQuery(text, random);
    return { title: '3 M flights', files: tableFiles(await flightsFolder()), vary };
  }
  const scale = wanted ?? storedScales(folder).at(-1);
  if (scale === undefined || !storedScales(folder).includes(scale)) {
    throw new Error(`${folder} has no data/sf${scale ?? '<scale>'} folder, and its tables cannot be generated`);
  }
  return { title: `scale ${scale}`, files: tableFiles(join(folder, `data/sf${scale}`)), vary: ({ text }) => text };
}

async function tpchData(folder: string, scale: number): Promise<Data> {
  const stored = storedScales(folder).includes(scale);
  const data = stored
    ? join(folder, `data/sf${scale}`)
    : await cachedFolder(`tpch-${scale}`, (draft) => generateTpch(draft, scale));
  return {
    title: `scale ${scale}${stored ? '' : ' (generated)'}`,
    files: tableFiles(data),
    vary: ({ name, text }, random) => varyTpchQuery(name, text, random, scale),
  };
}

export function storedScales(folder: string): number[] {
  const data = join(folder, 'data');
  return existsSync(data)
    ? readdirSync(data, 'utf8')
        .map((name) => Number(name.slice(2)))
        .sort((a, b) => a - b)
    : [];
}

/** A `.csv` file has a header. A `.tbl` file has none, and has `|` between its fields. */
export function tableFiles(folder: string): TableFile[] {
  return findFiles(folder, /\.(csv|tbl)(\.gz)?$/).map((path) => {
    const [table, extension] = basename(path).split('.');
    return { table, path, delimiter: extension === 'tbl' ? '|' : ',', header: extension === 'csv' };
  });
}

export async function loadWorkload(
  engine: Engine,
  workload: Pick<Workload, 'schema' | 'files' | 'indexes'>,
): Promise<void> {
  await engine.execute(workload.schema);
  for (const file of workload.files) await engine.load(file.table, file);
  if (workload.indexes && engine.name === 'caraway') await engine.execute(workload.indexes);
}

/** Keeps the queries that a comma-separated list names, by number or by a part of the name. */
export function selectQueries(queries: readonly NamedQuery[], only?: string): readonly NamedQuery[] {
  if (!only) return queries;
  const selects = (name: string, word: string) =>
    /^q?\d+$/.test(word) ? Number(name.match(/\d+/)?.[0]) === Number(word.replace('q', '')) : name.includes(word);
  return queries.filter(({ name }) => only.split(',').some((word) => selects(name, word)));
}
