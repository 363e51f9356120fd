/** Rows that are computed once and read many times: WITH, and the rounds of a recursion. */
import { required } from '../../errors.ts';
import { reference } from '../../plan/expression.ts';
import type { Branch, Read, Recursion, With } from '../../plan/relation.ts';
import { outputIds } from '../../plan/traverse.ts';
import type { Batch } from '../../vector/vector.ts';
import { i32 } from '../../wasm/index.ts';
import { Layout } from '../kernels/layout.ts';
import { compileSelect } from '../kernels/selection.ts';
import { type Demand, mapBatches, type Query, type SharedRows, type Stream, subpipeline } from '../stream.ts';
import { GroupTable } from '../tables/group-table.ts';
import { collect, compileAppend, RowStore, type StoredRows } from '../tables/row-store.ts';
import { filterStream } from './filter.ts';
import { plainBatches, streamOf } from './plain-batches.ts';

function sharing(query: Query, id: number, rows: SharedRows): Query {
  return { ...query, shared: new Map([...query.shared, [id, rows]]) };
}

/** The definition runs when it is first read, and not at all if it never is. */
export function openWith(query: Query, { id, definition, body }: With, demand: Demand): Promise<Stream> {
  async function compute(): Promise<StoredRows> {
    const reading = subpipeline(query);
    const columns = outputIds(definition);
    const input = await reading.open(definition, { columns, filters: [], ordered: true });
    const rows = await collect(reading, input, columns, new RowStore(query.arena));
    reading.arena.release();
    return rows;
  }
  let computed: Promise<StoredRows> | undefined;
  const read: SharedRows = async (reader) => {
    computed ??= compute();
    const { store, layout } = await computed;
    return store.stream(reader, layout);
  };
  return sharing(query, id, read).open(body, demand);
}

export async function openRead(query: Query, { id, columns }: Read, demand: Demand): Promise<Stream> {
  const stream = await required(query.shared.get(id), 'shared rows')(query);
  const layout = new Layout(columns.map(({ column, source }) => [column.id, stream.layout.get(source.id)]));
  return filterStream(query, { ...stream, layout }, [], demand.filters);
}

/** Passes on the rows that have not come before. */
function firstOccurrences(query: Query, input: Stream, { columns }: Recursion): Stream {
  const seen = new GroupTable(query.arena);
  const { selection, run } = compileSelect(query, input, (row) => {
    const isNew = row.code.let(i32.const(0));
    seen.findOrAdd(
      row.kernel,
      columns.map((column) => row.evaluate(reference(column))),
      () => isNew.set(1),
    );
    return isNew;
  });
  return {
    ...input,
    layout: selection.layout,
    batches: mapBatches(input, (count) => seen.fill(count, () => run(count))),
  };
}

/** Rows are passed on as each round makes them, so a LIMIT above ends a recursion that would not end by itself. */
export function openRecursion(query: Query, recursion: Recursion): Stream {
  const { id, columns, seed, step } = recursion;
  const store = new RowStore(query.arena);
  const runBranch = (round: Query, branch: Branch) => plainBatches(round, branch, { filters: [], ordered: true });

  async function* rounds(): AsyncGenerator<Batch> {
    yield* runBranch(query, seed);
    while (store.count > 0) {
      const last = store.detach();
      const arena = query.arena.child();
      const round = sharing({ ...query, arena, lasting: arena }, id, async (reader) => last.stream(reader, layout));
      yield* runBranch(round, step);
      arena.release();
      last.release();
      await query.scheduler.due();
    }
  }
  const made = streamOf(columns, rounds());
  const output = recursion.distinct ? firstOccurrences(query, made, recursion) : made;
  const { layout, append } = compileAppend(
    query,
    output,
    columns.map((column) => column.id),
    store,
  );
  return { ...output, batches: mapBatches(output, append) };
}
