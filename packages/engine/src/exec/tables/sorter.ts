/**
 * A stable radix sort, from the most significant byte, that makes each word of a key only for rows that still tie.
 *
 * An entry is a key word (8 bytes) and a row's address (4). A run is a range of entries that tie so far: its first
 * entry, its end, the step of the key, and the text offset within the step. Unsorted runs wait on a stack.
 */
import { element, type FunctionBuilder, type I32, i32, i64, memory, routine } from '../../wasm/index.ts';
import { Kernel, type Run } from '../kernels/kernel.ts';
import { rowAt } from '../kernels/tabulate.ts';
import { type Query, subpipeline } from '../stream.ts';
import type { StoredRows } from './row-store.ts';
import { type KeyStep, keySteps, type SortColumn, TEXT_BYTES_PER_WORD } from './sort-keys.ts';

const ENTRY = 12;
const ADDRESS = 8;
const RUN = 16;
/** Set in a run's step when its entries hold their words already. */
const FILLED = 1 << 30;
/** The entries, their spare copy and the stack. */
export const SORT_BYTES_PER_ROW = 2 * ENTRY + RUN / 2;
const SHORT_RUN = 24;
const BUCKETS = 256;
const ENTRIES_PER_CALL = 1 << 18;

function copyEntry(code: FunctionBuilder, target: I32, source: I32): void {
  code.do(i64.store(target, i64.load(source)));
  code.do(i32.store(target, i32.load(source, ADDRESS), ADDRESS));
}

function readRun(code: FunctionBuilder, address: I32): I32[] {
  return [0, 4, 8, 12].map((field) => code.let(i32.load(address, field)));
}

/** `pushRun(top, first, end, step, offset)` returns the new top. A run of one entry is sorted. */
const pushRun = routine(['i32', 'i32', 'i32', 'i32', 'i32'], 'i32', (code, top, ...fields) => {
  code.if(i32.leU(i32.sub(fields[1], fields[0]), ENTRY), () => code.return(top));
  for (const [index, field] of fields.entries()) code.do(i32.store(top, field, index * 4));
  code.return(i32.add(top, RUN));
});

const insertionSort = routine(['i32', 'i32'], undefined, (code, first, end) => {
  const insert = (entry: I32): void => {
    const word = code.let(i64.load(entry));
    const address = code.let(i32.load(entry, ADDRESS));
    const hole = code.let(entry);
    code.while(i32.gtU(hole, first), (placed) => {
      const before = code.let(i32.sub(hole, ENTRY));
      code.branch(placed, i64.leU(i64.load(before), word));
      copyEntry(code, hole, before);
      hole.set(before);
    });
    code.do(i64.store(hole, word));
    code.do(i32.store(hole, address, ADDRESS));
  };
  code.for(i32.add(first, ENTRY), end, insert, ENTRY);
});

/**
 * `distribute(first, end, spare, ends)` orders entries by the highest 8 bits in which their words differ, and leaves
 * the end of each bucket, as a distance from `first`, in `ends`. It returns 0 if the words are all equal.
 */
const distribute = routine(['i32', 'i32', 'i32', 'i32'], 'i32', (code, first, end, spare, ends) => {
  const model = code.let(i64.load(first));
  const differing = code.local('i64');
  code.for(first, end, (entry) => differing.set(i64.or(differing, i64.xor(i64.load(entry), model))), ENTRY);
  code.if(i64.eqz(differing), () => code.return(0));
  const shift = code.let(i64.sub(56, i64.clz(i64.or(differing, 0xff))));
  const forEachBucketed = (body: (entry: I32, bucket: I32) => void): void =>
    code.for(
      first,
      end,
      (entry) => body(entry, code.let(element(ends, i32.and(i32.wrap(i64.shrU(i64.load(entry), shift)), 0xff), 4))),
      ENTRY,
    );

  code.do(memory.fill(ends, 0, BUCKETS * 4));
  forEachBucketed((_, bucket) => code.do(i32.store(bucket, i32.add(i32.load(bucket), ENTRY))));
  const total = code.local('i32');
  code.for(0, BUCKETS, (index) => {
    const size = code.let(i32.load(element(ends, index, 4)));
    code.do(i32.store(element(ends, index, 4), total));
    code.increment(total, size);
  });
  forEachBucketed((entry, bucket) => {
    const distance = code.let(i32.load(bucket));
    copyEntry(code, code.let(i32.add(spare, distance)), entry);
    code.do(i32.store(bucket, i32.add(distance, ENTRY)));
  });
  code.do(memory.copy(first, spare, total));
  code.return(1);
});

/** `gatherAddresses(target, entries, count)` */
const gatherAddresses = routine(['i32', 'i32', 'i32'], undefined, (code, target, entries, count) => {
  code.for(0, count, (index) =>
    code.do(i32.store(element(target, index, 4), i32.load(element(entries, index, ENTRY), ADDRESS))),
  );
});

