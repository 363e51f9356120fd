/** The second half of a sort whose rows do not fit: merges sorted runs. */
import { BATCH_ROWS } from '../../vector/vector.ts';
import { element, type I32, i32 } from '../../wasm/index.ts';
import { Kernel, type Run, register } from '../kernels/kernel.ts';
import { equalOrBothNull } from '../kernels/keys.ts';
import { rowsAt } from '../kernels/layout.ts';
import { decode } from '../kernels/operand.ts';
import { allocatePositions } from '../kernels/selection.ts';
import { rowAt } from '../kernels/tabulate.ts';
import type { Query, Stream } from '../stream.ts';
import type { StoredRows } from '../tables/row-store.ts';
import { notAfter, type SortColumn } from '../tables/sort-keys.ts';
import type { Spool } from './spool.ts';

/** A run's cursor is the address of its next row, 0 once it has ended, and the end of the rows in memory. */
const CURSOR = 8;
const END = 4;

function isBefore(kernel: Kernel, { store, layout }: StoredRows, keys: readonly SortColumn[], a: I32, b: I32): I32 {
  const { code } = kernel;
  const before = code.let(i32.const(0));
  code.block((decided) => {
    for (const key of keys) {
      const [x, y] = [a, b].map((address) =>
        decode(kernel, rowAt(kernel, layout, address).at(store.source, address).column(key.column.id)),
      );
      code.if(i32.eqz(equalOrBothNull(code, x, y)), () => {
        before.set(notAfter(code, key, x, y));
        code.branch(decided);
      });
    }
  });
  return before;
}

/** The kernel takes the number of runs. It outputs rows until a run needs its next page; a tie goes to the earlier. */
function compileMerge(
  query: Query,
  rows: StoredRows,
  keys: readonly SortColumn[],
  cursors: number,
  positions: number,
): Run {
  const kernel = new Kernel(query, 0);
  const { code } = kernel;
  const produced = code.local('i32');
  code.while(i32.ltU(produced, BATCH_ROWS), (stop) => {
    const best = code.let(i32.const(0));
    code.for(0, kernel.count, (run) => {
      const cursor = code.let(element(kernel.constant(cursors), run, CURSOR));
      const [candidate, leader] = [cursor, best].map((each) => code.let(i32.load(each)));
      code.if(candidate, () =>
        code.if(i32.or(i32.eqz(best), isBefore(kernel, rows, keys, candidate, leader)), () => best.set(cursor)),
      );
    });
    code.branch(stop, i32.eqz(best));
    code.do(i32.store(element(kernel.constant(positions), produced, 4), i32.load(best)));
    code.do(i32.store(best, i32.add(i32.load(best), rows.store.rowBytes)));
    code.increment(produced);
    code.branch(stop, i32.eq(i32.load(best), i32.load(best, END)));
  });
  return kernel.compile(produced);
}

export function mergeRuns(query: Query, rows: StoredRows, keys: readonly SortColumn[], runs: readonly Spool[]): Stream {
  const { arena } = query;
  const cursors = arena.allocateZeroed(runs.length * CURSOR);
  const positions = allocatePositions(arena);
  const merge = compileMerge(query, rows, keys, cursors, positions);

  const pagesRead = runs.map(() => 0);

  async function* batches(): AsyncGenerator<number> {
    for (;;) {
      for (const [index, run] of runs.entries()) {
        const word = (cursors + index * CURSOR) / 4;
        if (arena.heap.words[word] !== arena.heap.words[word + 1]) continue;
        const block = await run.read(pagesRead[index]++);
        arena.heap.words.set(block ? [block.first, block.first + block.count * rows.store.rowBytes] : [0, 1], word);
      }
      const count = merge(runs.length);
      if (count === 0) return;
      yield count;
      await query.scheduler.due();
    }
  }
  return {
    ...rowsAt(rows.layout, register(positions)),
    maxRows: runs.reduce((sum, { count }) => sum + count, 0),
    batches: batches(),
  };
}
