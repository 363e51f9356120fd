/** Finds the values of given ranks in a vector of numbers, by reordering it in place. */
import type { Runtime } from '../memory/runtime.ts';
import { BOUNDS_32, BOUNDS_64 } from '../types/bounds.ts';
import type { Value } from '../types/value.ts';
import { element, type I32, i32, type Local, routine } from '../wasm/index.ts';
import { compare } from './compare.ts';
import { keep, loadScalar, storeScalar } from './scalar.ts';
import { readValue } from './values.ts';
import { type Vector, WIDTHS } from './vector.ts';

export type NumberStorage = 'i32' | 'i64' | 'f64';

/** Values in ascending order. */
export interface Ranked {
  readonly length: number;
  at(rank: number): Value;
}

/** A quantile asks for one rank or two, which are found in linear time. More repay a sort. */
export const SELECTIONS = 2;

/**
 * Hoare's selection, as a routine `(first, last, wanted)` of three addresses. It leaves no greater value before `wanted`
 * and no smaller one after it. Pivots are drawn by a linear congruence, so that no usual order of the values is slow.
 */
function selection(storage: NumberStorage) {
  const width = WIDTHS[storage];
  const format = { storage, bounds: storage === 'i32' ? BOUNDS_32 : BOUNDS_64 };
  return routine(['i32', 'i32', 'i32'], undefined, (code, first, last, wanted) => {
    const at = (address: I32) => keep(code, loadScalar(format, address));
    const seed = code.let(last);
    code.while(i32.ltU(first, last), (found) => {
      seed.set(i32.add(i32.mul(seed, 1_664_525), 1_013_904_223));
      const count = i32.add(i32.divU(i32.sub(last, first), width), 1);
      const pivot = at(element(first, i32.remU(i32.shrU(seed, 4), count), width));
      const [low, high] = [code.let(first), code.let(last)];
      const skip = (cursor: Local<'i32'>, comparison: 'lt' | 'gt', step: number): void =>
        code.while(i32.const(1), (stop) => {
          code.branch(stop, i32.eqz(compare(code, comparison, at(cursor), pivot)));
          code.increment(cursor, step);
        });
      code.while(i32.leU(low, high), (crossed) => {
        skip(low, 'lt', width);
        skip(high, 'gt', -width);
        code.branch(crossed, i32.gtU(low, high));
        const moved = at(low);
        storeScalar(code, storage, at(high), low);
        storeScalar(code, storage, moved, high);
        code.increment(low, width);
        code.increment(high, -width);
      });
      code.branch(found, i32.and(i32.gtU(wanted, high), i32.ltU(wanted, low)));
      code.if(
        i32.geU(wanted, low),
        () => first.set(low),
        () => last.set(high),
      );
    });
  });
}

const METHODS = {
  i32: { select: selection('i32'), View: Int32Array },
  i64: { select: selection('i64'), View: BigInt64Array },
  f64: { select: selection('f64'), View: Float64Array },
};

/** The vector must be aligned, have no NULLs, and be in a `NumberStorage`. */
export function rankValues(runtime: Runtime, vector: Vector, length: number): Ranked {
  const { heap } = runtime;
  const { select, View } = METHODS[vector.format.storage as NumberStorage];
  const addressOf = (rank: number): number => vector.values + rank * View.BYTES_PER_ELEMENT;
  let selections = 0;
  let placed = -1;
  function at(rank: number): Value {
    if (selections < SELECTIONS) {
      const [first, last] = rank > placed ? [placed + 1, length - 1] : [0, placed];
      runtime.load(select)(addressOf(first), addressOf(last), addressOf(rank));
      placed = rank;
    } else if (selections === SELECTIONS) {
      new View(heap.memory.buffer, vector.values, length).sort();
    }
    selections++;
    return readValue(heap, vector, rank);
  }
  return { length, at };
}