/** `listRows(entries, firstRow, count, rowBytes)` */
const listRows = routine(['i32', 'i32', 'i32', 'i32'], undefined, (code, entries, firstRow, count, rowBytes) => {
  code.for(0, count, (index) =>
    code.do(i32.store(element(entries, index, ENTRY), i32.add(firstRow, i32.mul(index, rowBytes)), ADDRESS)),
  );
});

/**
 * `splitRun(top, lastStep, continued, spare, ends)` orders the run that was popped from `top`, whose entries hold
 * their words, and pushes its parts that need more work. `continued` is the step's low byte for "more text follows".
 */
const splitRun = routine(['i32', 'i32', 'i32', 'i32', 'i32'], 'i32', (code, top, lastStep, continued, spare, ends) => {
  const [first, end, flagged, offset] = readRun(code, top);
  const step = code.let(i32.and(flagged, FILLED - 1));
  const from = code.let(first);
  const pushTie = (to: I32): void =>
    code.if(
      i32.eq(i32.load8U(from), continued),
      () => top.set(pushRun(top, from, to, step, i32.add(offset, TEXT_BYTES_PER_WORD))),
      () => code.if(i32.ltU(step, lastStep), () => top.set(pushRun(top, from, to, i32.add(step, 1), 0))),
    );
  const sortShort = (): void => {
    code.do(insertionSort(first, end));
    const closeTie = (entry: I32): void =>
      code.if(i64.ne(i64.load(entry), i64.load(from)), () => {
        pushTie(entry);
        from.set(entry);
      });
    code.for(first, end, closeTie, ENTRY);
    pushTie(end);
  };
  const pushBuckets = (): void =>
    code.for(0, BUCKETS, (bucket) => {
      const to = code.let(i32.add(first, i32.load(element(ends, bucket, 4))));
      top.set(pushRun(top, from, to, i32.or(step, FILLED), offset));
      from.set(to);
    });
  code.if(i32.leU(i32.sub(end, first), SHORT_RUN * ENTRY), sortShort, () =>
    code.if(distribute(first, end, spare, ends), pushBuckets, () => pushTie(end)),
  );
  code.return(top);
});

/** Compiles the kernel that works off the stack for a while. It takes and returns the stack's top. */
function compileSort(query: Query, { store, layout }: StoredRows, steps: readonly KeyStep[], stack: number): Run {
  const { arena } = query;
  const kernel = new Kernel(query, store.count);
  const { code } = kernel;
  const spare = kernel.constant(arena.allocate(store.count * ENTRY));
  const ends = kernel.constant(arena.allocate(BUCKETS * 4));
  const top = code.let(kernel.count);
  const work = code.local('i32');
  code.while(i32.and(i32.gtU(top, kernel.constant(stack)), i32.ltU(work, ENTRIES_PER_CALL * ENTRY)), () => {
    code.increment(top, -RUN);
    const [first, end, flagged, offset] = readRun(code, top);
    const continued = code.let(i32.const(-1));
    code.increment(work, i32.sub(end, first));
    for (const [index, { word, continued: marker }] of steps.entries()) {
      const fill = (entry: I32): void => {
        const address = code.let(i32.load(entry, ADDRESS));
        code.do(i64.store(entry, word(rowAt(kernel, layout, address).at(store.source, address), offset)));
      };
      code.if(i32.eq(flagged, index), () => code.for(first, end, fill, ENTRY));
      if (marker !== undefined) code.if(i32.eq(i32.and(flagged, FILLED - 1), index), () => continued.set(marker));
    }
    top.set(splitRun(top, steps.length - 1, continued, spare, ends));
  });
  return kernel.compile(top);
}

/** Returns the address of an array, in the query's arena, of the addresses of the rows in sorted order. */
export async function sortRows(query: Query, rows: StoredRows, keys: readonly SortColumn[]): Promise<number> {
  const { count, chunks, rowBytes } = rows.store;
  const sorting = subpipeline(query);
  const { arena } = sorting;
  const entries = arena.allocate(count * ENTRY);
  let next = entries;
  for (const chunk of chunks) {
    arena.runtime.load(listRows)(next, chunk.address, chunk.count, rowBytes);
    next += chunk.count * ENTRY;
  }

  if (count > 1 && keys.length > 0) {
    const working = subpipeline(sorting);
    // The runs on the stack do not overlap, and each has at least two entries.
    const stack = working.arena.allocate(Math.ceil(count / 2) * RUN);
    const sort = compileSort(working, rows, keySteps(rows.layout, keys), stack);
    for (
      let top = arena.runtime.load(pushRun)(stack, entries, entries + count * ENTRY, 0, 0) >>> 0;
      top > stack;
      top = sort(top)
    ) {
      await query.scheduler.due();
    }
    working.arena.release();
  }
  const order = query.arena.allocate(count * 4);
  arena.runtime.load(gatherAddresses)(order, entries, count);
  arena.release();
  return order;
}
