/** Runs the file readers and writers without a database around them. */
import { exportFile, type FileColumn, importFile } from '../src/formats/index.ts';
import { Arena } from '../src/memory/arena.ts';
import { Runtime } from '../src/memory/runtime.ts';
import type { ExportSettings, ImportSettings, ImportSource, PullBytes } from '../src/protocol.ts';
import { formatValue } from '../src/types/format.ts';
import { type SqlType, typeName } from '../src/types/type.ts';
import type { Value } from '../src/types/value.ts';
import { batchOf, rowsOf } from '../src/vector/values.ts';

const runtime = new Runtime(2 ** 28);

export interface ReadOptions extends Omit<ImportSettings, 'types'> {
  readonly existing?: readonly FileColumn[];
  readonly types?: Record<string, SqlType>;
}

/** Imports into arrays. `text` has the values as SQL prints them. Fails if the import leaves memory allocated. */
export async function readFile(contents: ImportSource | string | Uint8Array<ArrayBuffer>, options: ReadOptions = {}) {
  const { existing, types = {}, ...settings } = options;
  const source = typeof contents === 'string' || contents instanceof Uint8Array ? new Blob([contents]) : contents;
  let columns: readonly FileColumn[] = [];
  let rows: Value[][] = [];
  let loads = 0;
  const report = await importFile(source, settings, {
    runtime,
    existing,
    types: new Map(Object.entries(types)),
    pause: () => undefined,
    async load(found, batches) {
      [columns, rows] = [found, []];
      loads++;
      for await (const batch of batches) rows.push(...rowsOf(runtime.heap, batch));
      return [];
    },
  }).finally(() => {
    if (runtime.heap.used > 0) throw new Error('The import leaked memory');
  });
  const print = (value: Value, column: number) => (value === null ? null : formatValue(value, columns[column].type));
  const schema = columns.map(({ name, type }) => `${name} ${typeName(type)}`).join(', ');
  return { ...report, columns, schema, rows, text: rows.map((row) => row.map(print)), loads };
}

export async function writeFile(
  columns: readonly FileColumn[],
  rows: Value[][],
  settings: ExportSettings,
): Promise<Blob> {
  const arena = new Arena(runtime);
  const types = columns.map(({ type }) => type);
  async function* batches() {
    for (let start = 0; start < rows.length; start += 7) yield batchOf(arena, types, rows.slice(start, start + 7));
  }
  return exportFile(runtime, columns, batches(), settings).finally(() => arena.release());
}

/** A stream that gives pieces of these sizes in turn. */
export function streamOf(contents: string | Uint8Array, sizes: readonly number[]): PullBytes {
  const bytes = typeof contents === 'string' ? new TextEncoder().encode(contents) : contents;
  let [position, turn] = [0, 0];
  return async () => {
    if (position >= bytes.length) return undefined;
    const piece = bytes.slice(position, position + sizes[turn++ % sizes.length]);
    position += piece.length;
    return piece;
  };
}
