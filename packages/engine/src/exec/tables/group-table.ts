import type { Arena } from '../../memory/arena.ts';
import { element, type I32, i32, i64, routine } from '../../wasm/index.ts';
import { type Kernel, register } from '../kernels/kernel.ts';
import { domainIndex, domainSize, equalOrBothNull, hashKeys } from '../kernels/keys.ts';
import type { RowField } from '../kernels/layout.ts';
import { formatOf, loadOperand, type Operand } from '../kernels/operand.ts';
import { RowStore } from './row-store.ts';

/** A hashed entry is the row's address, 0 if free, and then its hash. */
const ENTRY_BYTES = 8;
const HASH = 4;
/** What a directory that doubles takes beyond the one that it replaces. */
export const DIRECTORY_BYTES_PER_GROUP = 4 * ENTRY_BYTES;
const FIRST_BITS = 6;
/** An array takes the place of hashing if it has no more slots than this for each row that may come. */
const SLOTS_PER_ROW = 4;
const SMALL_DOMAIN = 1 << 12;
/** The largest share of the memory limit that such an array may take. */
const ARRAY_SHARE = 1 / 8;

/** `rehash(source, entries, target, shift)`. Positions are high bits of hashes, so both tables are walked in order. */
const rehash = routine(['i32', 'i32', 'i32', 'i32'], undefined, (code, source, entries, target, shift) => {
  code.for(0, entries, (index) => {
    const entry = code.let(element(source, index, ENTRY_BYTES));
    code.if(i32.load(entry), () => {
      const position = code.let(i32.shrU(i32.load(entry, HASH), shift));
      code.while(i32.load(element(target, position, ENTRY_BYTES)), () => {
        position.set(i32.and(i32.add(position, 1), i32.shrU(-1, shift)));
      });
      code.do(i64.store(element(target, position, ENTRY_BYTES), i64.load(entry)));
    });
  });
});

/**
 * A row for each distinct key, in the order first seen. Keys with few possible values index an array of row
 * addresses; others go through a hash table with linear probing, at most half full.
 */
export class GroupTable {
  readonly store: RowStore;
  keyFields: readonly RowField[] = [];
  private mostGroups = Number.POSITIVE_INFINITY;
  private hashed = false;
  private bits = 0;
  private readonly directory = register();
  private readonly shift = register();

  constructor(private readonly arena: Arena) {
    this.store = new RowStore(arena);
  }

  /** Writes the code that gives the address of a key's row, adding it if need be. To be called once. */
  findOrAdd(kernel: Kernel, keys: readonly Operand[], whenAdded?: () => void): I32 {
    const { code } = kernel;
    const add = this.prepare(kernel, keys, whenAdded);
    if (this.hashed) return this.findHashed(kernel, keys, add);
    const slot = this.slotOf(kernel, keys);
    code.if(i32.eqz(i32.load(slot)), () => code.do(i32.store(slot, add())));
    return code.let(i32.load(slot));
  }

  /** Instead of `findOrAdd`: writes the loop that does so for a whole batch, and lists the rows at `addresses`. */
  findOrAddAll(kernel: Kernel, keysAt: (index: I32) => Operand[], addresses: I32): void {
    const { code, count } = kernel;
    const index = code.let(i32.const(0));
    const [evaluateKeys, keys] = code.capture(() => keysAt(index));
    const add = this.prepare(kernel, keys);
    const list = (address: I32): void => {
      code.do(i32.store(element(addresses, index, 4), address));
      code.increment(index);
    };
    code.while(i32.ltU(index, count), (done) => {
      if (this.hashed) {
        code.do(evaluateKeys);
        list(this.findHashed(kernel, keys, add));
        return;
      }
      // Adding a row is kept out of the inner loop, whose values then all fit in registers.
      const slot = code.local('i32');
      code.block((isNew) => {
        code.loop((again) => {
          code.do(evaluateKeys);
          slot.set(this.slotOf(kernel, keys));
          const address = code.let(i32.load(slot));
          code.branch(isNew, i32.eqz(address));
          list(address);
          code.branch(again, i32.ltU(index, count));
        });
        code.branch(done);
      });
      code.do(i32.store(slot, add()));
      list(i32.load(slot));
    });
  }

  /** Runs a kernel that looks up `count` keys. */
  fill<R>(count: number, run: () => R): R {
    const room = Math.min(count, this.mostGroups - this.store.count);
    if (this.hashed) this.makeRoom(this.store.count + room);
    return this.store.fill(room, run);
  }

  /** Frees what only lookups need. The rows stay. */
  close(): void {
    if (this.directory.value) this.arena.free(this.directory.value);
    this.directory.value = 0;
  }

  /** Chooses the kind of directory. Returns what writes the code that adds the keys' row. */
  private prepare(kernel: Kernel, keys: readonly Operand[], whenAdded?: () => void): () => I32 {
    this.keyFields = keys.map((key) => this.store.addField(formatOf(key)));
    this.mostGroups = keys.reduce((product, key) => product * domainSize(key), 1);
    const affordable = Math.min(kernel.maxRows * SLOTS_PER_ROW, (this.arena.heap.limit * ARRAY_SHARE) / 4);
    this.hashed = this.mostGroups > Math.max(SMALL_DOMAIN, affordable);
    if (!this.hashed) this.directory.value = this.arena.allocateZeroed(this.mostGroups * 4);
    return () => {
      const address = this.store.newRow(kernel);
      for (const [index, key] of keys.entries()) this.store.set(kernel, address, this.keyFields[index], key);
      whenAdded?.();
      return address;
    };
  }

  private slotOf(kernel: Kernel, keys: readonly Operand[]): I32 {
    let index: I32 | undefined;
    for (const key of keys) {
      const own = domainIndex(kernel, key);
      index = index ? i32.add(i32.mul(index, kernel.constant(domainSize(key))), own) : own;
    }
    return kernel.code.let(element(kernel.read(this.directory), index ?? 0, 4));
  }

  private findHashed(kernel: Kernel, keys: readonly Operand[], add: () => I32): I32 {
    const { code } = kernel;
    const shift = kernel.read(this.shift);
    const hash = hashKeys(code, keys);
    const position = code.let(i32.shrU(hash, shift));
    const address = code.local('i32');
    code.block((found) =>
      code.loop((again) => {
        const entry = code.let(element(kernel.read(this.directory), position, ENTRY_BYTES));
        address.set(i32.load(entry));
        code.if(i32.eqz(address), () => {
          address.set(add());
          code.do(i32.store(entry, address));
          code.do(i32.store(entry, hash, HASH));
          code.branch(found);
        });
        position.set(i32.and(i32.add(position, 1), i32.shrU(-1, shift)));
        code.branch(again, i32.ne(i32.load(entry, HASH), hash));
        for (const [index, { format, offset, nullOffset }] of this.keyFields.entries()) {
          const stored = loadOperand(
            code,
            format,
            address,
            offset,
            format.nullable ? i32.load8U(address, nullOffset) : undefined,
          );
          code.branch(again, i32.eqz(equalOrBothNull(code, keys[index], stored)));
        }
      }),
    );
    return address;
  }

  private makeRoom(groups: number): void {
    const bits = Math.max(FIRST_BITS, Math.ceil(Math.log2(groups * 2)));
    if (bits <= this.bits) return;
    const directory = this.arena.allocateZeroed(2 ** bits * ENTRY_BYTES);
    if (this.store.count > 0)
      this.arena.runtime.load(rehash)(this.directory.value, 2 ** this.bits, directory, 32 - bits);
    this.close();
    this.bits = bits;
    this.directory.value = directory;
    this.shift.value = 32 - bits;
  }
}
