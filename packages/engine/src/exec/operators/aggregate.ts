/** Grouping. The keys, the operands and the updates of all the calls are one loop. */

import type { Arena } from '../../memory/arena.ts';
import { digest } from '../../plan/digest.ts';
import type { Expression } from '../../plan/expression.ts';
import { groupBy } from '../../plan/immutable.ts';
import type { Aggregate, AggregateCall } from '../../plan/relation.ts';
import { inputsOfCall, isVolatile } from '../../plan/traverse.ts';
import { BOUNDS_32 } from '../../types/bounds.ts';
import { INTEGER } from '../../types/type.ts';
import { element, type I32, i32 } from '../../wasm/index.ts';
import { collector } from '../aggregates/collected.ts';
import { acceptsCodes, compiledAggregate, Summaries } from '../aggregates/compiled.ts';
import { accumulate } from '../aggregates/evaluated.ts';
import { type State, StateShape, stateAt, stateInVariables } from '../aggregates/state.ts';
import { addMarked, areTotals } from '../aggregates/totals.ts';
import { Kernel, type Run } from '../kernels/kernel.ts';
import { type Binding, Layout } from '../kernels/layout.ts';
import { anyOf, decode, type Operand, unless } from '../kernels/operand.ts';
import type { Row } from '../kernels/row.ts';
import { allocatePositions } from '../kernels/selection.ts';
import { evaluateKey, forEachRow, rowAt } from '../kernels/tabulate.ts';
import { overflowCheck } from '../spill/budget.ts';
import { columnsOf, type Demand, drain, type Query, type Stream, subpipeline } from '../stream.ts';
import { DIRECTORY_BYTES_PER_GROUP, GroupTable } from '../tables/group-table.ts';
import { filtersBelow } from './project.ts';

/** More states than this do not fit the processor's registers, and only make the kernel slow to compile. */
const MOST_CALLS_IN_VARIABLES = 128;

/** The operands that differ from row to row. */
function seriesOperands({ function: record, operands }: AggregateCall): readonly Expression[] {
  return record.fromRanks ? operands.slice(0, 1) : operands;
}

/** Gathers the calls that see the same series of values. */
function bySeries(calls: readonly AggregateCall[]): AggregateCall[][] {
  return groupBy(calls, (call) => {
    const parts = [
      call.distinct,
      call.function.nulls,
      call.filter && digest(call.filter),
      ...seriesOperands(call).map(digest),
    ];
    return inputsOfCall(call).some(isVolatile) ? call : parts.join('|');
  });
}

/** Generates the loop of one aggregation, and knows where its results are. */
class Grouping {
  readonly groups: GroupTable;
  readonly results: [number, Binding][] = [];
  readonly shape: StateShape;
  private readonly kernel: Kernel;
  /** For each DISTINCT series, the pairs of a group and values that it has seen. */
  private readonly seen: GroupTable[] = [];

  /** The groups are kept in `arena`; all else goes with the input's pipeline. */
  constructor(
    private readonly query: Query,
    private readonly input: Stream,
    arena: Arena,
  ) {
    this.groups = new GroupTable(arena);
    this.shape = new StateShape(this.groups.store);
    this.kernel = new Kernel(query, input.maxRows);
  }

  get tables(): GroupTable[] {
    return [this.groups, ...this.seen];
  }

  compile({ keys, calls }: Pick<Aggregate, 'keys' | 'calls'>): Run {
    const { kernel, groups } = this;
    const { store } = groups;
    const only = keys.length === 0 ? kernel.code.hoist(() => groups.findOrAdd(kernel, [])) : undefined;
    const variables =
      only && calls.length <= MOST_CALLS_IN_VARIABLES ? stateInVariables(stateAt(kernel, only, store)) : undefined;
    const { layout, marked } = this.input;
    if (only && marked)
      this.results.push(...addMarked(this.shape, variables ?? stateAt(kernel, only, store), calls, layout, marked));
    else this.addRows(calls, only ? () => only : this.findGroups(keys), keys.length > 0, variables);
    variables?.flush();
    this.results.push(...keys.map(({ column }, index): [number, Binding] => [column.id, groups.keyFields[index]]));

    const run = kernel.compile();
    const filling = this.tables.reduce<Run>(
      (inner, table) => (count) => table.fill(Math.max(1, count), () => inner(count)),
      run,
    );
    // Without keys there is a group even if no row comes.
    if (only) filling(0);
    return filling;
  }

