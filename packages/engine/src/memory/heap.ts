import { DatabaseError, required } from '../errors.ts';

const WASM_PAGE = 65_536;
const ALIGNMENT = 64;
/** Never allocated, so that address 0 can mean "none", and always zero, so that reading through it is harmless. */
export const ZERO_BYTES = WASM_PAGE;
/** Every block may be read and written this far past its end, which lets kernels work in whole SIMD words. */
export const BLOCK_SLACK = 128;
export const MAX_MEMORY_LIMIT = 2 ** 32 - 4 * WASM_PAGE;

/** Frees something that can be rebuilt, and says whether there was any. */
export type Reclaimer = () => boolean;

/**
 * The one linear memory and its allocator. The memory never grows past the limit: a request that does not fit first
 * evicts from the caches, and then fails with 53200.
 *
 * Growing detaches every view, so read the views from here again after anything that may allocate.
 */
export class Heap {
  readonly memory = new WebAssembly.Memory({ initial: 16 });
  bytes = new Uint8Array(this.memory.buffer);
  words = new Uint32Array(this.memory.buffer);
  view = new DataView(this.memory.buffer);
  /** Bytes in allocated blocks. */
  used = 0;

  private readonly sizes = new Map<number, number>();
  /** The holes below `top`, in address order, never adjacent. */
  private readonly holes: { start: number; end: number }[] = [];
  private top = ZERO_BYTES;
  private readonly reclaimers = new Set<Reclaimer>();

  constructor(readonly limit: number) {}

  /** Returns the address of a block whose contents are undefined. */
  allocate(bytes: number): number {
    const size = Math.ceil((bytes + BLOCK_SLACK) / ALIGNMENT) * ALIGNMENT;
    for (;;) {
      const address = this.takeHole(size) ?? this.takeTop(size);
      if (address !== undefined) {
        this.sizes.set(address, size);
        this.used += size;
        return address;
      }
      if (size > this.limit || !this.reclaim()) throw this.exhausted(size);
    }
  }

  free(address: number): void {
    const size = required(this.sizes.get(address), 'block to free');
    this.sizes.delete(address);
    this.used -= size;
    const hole = { start: address, end: address + size };
    let position = this.firstHoleAfter(address);
    if (this.holes[position]?.start === hole.end) hole.end = this.holes.splice(position, 1)[0].end;
    if (this.holes[position - 1]?.end === hole.start) hole.start = this.holes.splice(--position, 1)[0].start;
    if (hole.end === this.top) this.top = hole.start;
    else this.holes.splice(position, 0, hole);
  }

  /** Registers a cache to evict from under pressure. Returns the function that takes it off again. */
  onPressure(reclaimer: Reclaimer): () => void {
    this.reclaimers.add(reclaimer);
    return () => void this.reclaimers.delete(reclaimer);
  }

  private reclaim(): boolean {
    for (const reclaimer of this.reclaimers) if (reclaimer()) return true;
    return false;
  }

  private firstHoleAfter(address: number): number {
    let low = 0;
    let high = this.holes.length;
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (this.holes[middle].start < address) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  private takeHole(size: number): number | undefined {
    const { holes } = this;
    let position = 0;
    while (position < holes.length && holes[position].end - holes[position].start < size) position++;
    if (position === holes.length) return undefined;
    const hole = holes[position];
    hole.start += size;
    if (hole.start === hole.end) this.holes.splice(position, 1);
    return hole.start - size;
  }

  private takeTop(size: number): number | undefined {
    const end = this.top + size;
    if (end > this.limit || (end > this.bytes.length && !this.grow(end))) return undefined;
    this.top = end;
    return end - size;
  }

  /** Growing is slow and untouched pages cost nothing, so it takes a quarter more than is needed. */
  private grow(needed: number): boolean {
    const target = Math.min(this.limit, needed * 1.25);
    try {
      this.memory.grow(Math.ceil((target - this.bytes.length) / WASM_PAGE));
    } catch (error) {
      if (error instanceof RangeError) return false;
      throw error;
    }
    this.bytes = new Uint8Array(this.memory.buffer);
    this.words = new Uint32Array(this.memory.buffer);
    this.view = new DataView(this.memory.buffer);
    return true;
  }

  private exhausted(size: number): DatabaseError {
    const mebibytes = (bytes: number): string => `${(bytes / 2 ** 20).toFixed(1)} MiB`;
    return new DatabaseError(
      'outOfMemory',
      `Out of memory: ${mebibytes(size)} more is needed, with ${mebibytes(this.used)} of ${mebibytes(this.limit)} in use`,
      { hint: 'Raise memoryLimit, or make the statement hold fewer rows at once.' },
    );
  }
}
