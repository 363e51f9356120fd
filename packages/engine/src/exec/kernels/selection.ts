import type { Arena } from '../../memory/arena.ts';
import { BATCH_ROWS } from '../../vector/vector.ts';
import { element, type I32, type Input, i32, routine } from '../../wasm/index.ts';
import { Kernel, type Register, type Run, register, type Workspace } from './kernel.ts';
import { type Layout, MISSING, type Source } from './layout.ts';
import type { Row } from './row.ts';
import { forEachRow } from './tabulate.ts';

/** `fillPositions(target, count, first, step)` writes an arithmetic series of u32. */
export const fillPositions = routine(['i32', 'i32', 'i32', 'i32'], undefined, (code, target, count, first, step) => {
  code.for(0, count, (index) => {
    code.do(i32.store(element(target, index, 4), first));
    code.increment(first, step);
  });
});

export function allocatePositions(arena: Arena): number {
  return arena.allocate(BATCH_ROWS * 4);
}

/** Picks rows of a batch, in any order and any number of times, by writing new positions for each of its sources. */
export class Selection {
  readonly layout: Layout;
  private readonly targets = new Map<Source, { source: Source; positions: Register; buffer: number }>();

  /** If `optional`, rows can also be picked as missing. */
  constructor(
    private readonly arena: Arena,
    input: Layout,
    optional = false,
  ) {
    this.layout = input.mapSources((source) => {
      let target = this.targets.get(source);
      if (!target) {
        const buffer = allocatePositions(arena);
        const positions = register(buffer);
        target = { source: { positions, optional: optional || source.optional }, positions, buffer };
        this.targets.set(source, target);
      }
      return target.source;
    });
  }

  /** Writes the code that makes `row` row number `index` of the output. */
  pick(row: Row, index: I32): void {
    for (const [source, { buffer }] of this.targets) this.write(row.kernel, buffer, index, row.position(source));
  }

  pickMissing(kernel: Kernel, index: I32): void {
    for (const { buffer } of this.targets.values()) this.write(kernel, buffer, index, MISSING);
  }

  /** The addresses of the positions, for a kernel that writes them in bulk. */
  buffers(): number[] {
    return Array.from(this.targets.values(), ({ buffer }) => buffer);
  }

  /** From now on the output is the whole input. Returns the function that makes it so for a batch. */
  bypass(): () => void {
    for (const [source, { buffer }] of this.targets) {
      if (!source.positions) this.arena.runtime.load(fillPositions)(buffer, BATCH_ROWS, 0, 1);
    }
    return () => {
      for (const [source, { positions, buffer }] of this.targets) positions.value = source.positions?.value ?? buffer;
    };
  }

  private write(kernel: Kernel, buffer: number, index: I32, position: Input<'i32'>): void {
    kernel.code.do(i32.store(element(kernel.constant(buffer), index, 4), position));
  }
}

/** Compiles a pass that keeps the rows for which `test` gives 1. It takes no branch on the outcome. */
export function compileSelect(
  workspace: Workspace,
  input: { readonly layout: Layout; readonly maxRows: number },
  test: (row: Row) => I32,
): { selection: Selection; run: Run } {
  const selection = new Selection(workspace.arena, input.layout);
  const kernel = new Kernel(workspace, input.maxRows);
  const kept = kernel.code.local('i32');
  forEachRow(kernel, input.layout, (row) => {
    selection.pick(row, kept);
    kernel.code.increment(kept, test(row));
  });
  return { selection, run: kernel.compile(kept) };
}
