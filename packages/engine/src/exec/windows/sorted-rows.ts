import type { Column, Expression } from '../../plan/expression.ts';
import { BATCH_ROWS } from '../../vector/vector.ts';
import { element, type I32, type Input, i32 } from '../../wasm/index.ts';
import { Kernel, register } from '../kernels/kernel.ts';
import { equalOrBothNull } from '../kernels/keys.ts';
import { type Layout, rowsAt } from '../kernels/layout.ts';
import { decode, type Operand } from '../kernels/operand.ts';
import type { Row } from '../kernels/row.ts';
import { rowAt } from '../kernels/tabulate.ts';
import { orderedStream } from '../operators/sort.ts';
import type { Query, Stream } from '../stream.ts';
import type { StoredRows } from '../tables/row-store.ts';
import type { SortColumn } from '../tables/sort-keys.ts';

/** Rows from `start` up to but excluding `end`, by their numbers in sorted order. */
export interface Range {
  readonly start: I32;
  readonly end: I32;
}

/** Some of the rows, marked: two arrays of u32, each with one more entry that stands for the end. */
export class Marks {
  constructor(
    /** For each row, how many rows before it are marked. */
    private readonly counts: number,
    /** The number of each marked row. */
    private readonly rows: number,
  ) {}

  countBefore(kernel: Kernel, row: Input<'i32'>): I32 {
    return kernel.code.let(i32.load(element(kernel.constant(this.counts), row, 4)));
  }

  marked(kernel: Kernel, ordinal: Input<'i32'>): I32 {
    return kernel.code.let(i32.load(element(kernel.constant(this.rows), ordinal, 4)));
  }

  /** Where the marks are the first rows of runs: the ordinal of the run that holds a row. */
  runOf(kernel: Kernel, row: I32): I32 {
    return kernel.code.let(i32.sub(this.countBefore(kernel, i32.add(row, 1)), 1));
  }

  rangeOf(kernel: Kernel, row: I32): Range {
    const run = this.runOf(kernel, row);
    return { start: this.marked(kernel, run), end: this.marked(kernel, i32.add(run, 1)) };
  }
}

/** The input of a window, stored and sorted, which kernels read at any row. */
export class SortedRows {
  readonly count: number;
  private readonly layout: Layout;
  private partitionMarks: Promise<Marks> | undefined;
  private peerMarks: Promise<Marks> | undefined;

  constructor(
    readonly query: Query,
    private readonly rows: StoredRows,
    private readonly order: number,
    readonly partitionKeys: readonly SortColumn[],
    readonly orderKeys: readonly SortColumn[],
    private readonly columns: ReadonlyMap<Expression, Column>,
  ) {
    this.layout = rowsAt(rows.layout, register(order)).layout;
    this.count = rows.store.count;
  }

  kernel(): Kernel {
    return new Kernel(this.query, this.count);
  }

  stream(): Stream {
    return orderedStream(this.query, this.rows, this.order, this.count);
  }

  /** The column in which one of the window's expressions is stored. */
  columnOf(expression: Expression): Column {
    return this.columns.get(expression) as Column;
  }

  /** The value, perhaps a code, that one of the window's expressions has in a row. */
  stored(kernel: Kernel, expression: Expression, row: I32): Operand {
    return this.row(kernel, row).column(this.columnOf(expression).id);
  }

  value(kernel: Kernel, expression: Expression, row: I32): Operand {
    return decode(kernel, this.stored(kernel, expression, row));
  }

  row(kernel: Kernel, row: I32): Row {
    return rowAt(kernel, this.layout, row);
  }

  /** The first row of each partition. */
  partitions(): Promise<Marks> {
    this.partitionMarks ??= this.markChanges(this.partitionKeys);
    return this.partitionMarks;
  }

  /** The first of each run of rows that are equal in the order. */
  peers(): Promise<Marks> {
    this.peerMarks ??=
      this.orderKeys.length > 0 ? this.markChanges([...this.partitionKeys, ...this.orderKeys]) : this.partitions();
    return this.peerMarks;
  }

  /** Runs `body` for every row, in order. */
  async forEach(body: (kernel: Kernel, row: I32) => void): Promise<void> {
    const kernel = this.kernel();
    const first = register();
    kernel.code.for(kernel.read(first), i32.add(kernel.read(first), kernel.count), (row) => body(kernel, row));
    const run = kernel.compile();
    for (; first.value < this.count; first.value += BATCH_ROWS) {
      run(Math.min(BATCH_ROWS, this.count - first.value));
      await this.query.scheduler.due();
    }
  }

  /** Marks the rows for which `test` gives 1. */
  async mark(test: (kernel: Kernel, row: I32) => I32): Promise<Marks> {
    const { arena } = this.query;
    const [counts, rows] = [arena.allocate((this.count + 1) * 4), arena.allocate((this.count + 1) * 4)];
    arena.heap.words[counts / 4] = 0;
    await this.forEach((kernel, row) => {
      const { code } = kernel;
      const entry = code.let(element(kernel.constant(counts), row, 4));
      const before = code.let(i32.load(entry));
      code.do(i32.store(element(kernel.constant(rows), before, 4), row));
      code.do(i32.store(entry, i32.add(before, test(kernel, row)), 4));
    });
    const { words } = arena.heap;
    words[rows / 4 + words[counts / 4 + this.count]] = this.count;
    return new Marks(counts, rows);
  }

  private markChanges(keys: readonly SortColumn[]): Promise<Marks> {
    return this.mark((kernel, index) => {
      const { code } = kernel;
      const changed = code.let(i32.const(1));
      code.block((done) => {
        code.branch(done, i32.eqz(index));
        const [row, previous] = [index, code.let(i32.sub(index, 1))].map((each) => this.row(kernel, each));
        for (const { column } of keys)
          code.branch(done, i32.eqz(equalOrBothNull(code, row.column(column.id), previous.column(column.id))));
        changed.set(0);
      });
      return changed;
    });
  }
}

/** Writes the value of one window call for a row. Rows come in order. */
export type WindowValue = (kernel: Kernel, row: I32) => Operand;
