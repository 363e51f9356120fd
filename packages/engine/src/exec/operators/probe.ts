/** The second half of a join: matches the probe input against the built table, and shapes the output by join type. */
import { DatabaseError, required } from '../../errors.ts';
import { allOf } from '../../plan/builder.ts';
import type { Expression } from '../../plan/expression.ts';
import type { Join, JoinType } from '../../plan/relation.ts';
import { isVolatile, keepsRightColumns } from '../../plan/traverse.ts';
import { BOUNDS_32 } from '../../types/bounds.ts';
import { INTEGER } from '../../types/type.ts';
import { allocateVector, BATCH_ROWS, FLAG } from '../../vector/vector.ts';
import { element, type I32, type Input, i32 } from '../../wasm/index.ts';
import { raise } from '../kernels/host.ts';
import { Kernel, type Run, register } from '../kernels/kernel.ts';
import { equalOrBothNull } from '../kernels/keys.ts';
import { type Formula, Layout, MISSING, type RowField, type Source, vectorField } from '../kernels/layout.ts';
import { decode, smallValue } from '../kernels/operand.ts';
import type { Row } from '../kernels/row.ts';
import { allocatePositions, compileSelect, Selection } from '../kernels/selection.ts';
import { forEachRow, lookUp, rowAt, tabulate } from '../kernels/tabulate.ts';
import { columnsOf, mapBatches, type Query, type Stream } from '../stream.ts';
import type { JoinTable } from '../tables/join-table.ts';
import type { RangeTable } from '../tables/range-table.ts';
import type { StoredRows } from '../tables/row-store.ts';
import { materialize } from './project.ts';

export type Side = 'left' | 'right';

export const OTHER = { left: 'right', right: 'left' } as const;

export interface Built {
  readonly rows: StoredRows;
  readonly table: JoinTable;
  /** If there is one, it finds the rows in place of `table`. */
  readonly ranges?: RangeTable;
  /** Of the byte in each row that says whether it has had a match. */
  readonly matchedOffset: number;
}

export interface ProbePlan {
  readonly join: Join;
  /** The input that probes. */
  readonly side: Side;
  readonly keys: readonly Expression[];
  readonly residual: readonly Expression[];
  /** The columns that the output needs. */
  readonly columns: ReadonlySet<number>;
}

/** One call follows no more links than this, so that a join which finds little can still be cancelled. */
const LINKS_PER_CALL = 16 * BATCH_ROWS;
/** Where a call stopped: the probe row, the build row to try next, the one to stop at, and whether there was a match. */
const RESUME_WORDS = 4;

/** Whether the rows of an input can reach the output without a match. */
export function keepsUnmatched(type: JoinType, side: Side): boolean {
  return (
    type === 'full' || (side === 'right' ? type === 'right' : type !== 'inner' && type !== 'right' && type !== 'semi')
  );
}

function secondMatch(): DatabaseError {
  return new DatabaseError('cardinality', 'More than one row returned by a subquery used as an expression');
}

class Prober {
  readonly layout: Layout;
  /** Whether the output is pairs of rows, as opposed to left rows alone. */
  private readonly pairs: boolean;
  private readonly keepsProbe: boolean;
  /** Whether build rows are flagged, to be output after the last probe. */
  readonly flagsBuild: boolean;
  /** Whether the rows of a chain may have other keys than the probe row. */
  private readonly comparesKeys: boolean;
  /** Whether each row of a chain must be tested, for that reason or against a residual condition. */
  private readonly testsPairs: boolean;
  private readonly selection: Selection;
  private readonly matches: number;
  private readonly marks: number = 0;

  constructor(
    private readonly query: Query,
    private readonly input: Stream,
    private readonly built: Built,
    private readonly plan: ProbePlan,
  ) {
    const { join, side, columns } = plan;
    const { arena } = query;
    this.pairs = keepsRightColumns(join);
    this.keepsProbe = keepsUnmatched(join.type, side);
    this.flagsBuild = this.pairs ? keepsUnmatched(join.type, OTHER[side]) : side === 'right';
    this.comparesKeys = !built.table.isUnique && !built.table.keys.word.isExact;
    this.testsPairs = this.comparesKeys || plan.residual.length > 0;
    this.selection = new Selection(arena, input.layout.restrict(columns), this.flagsBuild);
    this.matches = allocatePositions(arena);
    const source: Source = { positions: register(this.matches), optional: this.keepsProbe };
    this.layout = this.selection.layout;
    if (this.pairs) this.layout = this.layout.with(built.rows.layout.restrict(columns).mapSources(() => source));
    if (join.mark) {
      const marks = allocateVector(arena, FLAG, BATCH_ROWS);
      this.marks = marks.values;
      this.layout = this.layout.with(Layout.of([join.mark], [vectorField(FLAG, marks)]));
    }
  }

