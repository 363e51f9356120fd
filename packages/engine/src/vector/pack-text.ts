import { Arena } from '../memory/arena.ts';
import type { Runtime } from '../memory/runtime.ts';
import { element, i32, routine } from '../wasm/index.ts';
import { copyBytes } from './text.ts';
import type { Vector } from './vector.ts';

/** `pack(values, offsets, count, target)` copies each value to its offset, with the length that the offsets give. */
const pack = routine(['i32', 'i32', 'i32', 'i32'], undefined, (code, values, offsets, count, target) => {
  code.for(0, count, (row) => {
    const start = code.let(i32.load(element(offsets, row, 4)));
    const length = i32.sub(i32.load(element(offsets, row, 4), 4), start);
    code.do(copyBytes(i32.add(target, start), i32.load(element(values, row, 8)), length));
  });
});

/** Copies the values of a `text` vector out of the linear memory, end to end. A NULL takes no bytes. */
export function packText(
  runtime: Runtime,
  { values }: Vector,
  count: number,
  nulls?: Uint8Array,
): { readonly bytes: Uint8Array<ArrayBuffer>; readonly offsets: Int32Array<ArrayBuffer> } {
  const { heap } = runtime;
  const { words } = heap;
  const offsets = new Int32Array(count + 1);
  for (let row = 0, length = values / 4 + 1; row < count; row++, length += 2) {
    offsets[row + 1] = offsets[row] + (nulls?.[row] ? 0 : words[length]);
  }
  const arena = new Arena(runtime);
  try {
    const target = arena.allocate(offsets[count]);
    runtime.load(pack)(values, arena.copyIn(new Uint8Array(offsets.buffer)), count, target);
    return { bytes: heap.bytes.slice(target, target + offsets[count]), offsets };
  } finally {
    arena.release();
  }
}
