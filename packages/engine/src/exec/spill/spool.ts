/**
 * Stored rows on temporary pages. A page is the row count (u32), the rows, and then their text; in place of an
 * address, a text field holds the distance of its bytes from the page's end.
 */
import type { Arena } from '../../memory/arena.ts';
import type { PageId } from '../../storage/pages/page.ts';
import { BATCH_ROWS } from '../../vector/vector.ts';
import { element, i32, memory } from '../../wasm/index.ts';
import { Kernel, type Run, register } from '../kernels/kernel.ts';
import { type Layout, rowsAt } from '../kernels/layout.ts';
import { allocatePositions, fillPositions } from '../kernels/selection.ts';
import type { Query, Stream } from '../stream.ts';
import type { StoredRows } from '../tables/row-store.ts';

const HEADER = 4;
const LARGEST_PAGE = 1 << 18;
/** Many spools are written or merged at once, so under a small memory limit their pages are smaller. */
const PAGES_PER_LIMIT = 512;

/** Consecutive rows in memory. */
export interface RowBlock {
  readonly first: number;
  readonly count: number;
}

/** Packs and unpacks the rows of one store. */
export class RowCodec {
  readonly rowBytes: number;
  readonly layout: Layout;
  private readonly positions = register();
  /** Points at two u32: the end of the rows, and the start of the text, in the page being filled. */
  private readonly ends = register();
  private readonly pageEnd = register();
  private readonly firstRow = register();
  private readonly packKernel: Run;
  private readonly unpackKernel: Run;

  constructor(query: Query, { store, layout }: StoredRows) {
    this.rowBytes = store.rowBytes;
    this.layout = layout;
    const texts = layout
      .fields()
      .flatMap(([, field]) => (field.kind === 'row' && field.format.storage === 'text' ? [field.offset] : []));
    this.packKernel = this.compilePack(new Kernel(query, 0), texts);
    this.unpackKernel = this.compileUnpack(new Kernel(query, 0), texts);
  }

  /** Copies the rows at some addresses into a page, and returns how many fit. */
  pack(positions: number, count: number, ends: number, pageEnd: number): number {
    this.positions.value = positions;
    this.ends.value = ends;
    this.pageEnd.value = pageEnd;
    return this.packKernel(count);
  }

  unpack(arena: Arena, page: Uint8Array): RowBlock {
    const address = arena.copyIn(page);
    this.firstRow.value = address + HEADER;
    this.pageEnd.value = address + page.length;
    return { first: address + HEADER, count: this.unpackKernel(arena.heap.view.getUint32(address, true)) };
  }

  private compilePack(kernel: Kernel, texts: readonly number[]): Run {
    const { code } = kernel;
    const ends = kernel.read(this.ends);
    const [rowsEnd, textStart] = [0, 4].map((offset) => code.let(i32.load(ends, offset)));
    const packed = code.local('i32');
    code.for(0, kernel.count, (index, full) => {
      const row = code.let(i32.load(element(kernel.read(this.positions), index, 4)));
      const needed = texts.reduce((sum, offset) => i32.add(sum, i32.load(row, offset + 4)), i32.const(this.rowBytes));
      code.branch(full, i32.gtU(needed, i32.sub(textStart, rowsEnd)));
      for (let offset = 0; offset < this.rowBytes; offset += 4)
        code.do(i32.store(rowsEnd, i32.load(row, offset), offset));
      for (const offset of texts) {
        textStart.set(i32.sub(textStart, i32.load(row, offset + 4)));
        code.do(memory.copy(textStart, i32.load(row, offset), i32.load(row, offset + 4)));
        code.do(i32.store(rowsEnd, i32.sub(kernel.read(this.pageEnd), textStart), offset));
      }
      code.increment(rowsEnd, this.rowBytes);
      code.increment(packed);
    });
    code.do(i32.store(ends, rowsEnd));
    code.do(i32.store(ends, textStart, 4));
    return kernel.compile(packed);
  }

  private compileUnpack(kernel: Kernel, texts: readonly number[]): Run {
    const { code } = kernel;
    code.for(0, kernel.count, (index) => {
      const row = code.let(element(kernel.read(this.firstRow), index, this.rowBytes));
      for (const offset of texts)
        code.do(i32.store(row, i32.sub(kernel.read(this.pageEnd), i32.load(row, offset)), offset));
    });
    return kernel.compile();
  }
}

/** Rows that are written once, and then read in the same order. */
export class Spool {
  count = 0;
  private readonly pages: PageId[] = [];
  private readonly arena: Arena;
  private buffer: { readonly ends: number; readonly start: number; readonly end: number } | undefined;

  constructor(
    private readonly query: Query,
    private readonly codec: RowCodec,
  ) {
    this.arena = query.arena.child();
  }

  /** Appends the rows whose addresses are at `positions`. */
  async write(positions: number, count: number): Promise<void> {
    const usualSize = Math.min(LARGEST_PAGE, Math.floor(this.arena.heap.limit / PAGES_PER_LIMIT));
    for (let done = 0, size = usualSize; ; ) {
      this.buffer ??= this.newBuffer(size);
      const packed = this.codec.pack(positions + done * 4, count - done, this.buffer.ends, this.buffer.end);
      done += packed;
      if (done === count) break;
      size = packed > 0 ? usualSize : size * 2;
      await this.flush();
    }
    this.count += count;
  }

  /** Ends the page being filled. */
  async flush(): Promise<void> {
    if (!this.buffer) return;
    const { ends, start, end } = this.buffer;
    const { bytes, view } = this.arena.heap;
    const [rowsEnd, textStart] = [view.getUint32(ends, true), view.getUint32(ends + 4, true)];
    const rows = (rowsEnd - start - HEADER) / this.codec.rowBytes;
    view.setUint32(start, rows, true);
    bytes.copyWithin(rowsEnd, textStart, end);
    if (rows > 0) this.pages.push(this.query.temporary().write(bytes.slice(start, rowsEnd + end - textStart)));
    this.buffer = undefined;
    this.arena.release();
    await this.query.temporary().drain();
  }

  /** Reads a page in place of the one read before. Past the last there is none. */
  async read(index: number): Promise<RowBlock | undefined> {
    this.arena.release();
    const id = this.pages.at(index);
    if (id === undefined) return undefined;
    const [page] = await this.query.temporary().read([id]);
    return this.codec.unpack(this.arena, page);
  }

  discard(): void {
    for (const id of this.pages.splice(0)) this.query.temporary().free(id);
  }

  stream(reader: Query): Stream {
    const positions = allocatePositions(reader.arena);
    return { ...rowsAt(this.codec.layout, register(positions)), maxRows: this.count, batches: this.batches(positions) };
  }

  private async *batches(positions: number): AsyncGenerator<number> {
    const fill = this.arena.runtime.load(fillPositions);
    const { rowBytes } = this.codec;
    for (let page = 0; ; page++) {
      const block = await this.read(page);
      if (!block) return;
      for (let start = 0; start < block.count; start += BATCH_ROWS) {
        const count = Math.min(BATCH_ROWS, block.count - start);
        fill(positions, count, block.first + start * rowBytes, rowBytes);
        yield count;
      }
      await this.query.scheduler.due();
    }
  }

  private newBuffer(size: number): Spool['buffer'] & object {
    const ends = this.arena.allocate(8 + HEADER + size);
    const buffer = { ends, start: ends + 8, end: ends + 8 + HEADER + size };
    this.arena.heap.words.set([buffer.start + HEADER, buffer.end], ends / 4);
    return buffer;
  }
}
