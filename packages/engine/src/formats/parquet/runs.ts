/** Turns the pages of a column into runs of rows. */
import { assembleLists, assembleNested } from 'hyparquet/src/assemble.js';
import { DEFAULT_PARSERS } from 'hyparquet/src/convert.js';
import { getMaxDefinitionLevel } from 'hyparquet/src/schema.js';
import type { SchemaElement, SchemaTree } from 'hyparquet/src/types.js';
import { formatDate, formatTimestamp } from '../../types/format.ts';
import { decodeText } from '../columnar/decoding.ts';
import { NULL_POSITION, type Run, runOf, valueAt } from '../columnar/run.ts';
import type { ImportJob } from '../job.ts';
import { jsonMember } from '../json/format.ts';
import { type Chunk, dataPages } from './pages.ts';
import { decodingOf } from './types.ts';

/** For the values inside a VARIANT, which the library decodes. */
const VARIANT_PARSERS = {
  ...DEFAULT_PARSERS,
  dateFromDays: formatDate,
  timestampFromMicroseconds: formatTimestamp,
  timestampFromNanoseconds: (nanos: bigint) => formatTimestamp(nanos / 1000n),
};

export function* flatRuns(chunk: Chunk, rowCount: number): Generator<Run> {
  if (chunk.valueCount !== rowCount) throw new Error(`there are ${chunk.valueCount} values in ${rowCount} rows`);
  for (const { count, definitions, values, codes } of dataPages(chunk)) {
    let next = 0;
    const hasNulls = definitions && codes.length < count;
    yield { values, positions: hasNulls ? definitions.map((level) => (level ? codes[next++] : NULL_POSITION)) : codes };
  }
}

function memberDecoder(job: ImportJob, element: SchemaElement): (stored: unknown) => unknown {
  const { type, convert = (stored) => stored } = decodingOf(job, element);
  if (element.converted_type === 'JSON') return (stored) => JSON.parse(decodeText(stored as Uint8Array));
  return (stored) => {
    const value = convert(stored as never);
    return type.kind === 'varchar' && value instanceof Uint8Array ? decodeText(value) : jsonMember(type, value);
  };
}

/** A value for each row, in an array for each repeated or optional group above the leaf. */
function leafRows(job: ImportJob, chunk: Chunk): unknown[] {
  const { path } = chunk;
  const decode = memberDecoder(job, path[path.length - 1].element);
  const rows: unknown[] = [];
  for (const { count, repetitions = [], definitions, values, codes } of dataPages(chunk)) {
    if (count === 0) continue;
    const members = Array.from(codes, (code) => decode(valueAt(values, code)));
    const levels = definitions ? Array.from(definitions) : Array(count).fill(getMaxDefinitionLevel(path));
    assembleLists(rows, levels, Array.from(repetitions), members, path);
  }
  return rows;
}

/** Lists, maps and structs are put together from the chunks of their leaves, a whole row group at once. */
export function* nestedRuns(job: ImportJob, column: SchemaTree, chunks: Chunk[], rowCount: number): Generator<Run> {
  const parts = new Map(
    chunks.map((chunk) => [chunk.path[chunk.path.length - 1].path.join('.'), leafRows(job, chunk)]),
  );
  assembleNested(parts, column, VARIANT_PARSERS);
  const rows = parts.get(column.element.name) ?? [];
  if (rows.length !== rowCount) throw new Error(`there are ${rows.length} values in ${rowCount} rows`);
  yield runOf(rows);
}
