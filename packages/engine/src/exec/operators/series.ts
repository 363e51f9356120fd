import type { Series } from '../../plan/relation.ts';
import { outputIds, usesOnly } from '../../plan/traverse.ts';
import { BIGINT } from '../../types/type.ts';
import { asI64, type IntegerScalar } from '../../vector/scalar.ts';
import { allocateVector, BATCH_ROWS } from '../../vector/vector.ts';
import { element, i32, i64 } from '../../wasm/index.ts';
import { Kernel } from '../kernels/kernel.ts';
import { Layout, vectorField } from '../kernels/layout.ts';
import { decode } from '../kernels/operand.ts';
import { Selection } from '../kernels/selection.ts';
import { rowAt } from '../kernels/tabulate.ts';
import { columnsOf, type Demand, type Query, type Stream } from '../stream.ts';
import { nameExpressions } from '../tables/row-store.ts';
import { materialize } from './project.ts';

/** Where a call stopped: the input row (4 bytes), and at this offset the number of its next copy (8). */
const NEXT_COPY = 8;

export async function openSeries(query: Query, series: Series, demand: Demand): Promise<Stream> {
  const { arena, scheduler } = query;
  const inputIds = outputIds(series.input);
  const opened = await query.open(series.input, {
    columns: columnsOf(
      [series.count],
      [...demand.columns].filter((id) => inputIds.has(id)),
    ),
    filters: demand.filters.filter(({ key }) => usesOnly(key, inputIds)),
    ordered: demand.ordered,
  });
  const {
    stream,
    columns: [{ id: countId }],
  } = nameExpressions(opened, [series.count]);
  const input = materialize(query, stream, [countId]);
  const selection = new Selection(arena, input.layout.restrict(demand.columns));
  const numbers = allocateVector(arena, { type: BIGINT, storage: 'i64', nullable: false }, BATCH_ROWS);
  const resume = arena.allocate(NEXT_COPY + 8);

  const kernel = new Kernel(query, input.maxRows);
  const { code } = kernel;
  const state = kernel.constant(resume);
  const index = code.let(i32.load(state));
  const copy = code.let(i64.load(state, NEXT_COPY));
  const produced = code.local('i32');
  let mostCopies = 1n;
  code.while(i32.ltU(index, kernel.count), (full) => {
    const row = rowAt(kernel, input.layout, index);
    const { scalar, isNull } = decode(kernel, row.column(countId));
    const stated = scalar as IntegerScalar;
    if (stated.bounds.max > mostCopies) mostCopies = stated.bounds.max;
    const copies = code.let(isNull ? i64.select(isNull, 0, asI64(stated)) : asI64(stated));
    code.while(i64.lt(copy, copies), () => {
      code.branch(full, i32.eq(produced, BATCH_ROWS));
      selection.pick(row.branch(), produced);
      code.do(i64.store(element(kernel.constant(numbers.values), produced, 8), copy));
      code.increment(produced);
      copy.set(i64.add(copy, 1));
    });
    copy.set(0);
    code.increment(index);
  });
  code.do(i32.store(state, index));
  code.do(i64.store(state, copy, NEXT_COPY));
  const run = kernel.compile(produced);

  async function* batches(): AsyncGenerator<number> {
    for await (const count of input.batches) {
      arena.heap.bytes.fill(0, resume, resume + NEXT_COPY + 8);
      while (arena.heap.view.getUint32(resume, true) < count) {
        const copies = run(count);
        if (copies > 0) yield copies;
        await scheduler.due();
      }
    }
  }
  const field = vectorField({ ...numbers.format, bounds: { min: 0n, max: mostCopies - 1n } }, numbers);
  const layout = selection.layout.with(Layout.of([series.column], [field]));
  return { layout, maxRows: input.maxRows * Number(mostCopies), batches: batches() };
}
