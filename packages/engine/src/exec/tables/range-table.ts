/**
 * Narrows the chains of a join table by the inequalities of the join's condition.
 *
 * Each chain is sorted by the build value of the first inequality. Where that of another must reach the probe value,
 * its running maximum rises along the chain, so a binary search finds the first row that can match. Where it must not
 * pass the probe value, the minimum of the rest of the chain rises too, and gives the last. Values are compared as
 * words that may tie where they do not, so the pairs that are found must still be tested.
 */
import { DatabaseError } from '../../errors.ts';
import { newColumn } from '../../plan/expression.ts';
import type { JoinRange } from '../../plan/join-keys.ts';
import { BOUNDS_64 } from '../../types/bounds.ts';
import { BIGINT, INTEGER } from '../../types/type.ts';
import { floatOrder } from '../../vector/compare.ts';
import { asI64, type FloatScalar, isInteger } from '../../vector/scalar.ts';
import { plainFormat } from '../../vector/vector.ts';
import { element, type FunctionBuilder, type I32, type I64, i32, i64 } from '../../wasm/index.ts';
import { Kernel } from '../kernels/kernel.ts';
import { Layout, type RowField } from '../kernels/layout.ts';
import { anyOf, type Operand, unless } from '../kernels/operand.ts';
import type { Row } from '../kernels/row.ts';
import { forEachRow } from '../kernels/tabulate.ts';
import { isOverBudget } from '../spill/budget.ts';
import { drain, type Query, subpipeline } from '../stream.ts';
import type { JoinTable } from './join-table.ts';
import { RowStore, type StoredRows } from './row-store.ts';
import { SORT_BYTES_PER_ROW, sortRows } from './sorter.ts';

/** Shorter chains are followed faster than they are searched. */
const LEAST_CHAIN = 32;
const MOST_RANGES = 4;

/** A word that never falls as the value rises. */
function orderWord(code: FunctionBuilder, { scalar }: Operand): I64 {
  if (!isInteger(scalar)) return code.let(floatOrder(code, scalar as FloatScalar));
  if (scalar.lane !== 'i128') return code.let(asI64(scalar));
  const nearest = i64.xor(i64.shr(scalar.high, 63), BOUNDS_64.max);
  return code.let(i64.select(i64.eq(scalar.high, i64.shr(scalar.low, 63)), scalar.low, nearest));
}

/** The rows of a chain from `first` up to but excluding `stop`. Either may be 0. */
export interface Stretch {
  readonly first: I32;
  readonly stop: I32;
}

export class RangeTable {
  /** One for each build row that can match: its address, its key word and a word for each range. */
  private readonly entries: RowStore;
  private readonly row: RowField;
  private readonly key: RowField;
  private readonly words: readonly RowField[];
  /** The addresses of the entries, by key word and then by the first range. */
  private order = 0;

  private constructor(
    query: Query,
    private readonly table: JoinTable,
    private readonly ranges: readonly JoinRange[],
  ) {
    this.entries = new RowStore(query.arena);
    this.row = this.entries.addField(plainFormat(INTEGER, false));
    [this.key, ...this.words] = [table, ...ranges].map(() => this.entries.addField(plainFormat(BIGINT, false)));
  }

  /**
   * Relinks the chains of `table`. Gives undefined, and leaves them, if they are short, if there is no room, or if a
   * build value fails, which no pair need reach.
   */
  static async of(
    query: Query,
    rows: StoredRows,
    table: JoinTable,
    ranges: readonly JoinRange[],
  ): Promise<RangeTable | undefined> {
    const used = ranges.slice(0, MOST_RANGES);
    if (used.length === 0 || table.isUnique || rows.store.count < LEAST_CHAIN * table.keys.size) return undefined;
    if (isOverBudget(query, [rows.store], SORT_BYTES_PER_ROW + 8 * (used.length + 2))) return undefined;
    const building = subpipeline(query);
    try {
      const result = new RangeTable(building, table, used);
      await result.fill(building, rows);
      await result.sort(building);
      return result;
    } catch (error) {
      if (!(error instanceof DatabaseError)) throw error;
      building.arena.release();
      return undefined;
    }
  }

