import type { Arena } from '../../memory/arena.ts';
import { Region } from '../../memory/region.ts';
import { type Column, type Expression, newColumn } from '../../plan/expression.ts';
import { storeScalar } from '../../vector/scalar.ts';
import { copyToRegion } from '../../vector/text.ts';
import { BATCH_ROWS, type Format, WIDTHS } from '../../vector/vector.ts';
import { type I32, i32 } from '../../wasm/index.ts';
import { Kernel, type Register, type Run, register } from '../kernels/kernel.ts';
import { type Binding, Layout, type RowField, rowsAt, type Source } from '../kernels/layout.ts';
import { formatOf, type Operand, unless } from '../kernels/operand.ts';
import { allocatePositions, fillPositions } from '../kernels/selection.ts';
import { forEachRow } from '../kernels/tabulate.ts';
import type { Scheduler } from '../scheduler.ts';
import type { Query, Stream } from '../stream.ts';

const LARGEST_CHUNK_BYTES = 1 << 22;

interface Chunk {
  readonly address: number;
  readonly capacity: number;
  count: number;
}

export type RowStream = Stream & { readonly source: Source };

/** The rows of a store, and their text. A store can trade them for none. */
class Contents {
  readonly chunks: Chunk[] = [];
  count = 0;

  constructor(
    readonly arena: Arena,
    private readonly stride: Register,
  ) {}

  /** Reads the rows in the order appended, or the reverse. `layout` is over the store's fields. */
  stream(query: Query, layout: Layout, reversed = false): RowStream {
    const positions = register(allocatePositions(query.arena));
    const batches = this.batches(query.scheduler, positions.value, reversed);
    return { ...rowsAt(layout, positions), maxRows: this.count, batches };
  }

  release(): void {
    this.arena.release();
  }

  private async *batches(scheduler: Scheduler, positions: number, reversed: boolean): AsyncGenerator<number> {
    const fill = this.arena.runtime.load(fillPositions);
    const rowBytes = this.stride.value;
    const step = reversed ? -rowBytes : rowBytes;
    for (const chunk of reversed ? this.chunks.toReversed() : this.chunks) {
      const first = reversed ? chunk.address + (chunk.count - 1) * rowBytes : chunk.address;
      for (let start = 0; start < chunk.count; start += BATCH_ROWS) {
        const count = Math.min(BATCH_ROWS, chunk.count - start);
        fill(positions, count, first + start * step, step);
        yield count;
        const pause = scheduler.due();
        if (pause) await pause;
      }
    }
  }
}

/**
 * Rows of one size, in chunks that never move, so that an address names a row. Fields are added while the kernel
 * that fills the store is generated. A new row is all zeros.
 */
export class RowStore {
  /** The source of every field, until a stream gives it positions. */
  readonly source: Source = { optional: false };
  private contents: Contents;
  /** Which bytes of a row are in use. */
  private readonly taken: boolean[] = [];
  /** For each size, an offset before which no gap takes it. */
  private readonly searched = new Map<number, number>();
  private alignment = 4;
  /** The address of a u32 that holds the address of the next row. */
  private readonly cursor: number;
  private readonly stride = register(4);
  private readonly textRegion = register();

  constructor(private readonly arena: Arena) {
    this.cursor = arena.allocateZeroed(4);
    this.contents = this.newContents();
  }

  get count(): number {
    return this.contents.count;
  }

  /** Held by the rows and their text. */
  get bytes(): number {
    return this.contents.arena.size;
  }

  get chunks(): readonly Readonly<Chunk>[] {
    return this.contents.chunks;
  }

  get rowBytes(): number {
    return this.stride.value;
  }

  /** The address of the row appended last. */
  get lastRow(): number {
    return this.arena.heap.view.getUint32(this.cursor, true) - this.rowBytes;
  }

  /** Adds bytes to every row, and returns their offset. They are aligned, in the first gap that takes them. */
  reserve(bytes: number): number {
    const alignment = Math.min(bytes, 8);
    let offset = this.searched.get(bytes) ?? 0;
    while (this.taken.slice(offset, offset + bytes).includes(true)) offset += alignment;
    this.searched.set(bytes, offset);
    for (let byte = offset; byte < offset + bytes; byte++) this.taken[byte] = true;
    this.alignment = Math.max(this.alignment, alignment);
    this.stride.value = Math.ceil(this.taken.length / this.alignment) * this.alignment;
    return offset;
  }

  addField(format: Format): RowField {
    const offset = this.reserve(WIDTHS[format.storage]);
    return { kind: 'row', format, source: this.source, offset, nullOffset: format.nullable ? this.reserve(1) : 0 };
  }

