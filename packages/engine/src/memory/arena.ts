import type { Heap } from './heap.ts';
import type { Callback, Runtime } from './runtime.ts';

/** Owns blocks, callbacks and other arenas, and gives them all back at once. It can be used again afterwards. */
export class Arena {
  readonly heap: Heap;
  private readonly blocks = new Map<number, number>();
  private readonly cleanups = new Set<() => void>();
  private readonly releaseSelf = (): void => this.release();
  private isKnown = false;
  /** Bytes held here and in the arenas below. */
  size = 0;

  constructor(
    readonly runtime: Runtime,
    private readonly parent?: Arena,
  ) {
    this.heap = runtime.heap;
  }

  /** An arena that can be released before this one, and is released with it at the latest. */
  child(): Arena {
    return new Arena(this.runtime, this);
  }

  /** Returns the address of a block whose contents are undefined. */
  allocate(bytes: number): number {
    const address = this.heap.allocate(bytes);
    this.blocks.set(address, bytes);
    this.account(bytes);
    return address;
  }

  allocateZeroed(bytes: number): number {
    const address = this.allocate(bytes);
    this.heap.bytes.fill(0, address, address + bytes);
    return address;
  }

  /** Copies bytes, which must not be a view of the linear memory, into a new block. */
  copyIn(bytes: Uint8Array): number {
    const address = this.allocate(bytes.length);
    this.heap.bytes.set(bytes, address);
    return address;
  }

  free(address: number): void {
    this.heap.free(address);
    this.account(-(this.blocks.get(address) ?? 0));
    this.blocks.delete(address);
  }

  /** Returns the id under which generated code can call `callback`. */
  callback(callback: Callback): number {
    const id = this.runtime.addCallback(callback);
    this.defer(() => this.runtime.removeCallback(id));
    return id;
  }

  /** Runs `cleanup` when the arena is released. */
  defer(cleanup: () => void): void {
    this.cleanups.add(cleanup);
    this.account(0);
  }

  release(): void {
    if (!this.isKnown) return;
    for (const cleanup of [...this.cleanups].reverse()) cleanup();
    this.cleanups.clear();
    let freed = 0;
    for (const [address, bytes] of this.blocks) {
      this.heap.free(address);
      freed += bytes;
    }
    this.blocks.clear();
    this.account(-freed);
    this.parent?.cleanups.delete(this.releaseSelf);
    this.isKnown = false;
  }

  /** A parent knows only the children that hold something. */
  private account(bytes: number): void {
    for (let arena: Arena | undefined = this; arena; arena = arena.parent) {
      arena.size += bytes;
      if (!arena.isKnown) arena.parent?.cleanups.add(arena.releaseSelf);
      arena.isKnown = true;
    }
  }
}