  /** Writes the search for the build rows that a probe row, with these decoded keys, may match. */
  find(row: Row, keys: readonly Operand[]): Stretch {
    const { code, kernel } = row;
    const [low, high] = [code.let(i32.const(0)), code.let(kernel.constant(this.entries.count))];
    const [first, stop] = [code.let(i32.const(0)), code.let(i32.const(0))];
    code.block((none) => {
      const narrow = ({ offset }: RowField, operand: Operand, isFloor: boolean): void => {
        if (operand.isNull) code.branch(none, operand.isNull);
        const value = orderWord(code, operand);
        const isBefore = (entry: I32): I32 => i64[isFloor ? 'lt' : 'le'](i64.load(entry, offset), value);
        (isFloor ? low : high).set(this.search(kernel, low, high, isBefore));
        code.branch(none, i32.eq(low, high));
      };
      const word = this.table.keys.word.of(code, keys);
      if (keys.length > 0) for (const isFloor of [true, false]) narrow(this.key, word, isFloor);
      const chainEnd = code.let(high);
      const within = row.branch();
      for (const [at, { probe, isFloor }] of this.ranges.entries())
        narrow(this.words[at], within.decoded(probe), isFloor);
      const rowAt = (position: I32): I32 => i32.load(this.entryAt(kernel, position), this.row.offset);
      first.set(rowAt(low));
      code.if(i32.ne(high, chainEnd), () => stop.set(rowAt(high)));
    });
    return { first, stop };
  }

  private entryAt(kernel: Kernel, position: I32): I32 {
    return kernel.code.let(i32.load(element(kernel.constant(this.order), position, 4)));
  }

  /** The first position from `start` to `end` whose entry is not `isBefore`, which holds up to some point. */
  private search(kernel: Kernel, start: I32, end: I32, isBefore: (entry: I32) => I32): I32 {
    const { code } = kernel;
    const [low, high] = [code.let(start), code.let(end)];
    code.while(i32.ltU(low, high), () => {
      const middle = code.let(i32.shrU(i32.add(low, high), 1));
      const before = code.let(isBefore(this.entryAt(kernel, middle)));
      low.set(i32.select(before, i32.add(middle, 1), low));
      high.set(i32.select(before, high, middle));
    });
    return low;
  }

  private async fill(query: Query, { store, layout }: StoredRows): Promise<void> {
    const reading = subpipeline(query);
    const stream = store.stream(reading, layout);
    const kernel = new Kernel(reading, stream.maxRows);
    const { code } = kernel;
    forEachRow(kernel, stream.layout, (row) => {
      const values = [
        row.column(this.table.keys.word.column.id),
        ...this.ranges.map(({ build }) => row.decoded(build)),
      ];
      const address = row.position(stream.source);
      unless(code, anyOf(values.map(({ isNull }) => isNull)), () => {
        const entry = this.entries.newRow(kernel);
        code.do(i32.store(entry, address, this.row.offset));
        for (const [at, { offset }] of [this.key, ...this.words].entries())
          code.do(i64.store(entry, orderWord(code, values[at]), offset));
      });
    });
    const run = kernel.compile();
    await drain(stream, (count) => this.entries.fill(count, () => run(count)));
    reading.arena.release();
  }

  /** Sorts the entries, links the rows in that order, and turns the words into running maxima and minima. */
  private async sort(query: Query): Promise<void> {
    const { entries } = this;
    const fields = [this.key, this.words[0]];
    const columns = fields.map(() => newColumn('word', BIGINT));
    const keys = columns.map((column) => ({ column, descending: false, nullsFirst: false }));
    this.order = await sortRows(query, { store: entries, layout: Layout.of(columns, fields) }, keys);

    const kernel = new Kernel(query, entries.count);
    const { code } = kernel;
    const forEachNeighbours = (positionOf: (step: I32) => I32, visit: (earlier: I32, later: I32) => void): void =>
      code.for(1, kernel.count, (step) => {
        const position = code.let(positionOf(step));
        const [earlier, later] = [this.entryAt(kernel, i32.sub(position, 1)), this.entryAt(kernel, position)];
        code.if(i64.eq(i64.load(earlier, this.key.offset), i64.load(later, this.key.offset)), () =>
          visit(earlier, later),
        );
      });
    const carry = (from: I32, to: I32, isFloor: boolean): void => {
      for (const { offset } of this.words.filter((_, at) => this.ranges[at].isFloor === isFloor)) {
        const [carried, own] = [code.let(i64.load(from, offset)), code.let(i64.load(to, offset))];
        code.do(i64.store(to, i64.select(i64[isFloor ? 'gt' : 'lt'](carried, own), carried, own), offset));
      }
    };
    const rowOf = (entry: I32): I32 => i32.load(entry, this.row.offset);
    code.for(0, kernel.count, (position) => code.do(this.table.link(rowOf(this.entryAt(kernel, position)), 0)));
    forEachNeighbours(
      (step) => step,
      (earlier, later) => {
        code.do(this.table.link(rowOf(earlier), rowOf(later)));
        carry(earlier, later, true);
      },
    );
    forEachNeighbours(
      (step) => i32.sub(kernel.count, step),
      (earlier, later) => carry(later, earlier, false),
    );
    kernel.compile()(entries.count);
  }
}