  private addRows(calls: Aggregate['calls'], addressOf: (row: Row) => I32, hasKeys: boolean, variables?: State): void {
    const { kernel } = this;
    forEachRow(kernel, this.input.layout, (row) => {
      const address = addressOf(row);
      const state = variables ?? stateAt(kernel, address, this.groups.store);
      const group: Operand[] = hasKeys
        ? [{ type: INTEGER, scalar: { lane: 'i32', value: address, bounds: BOUNDS_32 } }]
        : [];
      const everyRow = new Summaries(this.shape, [], kernel.maxRows, !hasKeys);
      row.each(bySeries(calls), (within, series) => this.updateSeries(within, state, group, series, everyRow));
      for (const summary of everyRow.all.values()) summary.add(state);
    });
  }

  /**
   * Finds the group of every row in a loop of its own. With the addresses known beforehand, the processor does not
   * have to guess which updates depend on each other, and can wait for many cache misses at once.
   */
  private findGroups(keys: Aggregate['keys']): (row: Row) => I32 {
    const { kernel, groups } = this;
    const addresses = kernel.constant(allocatePositions(this.query.arena));
    const keysAt = (index: I32): Operand[] => {
      const row = rowAt(kernel, this.input.layout, index);
      return keys.map(({ expression }) => evaluateKey(row, expression));
    };
    groups.findOrAddAll(kernel, keysAt, addresses);
    return (row) => kernel.code.let(i32.load(element(addresses, row.index, 4)));
  }

  private updateSeries(
    outer: Row,
    state: State,
    group: readonly Operand[],
    calls: readonly AggregateCall[],
    everyRow: Summaries,
  ): void {
    const { code, kernel } = outer;
    const [{ filter, distinct, function: record }] = calls;
    const withinFilter = (row: Row): void => {
      const values = seriesOperands(calls[0]).map((operand) => row.evaluate(operand));
      const skip = record.nulls === 'skip' ? anyOf(values.map(({ isNull }) => isNull)) : undefined;
      const kept = skip ? values.map((value) => ({ ...value, isNull: undefined })) : values;
      const update = (): void => {
        const coded = calls.every(acceptsCodes);
        const sameRows = filter || skip || distinct ? undefined : everyRow;
        const mayBeEmpty = everyRow.mayBeEmpty || filter !== undefined || skip !== undefined;
        const inputs = kept.map((value, position) => (coded && position === 0 ? value : decode(kernel, value)));
        const summaries = new Summaries(this.shape, inputs, kernel.maxRows, mayBeEmpty, sameRows);
        const collect = collector(this.shape, state, inputs);
        for (const call of calls) {
          const compiled = call.order.length > 0 ? undefined : (compiledAggregate(call)?.(summaries) ?? collect(call));
          this.results.push([call.column.id, compiled ?? accumulate(row.branch(), this.shape, state, call)]);
        }
        for (const summary of summaries.all.values()) summary.add(state, ...inputs);
      };
      unless(code, skip, () => {
        if (!distinct) return update();
        const seen = new GroupTable(this.query.arena);
        this.seen.push(seen);
        seen.findOrAdd(kernel, [...group, ...kept], update);
      });
    };
    if (filter) code.if(outer.test(filter), () => withinFilter(outer.branch()));
    else withinFilter(outer);
  }
}

/** Reads `input` to its end, and releases `reading`, its pipeline. The groups come in the order of their first rows. */
export async function groupRows(
  query: Query,
  reading: Query,
  input: Stream,
  aggregate: Pick<Aggregate, 'keys' | 'calls'>,
  maySpill: boolean,
): Promise<Stream> {
  const grouping = new Grouping(reading, input, query.arena);
  const update = grouping.compile(aggregate);
  const check = overflowCheck(
    query,
    maySpill,
    grouping.tables.map(({ store }) => store),
    DIRECTORY_BYTES_PER_GROUP,
  );
  await drain(input, (count) => {
    update(count);
    check();
  });
  grouping.groups.close();
  reading.arena.release();
  return grouping.groups.store.stream(query, new Layout([...grouping.shape.bindings, ...grouping.results]));
}

export async function openAggregate(
  query: Query,
  aggregate: Aggregate,
  demand: Demand,
  maySpill: boolean,
): Promise<Stream> {
  const { keys } = aggregate;
  const calls = aggregate.calls.filter(({ column }) => demand.columns.has(column.id));
  const source = aggregate.input.kind === 'filter' ? aggregate.input.input : aggregate.input;
  const reading = subpipeline(query);
  const input = await reading.open(aggregate.input, {
    columns: columnsOf([...keys.map(({ expression }) => expression), ...calls.flatMap(inputsOfCall)]),
    filters: filtersBelow(keys, demand.filters),
    ordered: calls.some((call) => call.function.ordered),
    takesMarks: keys.length === 0 && source.kind === 'scan' ? (stored) => areTotals(calls, stored) : undefined,
  });
  return groupRows(query, reading, input, { keys, calls }, maySpill);
}
