/** The frames of all rows, worked out beforehand so that they can be visited in a better order than the rows'. */
import type { Frame } from '../../plan/relation.ts';
import { element, i32 } from '../../wasm/index.ts';
import { framesOf } from './frames.ts';
import type { SortedRows } from './sorted-rows.ts';
import type { Span } from './state-tree.ts';

/** Gives a row's frame as ascending spans, of which some may be empty. */
export type FrameList = (row: number) => Span[];

export async function listFrames(sorted: SortedRows, frame: Frame): Promise<FrameList> {
  const { arena } = sorted.query;
  const frames = await framesOf(sorted, frame);
  // For each of a frame's spans, an array that holds a start and an end for each row.
  const arrays: number[] = [];
  await sorted.forEach((kernel, row) => {
    for (const { start, end } of frames(kernel, row)) {
      const array = arena.allocate(sorted.count * 8);
      const entry = kernel.code.let(element(kernel.constant(array), row, 8));
      kernel.code.do(i32.store(entry, start));
      kernel.code.do(i32.store(entry, end, 4));
      arrays.push(array / 4);
    }
  });
  return (row) => {
    const { words } = arena.heap;
    return arrays.map((array) => [words[array + 2 * row], words[array + 2 * row + 1]]);
  };
}

/**
 * An order of the rows in which their frames move less, or undefined if the rows' own is as good. Offsets that vary can
 * make a frame jump by its whole width from one row to the next. This is Mo's algorithm: frames that start in one block
 * of √width rows are taken together, by their ends, so that an edge moves about √width rows at a time.
 */
export function calmerOrder(frames: FrameList, count: number): Uint32Array | undefined {
  const starts = new Uint32Array(count);
  const ends = new Uint32Array(count);
  let width = 1;
  let travel = 0;
  for (let row = 0; row < count; row++) {
    const spans = frames(row);
    starts[row] = spans[0][0];
    ends[row] = spans[spans.length - 1][1];
    width = Math.max(width, ends[row] - starts[row]);
    if (row > 0) travel += Math.abs(starts[row] - starts[row - 1]) + Math.abs(ends[row] - ends[row - 1]);
  }
  const block = Math.ceil(Math.sqrt(width));
  if (travel <= 2 * count * block) return undefined;
  const blocks = starts.map((start) => start / block);
  return starts.map((_, row) => row).sort((a, b) => blocks[a] - blocks[b] || ends[a] - ends[b] || a - b);
}
