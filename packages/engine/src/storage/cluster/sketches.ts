/**
 * A HyperLogLog sketch of each column, with a standard error of 2.3%. Adding a value twice changes nothing, so merged
 * row groups are simply added again. Their page holds, for each column, a u32 id and the registers.
 */
import type { Arena } from '../../memory/arena.ts';
import { signedBounds } from '../../types/bounds.ts';
import { hashWord } from '../../vector/compare.ts';
import { keep, loadScalar } from '../../vector/scalar.ts';
import { type Storage, type Vector, WIDTHS } from '../../vector/vector.ts';
import { element, i32, i64, routine } from '../../wasm/index.ts';
import { NO_PAGE, type PageId, type PageWriter } from '../pages/page.ts';
import { family } from './family.ts';
import type { TableState } from './table-state.ts';

const INDEX_BITS = 11;
const REGISTERS = 1 << INDEX_BITS;
const RECORD_BYTES = 4 + REGISTERS;
/** Those of MurmurHash3's finalizer. Every bit of the hash has to look random, not only the high ones. */
const MIXERS = [0xff51_afd7_ed55_8ccdn, 0xc4ce_b9fe_1a85_ec53n];
const WEIGHTS = Array.from({ length: 64 }, (_, rank) => 2 ** -rank);

const addValues = family((storage: Storage) =>
  routine(['i32', 'i32', 'i32', 'i32'], undefined, (code, registers, values, nulls, count) => {
    code.for(0, count, (row) =>
      code.if(i32.eqz(i32.load8U(i32.add(nulls, row))), () => {
        const format = { storage, bounds: signedBounds(8 * WIDTHS[storage]) };
        const hash = code.let(hashWord(code, keep(code, loadScalar(format, element(values, row, WIDTHS[storage])))));
        for (const mixer of MIXERS) hash.set(i64.mul(i64.xor(hash, i64.shrU(hash, 33)), mixer));
        const register = code.let(i32.add(registers, i32.wrap(i64.shrU(hash, 64 - INDEX_BITS))));
        const zeros = code.let(i32.wrap(i64.clz(i64.or(i64.shl(hash, INDEX_BITS), REGISTERS))));
        code.if(i32.geU(zeros, i32.load8U(register)), () => code.do(i32.store8(register, i32.add(zeros, 1))));
      }),
    );
  }),
);

/** The sketches of a table while it is being written. */
export class Sketches {
  private readonly start: number;

  private constructor(
    private readonly arena: Arena,
    private readonly state: TableState,
  ) {
    this.start = arena.allocateZeroed(state.columns.length * RECORD_BYTES);
    for (const [column, { id }] of state.columns.entries()) arena.heap.view.setUint32(this.record(column), id, true);
  }

  static async read(arena: Arena, pages: PageWriter, state: TableState): Promise<Sketches> {
    const known =
      state.sketches === NO_PAGE ? new Uint8Array() : (pages.cache.get(state.sketches) as Uint8Array | undefined);
    const page = known ?? (await pages.read([state.sketches]))[0];
    const view = new DataView(page.buffer, page.byteOffset, page.length);
    const sketches = new Sketches(arena, state);
    for (let offset = 0; offset < page.length; offset += RECORD_BYTES) {
      const column = state.columns.findIndex(({ id }) => id === view.getUint32(offset, true));
      if (column >= 0) arena.heap.bytes.set(page.subarray(offset, offset + RECORD_BYTES), sketches.record(column));
    }
    return sketches;
  }

  /** `column` is a position in the table, and the vector is plain. */
  add(column: number, { format, values, nulls }: Vector, count: number): void {
    this.arena.runtime.load(addValues(format.storage))(this.record(column) + 4, values, nulls, count);
  }

  estimate(column: number): number {
    const { bytes } = this.arena.heap;
    let sum = 0;
    let empty = 0;
    for (let address = this.record(column) + 4; address < this.record(column + 1); address++) {
      sum += WEIGHTS[bytes[address]];
      if (bytes[address] === 0) empty++;
    }
    const harmonic = ((0.7213 / (1 + 1.079 / REGISTERS)) * REGISTERS ** 2) / sum;
    // While many registers are empty, counting them is the better estimate.
    return Math.round(harmonic <= 2.5 * REGISTERS && empty > 0 ? REGISTERS * Math.log(REGISTERS / empty) : harmonic);
  }

  /** Replaces the page that they were read from. */
  write(pages: PageWriter): PageId {
    if (this.state.sketches !== NO_PAGE) pages.free(this.state.sketches);
    const page = this.arena.heap.bytes.slice(this.start, this.record(this.state.columns.length));
    const id = pages.write(page);
    // Every commit to a small table reads it again.
    pages.cache.set(id, page, page.length);
    return id;
  }

  private record(column: number): number {
    return this.start + column * RECORD_BYTES;
  }
}
