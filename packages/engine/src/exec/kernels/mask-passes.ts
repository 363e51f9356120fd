/** The passes that apply masks to a dense batch. `excluded` points at a bit for each row, set for those to leave out. */
import type { Arena } from '../../memory/arena.ts';
import { BATCH_ROWS } from '../../vector/vector.ts';
import { element, type I32, i8x16, i32, i32x4, v128 } from '../../wasm/index.ts';
import { Kernel, type Register, type Run, register, type Workspace } from './kernel.ts';
import type { Layout } from './layout.ts';
import { type Mask, STEP } from './masks.ts';
import { Selection } from './selection.ts';

/** The rows of a dense batch that a filter kept. */
export interface MarkedRows {
  /** The address of a bit for each row. Those after the last row, up to a multiple of sixteen, are clear. */
  readonly bits: number;
  /** How many rows the batch has, marked or not. */
  readonly rows: Register;
}

/** A bit for each of the sixteen rows from `first` on that passes. */
function passingBits(kernel: Kernel, masks: readonly Mask[], first: I32, excluded?: Register): I32 {
  const { code, count } = kernel;
  const left = code.let(i32.sub(count, first));
  const bits = code.let(i32.select(i32.ltU(left, STEP), i32.sub(i32.shl(1, left), 1), 0xffff));
  const passed = masks.map((mask) => mask(kernel, first));
  if (passed.length > 0) bits.set(i32.and(bits, i8x16.bitmask(passed.reduce((a, b) => v128.and(a, b)))));
  if (excluded) bits.set(i32.and(bits, i32.xor(i32.load16U(i32.add(kernel.read(excluded), i32.shrU(first, 3))), -1)));
  return bits;
}

/** Compiles a pass that marks the rows which pass, and counts them. */
export function compileMarks(
  workspace: Workspace,
  masks: readonly Mask[],
  excluded?: Register,
): { marked: MarkedRows; run: Run } {
  const marked = { bits: workspace.arena.allocate(BATCH_ROWS / 8), rows: register() };
  const kernel = new Kernel(workspace, 0);
  const { code } = kernel;
  const kept = code.local('i32');
  const step = (first: I32): void => {
    const bits = passingBits(kernel, masks, first, excluded);
    code.do(i32.store16(i32.add(kernel.constant(marked.bits), i32.shrU(first, 3)), bits));
    code.increment(kept, i32.popcnt(bits));
  };
  code.for(0, kernel.count, step, STEP);
  const mark = kernel.compile(kept);
  const run: Run = (count) => {
    marked.rows.value = count;
    return mark(count);
  };
  return { marked, run };
}

/** For each byte, the numbers of its set bits, as eight u32. */
const BIT_POSITIONS_BYTES = 32;
let bitPositions: Uint8Array | undefined;

function allocateBitPositions(arena: Arena): number {
  if (!bitPositions) {
    const table = new Uint32Array(256 * 8);
    for (let byte = 0; byte < 256; byte++)
      table.set(
        [0, 1, 2, 3, 4, 5, 6, 7].filter((bit) => byte & (1 << bit)),
        byte * 8,
      );
    bitPositions = new Uint8Array(table.buffer);
  }
  return arena.copyIn(bitPositions);
}

/** Compiles a pass that lists the positions of the rows which pass. */
export function compileMasks(
  workspace: Workspace,
  layout: Layout,
  masks: readonly Mask[],
  excluded?: Register,
): { selection: Selection; run: Run } {
  const selection = new Selection(workspace.arena, layout);
  const kernel = new Kernel(workspace, 0);
  const { code, count } = kernel;
  const table = kernel.constant(allocateBitPositions(workspace.arena));
  const kept = code.local('i32');
  const step = (first: I32): void => {
    const bits = passingBits(kernel, masks, first, excluded);
    for (const half of [0, 8]) {
      const byte = code.let(half ? i32.shrU(bits, 8) : i32.and(bits, 0xff));
      const positions = code.let(element(table, byte, BIT_POSITIONS_BYTES));
      const base = code.let(i32x4.splat(i32.add(first, half)));
      for (const buffer of selection.buffers()) {
        const target = code.let(element(kernel.constant(buffer), kept, 4));
        for (const offset of [0, 16])
          code.do(v128.store(target, i32x4.add(v128.load(positions, offset), base), offset));
      }
      code.increment(kept, i32.popcnt(byte));
    }
  };
  code.for(0, count, step, STEP);
  return { selection, run: kernel.compile(kept) };
}
