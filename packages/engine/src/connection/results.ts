import { Arena } from '../memory/arena.ts';
import { type Column, literal, newColumn } from '../plan/expression.ts';
import type { Values } from '../plan/relation.ts';
import type { Chunk, Column as ResultColumn, ResultSet } from '../protocol.ts';
import { type SqlType, typeName } from '../types/type.ts';
import type { Value } from '../types/value.ts';
import { batchOf } from '../vector/values.ts';
import { BATCH_ROWS, type Batch } from '../vector/vector.ts';
import { copyChunk, sliceChunk } from './chunks.ts';
import type { Context } from './context.ts';

export interface OutputColumn {
  readonly name: string;
  readonly type: SqlType;
  readonly nullable: boolean;
}

/** The rows of a statement. Nothing runs until `batches` is iterated. */
export interface Output {
  readonly columns: readonly OutputColumn[];
  batches(): AsyncGenerator<Batch>;
}

export interface Signature {
  readonly parameterTypes: readonly SqlType[];
  readonly columns: readonly OutputColumn[];
}

export function describeColumns(columns: readonly OutputColumn[]): ResultColumn[] {
  return columns.map(({ name, type, nullable }) => ({ name, type: typeName(type), nullable }));
}

/** The result of a statement that returns no rows. */
export function changed(rowCount = 0, warnings: string[] = []): ResultSet {
  return { columns: [], chunks: [], rowCount, warnings };
}

/** Rows that are worked out in JavaScript. */
export function outputOf(
  context: Context,
  types: Readonly<Record<string, SqlType>>,
  compute: () => readonly Value[][] | Promise<readonly Value[][]>,
): Output {
  return {
    columns: Object.entries(types).map(([name, type]) => ({ name, type, nullable: true })),
    async *batches() {
      const rows = await compute();
      const arena = new Arena(context.database.runtime);
      for (let start = 0; start < rows.length; start += BATCH_ROWS) {
        try {
          yield batchOf(arena, Object.values(types), rows.slice(start, start + BATCH_ROWS));
        } finally {
          arena.release();
        }
      }
    },
  };
}

export function valuesOf(columns: readonly Pick<Column, 'name' | 'type'>[], rows: readonly Value[][]): Values {
  return {
    kind: 'values',
    columns: columns.map(({ name, type }) => newColumn(name, type)),
    rows: rows.map((row) => row.map((value, index) => literal(value, columns[index].type))),
  };
}

export async function* chunksOf(context: Context, output: Output): AsyncGenerator<Chunk> {
  for await (const batch of output.batches()) if (batch.count > 0) yield copyChunk(context.database.runtime, batch);
}

/** Hands out chunks a number of rows at a time, and stops their producer once `maxRows` are exceeded. */
export class RowReader {
  done = false;
  private pending?: { readonly chunk: Chunk; start: number };
  private remaining: number;

  constructor(
    private readonly columns: ResultColumn[],
    private readonly chunks: AsyncGenerator<Chunk> | IterableIterator<Chunk>,
    private readonly maxRows = Number.POSITIVE_INFINITY,
  ) {
    this.remaining = maxRows;
  }

  async take(wanted = Number.POSITIVE_INFINITY): Promise<ResultSet> {
    const chunks: Chunk[] = [];
    const warnings: string[] = [];
    let rowCount = 0;
    while (rowCount < wanted && !this.done) {
      const pending = this.pending ?? (await this.pull());
      if (!pending || this.remaining === 0) {
        if (pending) warnings.push(`The result has more rows than maxRows, and was cut to ${this.maxRows}`);
        await this.close();
        break;
      }
      const { chunk, start } = pending;
      const count = Math.min(chunk.length - start, wanted - rowCount, this.remaining);
      chunks.push(count === chunk.length ? chunk : sliceChunk(chunk, start, start + count));
      this.pending = start + count < chunk.length ? { chunk, start: start + count } : undefined;
      this.remaining -= count;
      rowCount += count;
    }
    return { columns: this.columns, chunks, rowCount, warnings };
  }

  async close(): Promise<void> {
    this.done = true;
    await this.chunks.return?.(undefined);
  }

  private async pull(): Promise<{ chunk: Chunk; start: number } | undefined> {
    const next = await this.chunks.next();
    return next.done ? undefined : { chunk: next.value, start: 0 };
  }
}

export function readerOf(context: Context, output: Output, maxRows?: number): RowReader {
  return new RowReader(describeColumns(output.columns), chunksOf(context, output), maxRows);
}
