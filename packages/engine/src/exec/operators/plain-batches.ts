/** Plain vectors are how rows pass from one pipeline to another whose kernels know nothing of the first. */
import { type Column, reference } from '../../plan/expression.ts';
import type { Branch } from '../../plan/relation.ts';
import { type Batch, plainFormat } from '../../vector/vector.ts';
import { Layout, pointAt, vectorField } from '../kernels/layout.ts';
import { type Demand, type Query, type Stream, subpipeline } from '../stream.ts';
import { compilePlain } from './project.ts';

/** Runs a branch in a pipeline of its own, and gives its columns in plain vectors. */
export async function* plainBatches(
  query: Query,
  { relation, columns }: Branch,
  demand: Omit<Demand, 'columns'>,
): AsyncGenerator<Batch> {
  const running = subpipeline(query);
  try {
    const input = await running.open(relation, { ...demand, columns: new Set(columns.map(({ id }) => id)) });
    const { vectors, run } = compilePlain(running, input, columns.map(reference));
    for await (const count of input.batches) yield { count: run(count), vectors };
  } finally {
    running.arena.release();
  }
}

/** The stream of plain batches whose number is not known. */
export function streamOf(columns: readonly Column[], source: AsyncIterable<Batch>): Stream {
  const fields = columns.map(({ type }) => vectorField(plainFormat(type)));
  async function* batches(): AsyncGenerator<number> {
    for await (const { count, vectors } of source) {
      for (const [index, field] of fields.entries()) pointAt(field, vectors[index]);
      yield count;
    }
  }
  return { layout: Layout.of(columns, fields), maxRows: Number.MAX_SAFE_INTEGER, batches: batches() };
}
