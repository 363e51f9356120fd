/**
 * Compiled aggregates over frames. A frame that only grows keeps one running state. Any other is put together from a
 * tree that holds the state of every aligned run of 2, 4, 8… rows, so it costs the logarithm of its size.
 */
import type { WindowCall } from '../../plan/relation.ts';
import { element, type I32, i32 } from '../../wasm/index.ts';
import { Summaries } from '../aggregates/compiled.ts';
import { StateShape, stateAt } from '../aggregates/state.ts';
import type { Kernel } from '../kernels/kernel.ts';
import { type Formula, Layout } from '../kernels/layout.ts';
import { anyOf, isTrue, type Operand, unless } from '../kernels/operand.ts';
import { rowAt } from '../kernels/tabulate.ts';
import { RowStore } from '../tables/row-store.ts';
import { framesOf } from './frames.ts';
import type { Range, SortedRows, WindowValue } from './sorted-rows.ts';

/** The states of one call, at any addresses. Their text is that of the sorted rows, so it is not copied. */
class FrameStates {
  readonly bytes: number;
  private readonly shape: StateShape;
  private readonly summaries: Summaries;
  private readonly formula: Formula;

  constructor(
    private readonly sorted: SortedRows,
    private readonly call: WindowCall,
    summarize: (values: Summaries) => Formula,
  ) {
    this.shape = new StateShape(new RowStore(sorted.query.arena));
    this.summaries = new Summaries(this.shape, this.operands(sorted.kernel(), i32.const(0)).values, sorted.count, true);
    this.formula = summarize(this.summaries);
    this.bytes = this.shape.store.rowBytes;
  }

  clear({ code }: Kernel, state: I32): void {
    for (let offset = 0; offset < this.bytes; offset += 4) code.do(i32.store(state, 0, offset));
  }

  add(kernel: Kernel, state: I32, row: I32): void {
    const { filter } = this.call;
    unless(kernel.code, filter && i32.eqz(isTrue(this.sorted.value(kernel, filter, row))), () => {
      const { values, skip } = this.operands(kernel, row);
      unless(kernel.code, skip, () => {
        for (const summary of this.summaries.all.values()) summary.add(stateAt(kernel, state), ...values);
      });
    });
  }

  merge(kernel: Kernel, state: I32, later: I32): void {
    for (const summary of this.summaries.all.values()) summary.merge(stateAt(kernel, state), stateAt(kernel, later));
  }

  result(kernel: Kernel, state: I32): Operand {
    return this.formula.emit(rowAt(kernel, new Layout(this.shape.bindings), state).at(this.shape.store.source, state));
  }

  private operands(kernel: Kernel, row: I32): { values: Operand[]; skip?: I32 } {
    const { operands, function: record } = this.call;
    const values = operands.map((operand) => this.sorted.value(kernel, operand, row));
    if (record.kind === 'aggregate' && record.nulls === 'custom') return { values };
    return {
      values: values.map((value) => ({ ...value, isNull: undefined })),
      skip: anyOf(values.map(({ isNull }) => isNull)),
    };
  }
}

/** Returns what writes the code that adds a range of rows to a state. */
async function buildTree(
  sorted: SortedRows,
  states: FrameStates,
): Promise<(kernel: Kernel, state: I32, range: Range) => void> {
  const tree = sorted.query.arena.allocateZeroed(sorted.count * states.bytes);
  // A run's state is at the number of the last row of its first half.
  const node = (kernel: Kernel, first: I32, size: I32): I32 =>
    kernel.code.let(element(kernel.constant(tree), i32.add(first, i32.sub(i32.shrU(size, 1), 1)), states.bytes));
  const absorb = (kernel: Kernel, state: I32, first: I32, size: I32): void =>
    kernel.code.if(
      i32.eq(size, 1),
      () => states.add(kernel, state, first),
      () => states.merge(kernel, state, node(kernel, first, size)),
    );

  await sorted.forEach((kernel, row) => {
    const { code } = kernel;
    const end = code.let(i32.add(row, 1));
    const size = code.let(i32.const(2));
    code.while(i32.eqz(i32.and(end, i32.sub(size, 1))), () => {
      const first = code.let(i32.sub(end, size));
      const half = code.let(i32.shrU(size, 1));
      const parent = node(kernel, first, size);
      code.for(first, end, (child) => absorb(kernel, parent, child, half), half);
      size.set(i32.shl(size, 1));
    });
  });

  return (kernel, state, { start, end }) => {
    const { code } = kernel;
    const next = code.let(start);
    code.while(i32.ltU(next, end), () => {
      const fitting = i32.shrU(1 << 31, i32.clz(i32.sub(end, next)));
      const size = code.let(i32.shl(1, i32.ctz(i32.or(next, fitting))));
      absorb(kernel, state, next, size);
      code.increment(next, size);
    });
  };
}

export async function compiledFrameValue(
  sorted: SortedRows,
  call: WindowCall,
  summarize: (values: Summaries) => Formula,
): Promise<WindowValue> {
  const { start, end, exclude, unit } = call.frame;
  const frames = await framesOf(sorted, call.frame);
  const states = new FrameStates(sorted, call, summarize);
  // After the state come the start and the end of the rows in it.
  const address = sorted.query.arena.allocateZeroed(states.bytes + 8);
  const grows =
    start.kind === 'unbounded' &&
    exclude === 'none' &&
    (!('offset' in end) || (unit !== 'range' && end.offset.kind === 'literal'));
  const addRange = grows ? undefined : await buildTree(sorted, states);

  return (kernel, row) => {
    const { code } = kernel;
    const state = kernel.constant(address);
    const ranges = frames(kernel, row);
    if (addRange) {
      states.clear(kernel, state);
      for (const range of ranges) addRange(kernel, state, range);
    } else {
      const [frame] = ranges;
      const added = code.let(i32.load(state, states.bytes + 4));
      code.if(i32.ne(frame.start, i32.load(state, states.bytes)), () => {
        states.clear(kernel, state);
        added.set(frame.start);
      });
      code.for(added, frame.end, (next) => states.add(kernel, state, next));
      code.do(i32.store(state, frame.start, states.bytes));
      code.do(i32.store(state, frame.end, states.bytes + 4));
    }
    return states.result(kernel, state);
  };
}
