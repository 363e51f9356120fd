import { type Column, reference } from '../../plan/expression.ts';
import type { Branch, Union } from '../../plan/relation.ts';
import { type Batch, plainFormat } from '../../vector/vector.ts';
import { Layout, pointAt, vectorField } from '../kernels/layout.ts';
import { type Demand, type Query, type Stream, subpipeline } from '../stream.ts';
import { interleave } from './interleave.ts';
import { compilePlain, filtersBelow } from './project.ts';

/** Each running branch holds its hash tables, so only this many run at once. */
const PARALLEL_BRANCHES = 4;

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

/** UNION ALL. Where order cannot be seen, a branch that waits for its pages holds up none of the others. */
export function openUnion(query: Query, union: Union, demand: Demand): Stream {
  const isWanted = (_: unknown, index: number): boolean => demand.columns.has(union.columns[index].id);
  const inputs = union.branches.map(({ relation, columns }) => {
    const projections = union.columns.map((column, index) => ({ column, expression: reference(columns[index]) }));
    const filters = filtersBelow(projections, demand.filters);
    return plainBatches(query, { relation, columns: columns.filter(isWanted) }, { filters, ordered: demand.ordered });
  });
  return streamOf(union.columns.filter(isWanted), interleave(inputs, demand.ordered ? 1 : PARALLEL_BRANCHES));
}
