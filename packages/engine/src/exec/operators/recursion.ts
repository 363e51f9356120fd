import { required } from '../../errors.ts';
import { reference } from '../../plan/expression.ts';
import { splitJoinCondition } from '../../plan/join-keys.ts';
import type { Branch, Recursion, Relation } from '../../plan/relation.ts';
import { hasVolatile, inputsOf } from '../../plan/traverse.ts';
import type { Batch } from '../../vector/vector.ts';
import { i32 } from '../../wasm/index.ts';
import { register } from '../kernels/kernel.ts';
import { type Layout, rowsAt } from '../kernels/layout.ts';
import { compileSelect } from '../kernels/selection.ts';
import { mapBatches, type Query, type Stream, subpipeline } from '../stream.ts';
import { GroupTable } from '../tables/group-table.ts';
import { compileAppend, RowStore } from '../tables/row-store.ts';
import { plainBatches, streamOf } from './plain-batches.ts';
import { keepsUnmatched, OTHER } from './probe.ts';
import { sharing } from './shared.ts';

/** Whether a relation gives the same rows in every round. */
function isInvariant(relation: Relation, id: number): boolean {
  if (relation.kind === 'read') return relation.id !== id;
  return !hasVolatile(relation) && inputsOf(relation).every((input) => isInvariant(input, id));
}

/** Whether a step passes on all that it makes of a batch of the last round before it asks for the next. */
function isStreaming(step: Relation, id: number): boolean {
  switch (step.kind) {
    case 'read':
      return step.id === id;
    case 'filter':
    case 'project':
    case 'series':
      return isStreaming(step.input, id);
    case 'join': {
      const built = step.build ?? 'right';
      const givesBuildRowsLast = keepsUnmatched(step.type, built) || (built === 'left' && step.type === 'semi');
      // A join with keys may spill, for which it reads its whole input first.
      if (givesBuildRowsLast || splitJoinCondition(step).keys.length > 0) return false;
      return isInvariant(step[built], id) && isStreaming(step[OTHER[built]], id);
    }
    default:
      return false;
  }
}

/** The rows of a store, and then those that were added while they were read, until there are no more. */
function allRounds(query: Query, store: RowStore, layout: Layout): Stream {
  const positions = register();
  async function* batches(): AsyncGenerator<number> {
    while (store.count > 0) {
      const round = subpipeline(query);
      const last = store.detach();
      const stream = last.stream(round, layout);
      positions.value = required(stream.source.positions, 'positions of stored rows').value;
      yield* stream.batches;
      round.arena.release();
      last.release();
    }
  }
  return { layout: rowsAt(layout, positions).layout, maxRows: Number.MAX_SAFE_INTEGER, batches: batches() };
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
    if (store.count > 0 && isStreaming(step.relation, id)) {
      // One pipeline serves every round, so its kernels are generated once.
      yield* runBranch(
        sharing(query, id, async (reader) => allRounds(reader, store, layout)),
        step,
      );
      return;
    }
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