  async *batches(): AsyncGenerator<number> {
    const { query, built, plan } = this;
    if (built.rows.store.count === 0 && !this.keepsProbe) return;
    const singleStep = built.table.isUnique
      ? plan.join.type !== 'single' || !this.flagsBuild
      : !this.pairs && !this.flagsBuild;
    if (singleStep && !this.testsPairs) {
      yield* mapBatches(this.input, this.compileSingleStep());
      return;
    }
    const { heap } = query.arena;
    const resume = query.arena.allocate(RESUME_WORDS * 4) / 4;
    const run = this.compileChains(resume * 4);
    for await (const count of this.input.batches) {
      heap.words.fill(0, resume, resume + RESUME_WORDS);
      while (heap.words[resume] < count) {
        const produced = run(count);
        if (produced > 0) yield produced;
        const pause = query.scheduler.due();
        if (pause) await pause;
      }
    }
  }

  /** The build rows that had no match, beside missing probe rows. */
  unmatchedBuildRows(): AsyncGenerator<number> {
    const { rows, matchedOffset } = this.built;
    const stream = rows.store.stream(this.query, rows.layout);
    const kernel = new Kernel(this.query, stream.maxRows);
    const produced = kernel.code.local('i32');
    forEachRow(kernel, stream.layout, (row) => {
      const address = row.position(stream.source);
      this.selection.pickMissing(kernel, produced);
      kernel.code.do(i32.store(element(kernel.constant(this.matches), produced, 4), address));
      kernel.code.increment(produced, i32.eqz(i32.load8U(address, matchedOffset)));
    });
    return mapBatches(stream, kernel.compile(produced));
  }

  /** Returns what writes the lookup of a row's first match. A dictionary code is looked up once for each entry. */
  private finder(): (row: Row) => I32 {
    const { keys } = this.plan;
    const { layout, maxRows } = this.input;
    const columns = columnsOf(keys);
    const emit: Formula['emit'] = (row) => {
      const { code, kernel } = row;
      const { table } = this.built;
      const value = code.let(
        table.find(
          kernel,
          keys.map((key) => row.decoded(key)),
        ),
      );
      if (table.isUnique && !table.keys.word.isExact)
        code.if(value, () => value.set(i32.select(this.hasSameKeys(row.branch(), value), value, 0)));
      return { type: INTEGER, scalar: { lane: 'i32', value, bounds: BOUNDS_32 } };
    };
    const coded =
      layout
        .restrict(columns)
        .fields()
        .some(([, field]) => field.format.dictionary) && !keys.some(isVolatile);
    const table = coded && tabulate({ workspace: this.query, layout, maxRows }, { kind: 'formula', columns, emit });
    return (row) => smallValue(table ? lookUp(row, table) : emit(row));
  }

  /** Whether a probe row and a build row, whose key words are equal, have equal keys. */
  private hasSameKeys(row: Row, match: I32): I32 {
    const { code, kernel } = row;
    const { rows, table } = this.built;
    const stored = rowAt(kernel, rows.layout, match).at(rows.store.source, match);
    const equalities = table.keys.word.keys.map(({ column }, index) =>
      equalOrBothNull(code, row.decoded(this.plan.keys[index]), decode(kernel, stored.column(column.id))),
    );
    return code.let(equalities.reduce((a, b) => i32.and(a, b)));
  }

  /** Writes output row `index`: the probe row and, in a join of pairs, a build row. */
  private output(row: Row, index: I32, match: Input<'i32'>): void {
    this.selection.pick(row, index);
    if (this.pairs) row.code.do(i32.store(element(row.kernel.constant(this.matches), index, 4), match));
  }

  /** Writes the output of a semi, anti or mark join for a probe row, and gives the number of rows that it makes. */
  private outputExistence(row: Row, index: I32, found: I32): Input<'i32'> {
    const { type } = this.plan.join;
    this.output(row, index, 0);
    if (type === 'mark') row.code.do(i32.store8(i32.add(row.kernel.constant(this.marks), index), found));
    return type === 'semi' ? found : type === 'anti' ? i32.eqz(found) : 1;
  }

  /** For when the first match settles a probe row. */
  private compileSingleStep(): Run {
    const kernel = new Kernel(this.query, this.input.maxRows);
    const { code } = kernel;
    const find = this.finder();
    const produced = code.local('i32');
    forEachRow(kernel, this.input.layout, (row) => {
      const match = find(row);
      const found = code.let(i32.ne(match, 0));
      if (this.flagsBuild) code.if(found, () => code.do(i32.store8(match, 1, this.built.matchedOffset)));
      if (this.pairs) {
        this.output(row, produced, this.keepsProbe ? i32.select(found, match, MISSING) : match);
        code.increment(produced, this.keepsProbe ? 1 : found);
      } else if (!this.flagsBuild) {
        code.increment(produced, this.outputExistence(row, produced, found));
      }
    });
    return kernel.compile(produced);
  }

