import type { Limit } from '../../plan/relation.ts';
import { i32 } from '../../wasm/index.ts';
import { register } from '../kernels/kernel.ts';
import { compileSelect } from '../kernels/selection.ts';
import { type Demand, mapBatches, type Query, type Stream } from '../stream.ts';

function skip(query: Query, input: Stream, offset: number): Stream {
  const skipped = register();
  const { selection, run } = compileSelect(query, input, (row) => i32.geU(row.index, row.kernel.read(skipped)));
  let left = offset;
  const step = (count: number): number => {
    skipped.value = Math.min(left, count);
    left -= skipped.value;
    return run(count);
  };
  return { layout: selection.layout, maxRows: Math.max(0, input.maxRows - offset), batches: mapBatches(input, step) };
}

/** The first rows of a stream. */
export function take(input: Stream, limit: number): Stream {
  async function* batches(): AsyncGenerator<number> {
    let left = limit;
    if (left === 0) return;
    for await (const count of input.batches) {
      yield Math.min(count, left);
      left -= count;
      if (left <= 0) return;
    }
  }
  return { layout: input.layout, maxRows: Math.min(input.maxRows, limit), batches: batches() };
}

export async function openLimit(query: Query, limit: Limit, { columns }: Demand): Promise<Stream> {
  const { offset, count = Number.POSITIVE_INFINITY } = limit;
  const input = await query.open(limit.input, { columns, filters: [], ordered: true });
  return take(offset > 0 ? skip(query, input, offset) : input, count);
}
