import { element, type I32, i32 } from '../../wasm/index.ts';
import { Kernel } from '../kernels/kernel.ts';
import { equalOrBothNull } from '../kernels/keys.ts';
import type { Operand } from '../kernels/operand.ts';
import { forEachRow, rowAt } from '../kernels/tabulate.ts';
import type { Query } from '../stream.ts';
import { countBits, type KeySet, readKeys } from './key-set.ts';
import type { RowStore, StoredRows } from './row-store.ts';

/** Offsets in a row: the next row with the same key, and the first row of the next key at the same position. */
const NEXT_ROW = 0;
const NEXT_KEY = 4;
/** What the bitmap, the ranks and the slots usually take. */
export const TABLE_BYTES_PER_ROW = 16;
/** A slot for every position, set or not, saves two loads. It is used while it wastes little. */
const SMALL_CAPACITY = 1 << 14;
const POSITIONS_PER_KEY = 4;

/**
 * Finds stored rows by key. Each set bit of the key set has a slot, numbered by the bits set before it, which heads
 * a chain of rows. So a miss touches only the bitmap, and integer keys keep their order and need no comparison.
 */
export class JoinTable {
  /** Whether no two rows have the same key. */
  isUnique = true;
  private readonly ranks: number | undefined;
  private readonly slots: number;

  private constructor(
    { arena }: Query,
    private readonly rows: StoredRows,
    readonly keys: KeySet,
  ) {
    const direct = keys.isExact && keys.capacity <= Math.max(SMALL_CAPACITY, keys.size * POSITIONS_PER_KEY);
    this.ranks = direct ? undefined : arena.allocate(keys.words * 4);
    if (this.ranks) arena.runtime.load(countBits)(keys.bitmap, keys.words, this.ranks);
    this.slots = arena.allocateZeroed(((direct ? keys.capacity : keys.size) + 1) * 4);
  }

  /** Makes room for the chains at the start of a new store's rows. */
  static prepare(store: RowStore): void {
    store.reserve(NEXT_KEY + 4);
  }

  static async of(query: Query, rows: StoredRows, keys: KeySet): Promise<JoinTable> {
    const table = new JoinTable(query, rows, keys);
    // Rows go in at the head of their chain, so the last goes first.
    const stream = rows.store.stream(query, rows.layout, true);
    const kernel = new Kernel(query, stream.maxRows);
    const { code } = kernel;
    const repeated = code.local('i32');
    forEachRow(kernel, stream.layout, (row) => {
      const address = row.position(stream.source);
      const operands = readKeys(row, keys.keys);
      const position = keys.position(kernel, operands);
      code.if(i32.ne(position, kernel.constant(keys.capacity)), () => {
        const link = table.link(kernel, position, operands);
        const first = code.let(i32.load(link));
        code.do(i32.store(address, first, NEXT_ROW));
        if (!keys.isExact) code.do(i32.store(address, i32.load(first, NEXT_KEY), NEXT_KEY));
        code.do(i32.store(link, address));
        repeated.set(i32.or(repeated, first));
      });
    });
    const insert = kernel.compile(repeated);
    for await (const count of stream.batches) if (insert(count) !== 0) table.isUnique = false;
    return table;
  }

  /** The address of the first row whose keys equal the decoded operands, or 0. */
  find(kernel: Kernel, operands: readonly Operand[]): I32 {
    return kernel.code.let(i32.load(this.link(kernel, this.keys.position(kernel, operands), operands)));
  }

  /** The address of the next row with the same keys, or 0. */
  next(address: I32): I32 {
    return i32.load(address, NEXT_ROW);
  }

  /** The address of the word that points at a key's first row, or that would. It is 0 if the key's bit is clear. */
  private link(kernel: Kernel, position: I32, operands: readonly Operand[]): I32 {
    const { code } = kernel;
    const link = code.let(this.slot(kernel, position));
    if (this.keys.isExact) return link;
    const { layout, store } = this.rows;
    code.while(i32.load(link), (found) => {
      const candidate = code.let(i32.load(link));
      const stored = readKeys(rowAt(kernel, layout, candidate).at(store.source, candidate), this.keys.keys);
      code.block((differs) => {
        for (const [index, operand] of operands.entries())
          code.branch(differs, i32.eqz(equalOrBothNull(code, operand, stored[index])));
        code.branch(found);
      });
      link.set(i32.add(candidate, NEXT_KEY));
    });
    return link;
  }

  private slot(kernel: Kernel, position: I32): I32 {
    const slots = kernel.constant(this.slots);
    if (!this.ranks) return element(slots, position, 4);
    const word = kernel.code.let(i32.load(this.keys.wordAddress(kernel, position)));
    const before = i32.load(element(kernel.constant(this.ranks), i32.shrU(position, 5), 4));
    const rank = i32.add(before, i32.popcnt(i32.and(word, i32.sub(i32.shl(1, position), 1))));
    return i32.select(i32.and(i32.shrU(word, position), 1), element(slots, rank, 4), 0);
  }
}