  /** Follows each probe row's chain. It stops when the output is full, and goes on from `resume` in the next call. */
  private compileChains(resume: number): Run {
    const { rows, table, ranges, matchedOffset } = this.built;
    const { join, keys, residual } = this.plan;
    const kernel = new Kernel(this.query, this.input.maxRows);
    const { code } = kernel;
    const state = [0, 4, 8, 12].map((offset) => code.let(i32.load(kernel.constant(resume), offset)));
    const [index, match, end, found] = state;
    const find = (row: Row): I32 => {
      if (!ranges) return this.finder()(row);
      const { first, stop } = ranges.find(
        row,
        keys.map((key) => row.decoded(key)),
      );
      end.set(stop);
      return first;
    };
    const produced = code.local('i32');
    const links = code.local('i32');
    const isFlagged = i32.load8U(match, matchedOffset);

    const accept = (row: Row): void => {
      if (join.type === 'single') code.if(this.flagsBuild ? isFlagged : found, () => raise(kernel, secondMatch));
      found.set(1);
      if (this.flagsBuild) code.do(i32.store8(match, 1, matchedOffset));
      if (!this.pairs) {
        // The link after address 0 is 0, which ends the chain.
        if (!this.flagsBuild) match.set(0);
        return;
      }
      this.output(row, produced, match);
      code.increment(produced);
    };

    code.while(i32.ltU(index, kernel.count), (stop) => {
      code.branch(stop, i32.eq(produced, BATCH_ROWS));
      const row = rowAt(kernel, this.input.layout.with(rows.layout), index);
      code.if(i32.eqz(match), () => {
        match.set(find(row.branch()));
        found.set(0);
        // Without a test for each pair, the rows of a chain are all flagged or none is.
        if (!this.pairs && this.flagsBuild && !this.testsPairs) match.set(i32.select(isFlagged, 0, match));
      });
      code.while(match, () => {
        code.branch(stop, i32.or(i32.eq(produced, BATCH_ROWS), i32.eq(links, LINKS_PER_CALL)));
        code.increment(links);
        const pair = row.at(rows.store.source, match);
        code.block((rejected) => {
          if (this.comparesKeys) code.branch(rejected, i32.eqz(this.hasSameKeys(pair, match)));
          if (residual.length > 0) code.branch(rejected, i32.eqz(pair.test(allOf(residual))));
          accept(pair);
        });
        match.set(table.next(match));
        if (ranges) match.set(i32.select(i32.eq(match, end), 0, match));
      });
      if (!this.pairs && !this.flagsBuild) code.increment(produced, this.outputExistence(row, produced, found));
      if (this.pairs && this.keepsProbe) {
        code.if(i32.eqz(found), () => {
          this.output(row.branch(), produced, MISSING);
          code.increment(produced);
        });
      }
      code.increment(index);
    });
    for (const [word, value] of state.entries()) code.do(i32.store(kernel.constant(resume), value, word * 4));
    return kernel.compile(produced);
  }
}

/** The output of a semi, anti or mark join whose left input was built: its rows, by their flags. */
function flaggedRows(query: Query, { rows, matchedOffset }: Built, join: Join): Stream {
  const flag: RowField = { kind: 'row', format: FLAG, source: rows.store.source, offset: matchedOffset, nullOffset: 0 };
  if (join.type === 'mark')
    return rows.store.stream(query, rows.layout.with(Layout.of([required(join.mark, 'mark')], [flag])));
  const stream = rows.store.stream(query, rows.layout);
  const wanted = join.type === 'semi' ? 1 : 0;
  const { selection, run } = compileSelect(query, stream, (row) =>
    i32.eq(i32.load8U(row.position(stream.source), matchedOffset), wanted),
  );
  return { layout: selection.layout, maxRows: stream.maxRows, batches: mapBatches(stream, run) };
}

export async function probe(query: Query, probed: Stream, built: Built, plan: ProbePlan): Promise<Stream> {
  const { join, side, columns } = plan;
  const pairs = keepsRightColumns(join);
  // An expression over missing rows need not be NULL, so it is computed before they are made up.
  const padsProbe = pairs && keepsUnmatched(join.type, OTHER[side]);
  const input = padsProbe ? materialize(query, probed, columns) : probed;
  const prober = new Prober(query, input, built, plan);
  if (!pairs && prober.flagsBuild) {
    await prober.batches().next();
    return flaggedRows(query, built, join);
  }
  async function* withUnmatched(): AsyncGenerator<number> {
    yield* prober.batches();
    yield* prober.unmatchedBuildRows();
  }
  const { count } = built.rows.store;
  const matchesPerRow = pairs && !built.table.isUnique ? Math.max(1, count - built.table.keys.size + 1) : 1;
  const maxRows = input.maxRows * matchesPerRow + (padsProbe ? count : 0);
  return { layout: prober.layout, maxRows, batches: padsProbe ? withUnmatched() : prober.batches() };
}