  /** Writes the code that appends a row, within `fill`, and gives its address. */
  newRow(kernel: Kernel): I32 {
    const cursor = kernel.constant(this.cursor);
    const address = kernel.code.let(i32.load(cursor));
    kernel.code.do(i32.store(cursor, i32.add(address, kernel.read(this.stride))));
    return address;
  }

  /** Writes the code that sets a field. The bytes of text are copied into the store. */
  set(kernel: Kernel, address: I32, field: RowField, { scalar, isNull }: Operand): void {
    const { code } = kernel;
    if (field.format.nullable) code.do(i32.store8(address, isNull ?? 0, field.nullOffset));
    if (scalar.lane !== 'text') {
      storeScalar(code, field.format.storage, scalar, address, field.offset);
      return;
    }
    unless(code, isNull, () => {
      const copy = copyToRegion(kernel.read(this.textRegion), scalar.address, scalar.length);
      storeScalar(code, 'text', { ...scalar, address: copy }, address, field.offset);
    });
  }

  /** Room for what the rows point at, which counts as theirs and is freed with them. */
  newRegion(): Region {
    return new Region(this.contents.arena);
  }

  /** Runs a kernel that appends at most `room` rows. */
  fill<R>(room: number, run: () => R): R {
    const { arena, chunks } = this.contents;
    const { heap } = arena;
    const { rowBytes } = this;
    let chunk = chunks.at(-1);
    if (!chunk || chunk.capacity - chunk.count < room) {
      const capacity = room + Math.min(this.count, Math.floor(LARGEST_CHUNK_BYTES / rowBytes));
      chunk = { address: arena.allocateZeroed(capacity * rowBytes), capacity, count: 0 };
      chunks.push(chunk);
    }
    const start = chunk.address + chunk.count * rowBytes;
    heap.view.setUint32(this.cursor, start, true);
    const result = run();
    const added = (heap.view.getUint32(this.cursor, true) - start) / rowBytes;
    chunk.count += added;
    this.contents.count += added;
    return result;
  }

  /** Empties the store. The old rows stay readable until they are released. */
  detach(): Pick<Contents, 'stream' | 'release'> {
    const old = this.contents;
    this.contents = this.newContents();
    return old;
  }

  stream(query: Query, layout: Layout, reversed = false): RowStream {
    return this.contents.stream(query, layout, reversed);
  }

  private newContents(): Contents {
    const arena = this.arena.child();
    this.textRegion.value = new Region(arena).address;
    return new Contents(arena, this.stride);
  }
}

/** A store, with the columns that its fields hold. */
export interface StoredRows {
  readonly store: RowStore;
  readonly layout: Layout;
}

/** Compiles the kernel that appends some columns of a stream to a store: to its `existing` fields, or to new ones. */
export function compileAppend(
  query: Query,
  input: Omit<Stream, 'batches'>,
  ids: Iterable<number>,
  store: RowStore,
  existing?: Layout,
): { layout: Layout; append: Run } {
  const kernel = new Kernel(query, input.maxRows);
  const bindings = forEachRow(kernel, input.layout, (outer) => {
    const address = store.newRow(kernel);
    return outer.each([...new Set(ids)], (row, id): [number, Binding] => {
      const operand = row.column(id);
      const field = (existing?.get(id) as RowField | undefined) ?? store.addField(formatOf(operand));
      store.set(kernel, address, field, operand);
      return [id, field];
    });
  });
  const run = kernel.compile();
  return { layout: new Layout(bindings), append: (count) => store.fill(count, () => run(count)) };
}

/** Reads a whole stream into a store. `afterBatch` may throw to stop it. */
export async function collect(
  query: Query,
  input: Stream,
  ids: Iterable<number>,
  store: RowStore,
  afterBatch?: () => void,
): Promise<StoredRows> {
  const { layout, append } = compileAppend(query, input, ids, store);
  for await (const count of input.batches) {
    append(count);
    afterBatch?.();
  }
  return { store, layout };
}

/** Gives each expression a column, so that it can be stored. */
export function nameExpressions(
  input: Stream,
  expressions: readonly Expression[],
): { stream: Stream; columns: Column[] } {
  const bindings: [number, Binding][] = [];
  const columns = expressions.map((expression) => {
    if (expression.kind === 'column') return expression.column;
    const column = newColumn('key', expression.type);
    bindings.push([column.id, { kind: 'expression', expression }]);
    return column;
  });
  return { stream: { ...input, layout: input.layout.with(new Layout(bindings)) }, columns };
}
