/**
 * Runs a grouping, join or window whose rows do not fit: its inputs are cut by the hash of their keys into spools,
 * and the same operator runs on each part. A part that is still too large is cut again.
 */
import { type Column, type Expression, newColumn, newId } from '../../plan/expression.ts';
import { splitJoinCondition } from '../../plan/join-keys.ts';
import type { Aggregate, Join, Read, Relation, Window } from '../../plan/relation.ts';
import { expressionsOf, inputsOf, isVolatile, mapInputs, outputColumns } from '../../plan/traverse.ts';
import { INTEGER } from '../../types/type.ts';
import type { Batch } from '../../vector/vector.ts';
import { i32 } from '../../wasm/index.ts';
import { register } from '../kernels/kernel.ts';
import { hashKeys } from '../kernels/keys.ts';
import { type Formula, Layout, rowsAt } from '../kernels/layout.ts';
import { smallValue } from '../kernels/operand.ts';
import { allocatePositions, compileSelect, fillPositions } from '../kernels/selection.ts';
import { plainBatches, streamOf } from '../operators/plain-batches.ts';
import { columnsOf, type Demand, type Query, type SharedRows, type Stream, subpipeline } from '../stream.ts';
import { compileAppend, RowStore } from '../tables/row-store.ts';
import { Overflow } from './budget.ts';
import { RowCodec, Spool } from './spool.ts';

type Partitionable = Aggregate | Join | Window;

const PART_BITS = 4;
const PARTS = 1 << PART_BITS;
/** Rows that are still together after this many cuts share a key. They fit, or the query fails with 53200. */
const MOST_CUTS = 3;

/** For each input, the expressions on which rows that must meet are equal. */
function partitionKeys(relation: Partitionable): Expression[][] {
  if (relation.kind === 'window') return [[...relation.partition]];
  if (relation.kind === 'aggregate') return [relation.keys.map(({ expression }) => expression)];
  const { keys } = splitJoinCondition(relation);
  return [keys.map(({ left }) => left), keys.map(({ right }) => right)];
}

/** Hash tables use the high bits of a hash, so each cut takes the next of the low ones. */
function partOf(keys: readonly Expression[], cuts: number): Formula {
  return {
    kind: 'formula',
    columns: columnsOf(keys),
    emit: (row) => {
      const hash = hashKeys(
        row.code,
        keys.map((key) => row.decoded(key)),
      );
      const value = row.code.let(i32.and(i32.shrU(hash, cuts * PART_BITS), PARTS - 1));
      return { type: INTEGER, scalar: { lane: 'i32', value, bounds: { min: 0n, max: BigInt(PARTS - 1) } } };
    },
  };
}

async function cut(
  query: Query,
  relation: Relation,
  columns: readonly Column[],
  keys: readonly Expression[],
): Promise<Spool[]> {
  const reading = subpipeline(query);
  const ids = new Set(columns.map(({ id }) => id));
  const input = await reading.open(relation, { columns: ids, filters: [], ordered: true });
  const part = newColumn('part', INTEGER);
  const keyed = { ...input, layout: input.layout.with(Layout.of([part], [partOf(keys, query.cuts)])) };
  const store = new RowStore(reading.arena);
  const { layout, append } = compileAppend(reading, keyed, [...ids, part.id], store);
  const codec = new RowCodec(query, { store, layout });
  const spools = Array.from({ length: PARTS }, () => new Spool(query, codec));
  const positions = allocatePositions(reading.arena);
  const stored = { ...rowsAt(layout, register(positions)), maxRows: input.maxRows };
  const wanted = register();
  const { selection, run: select } = compileSelect(reading, stored, (row) =>
    i32.eq(smallValue(row.column(part.id)), row.kernel.read(wanted)),
  );
  const [selected] = selection.buffers();
  for await (const count of input.batches) {
    append(count);
    reading.arena.runtime.load(fillPositions)(
      positions,
      count,
      store.lastRow - (count - 1) * store.rowBytes,
      store.rowBytes,
    );
    for (const [number, spool] of spools.entries()) {
      wanted.value = number;
      await spool.write(selected, select(count));
    }
    store.detach().release();
  }
  for (const spool of spools) await spool.flush();
  reading.arena.release();
  return spools;
}

function openPartitioned(query: Query, relation: Partitionable, demand: Demand): Stream {
  const keys = partitionKeys(relation);
  const needed = columnsOf(expressionsOf(relation), demand.columns);
  const inputs = inputsOf(relation);
  const kept = inputs.map((input) => outputColumns(input).filter(({ id }) => needed.has(id)));
  const reads = kept.map(
    (columns): Read => ({ kind: 'read', id: newId(), columns: columns.map((column) => ({ column, source: column })) }),
  );
  const overPart = mapInputs(relation, (input) => reads[inputs.indexOf(input)]);
  const columns = outputColumns(relation).filter(({ id }) => demand.columns.has(id));

  async function* batches(): AsyncGenerator<Batch> {
    const spools: Spool[][] = [];
    for (const [index, input] of inputs.entries()) spools.push(await cut(query, input, kept[index], keys[index]));
    for (let part = 0; part < PARTS; part++) {
      const shared = new Map(
        reads.map(({ id }, index): [number, SharedRows] => [id, async (reader) => spools[index][part].stream(reader)]),
      );
      yield* plainBatches(
        { ...query, shared, cuts: query.cuts + 1 },
        { relation: overPart, columns },
        { filters: [], ordered: false },
      );
      for (const parts of spools) parts[part].discard();
    }
  }
  return streamOf(columns, batches());
}

/** Opens an operator in memory and, if it throws `Overflow`, starts it over on partitions. */
export async function openSpilling<R extends Partitionable>(
  query: Query,
  relation: R,
  demand: Demand,
  open: (query: Query, relation: R, demand: Demand, maySpill: boolean) => Promise<Stream>,
): Promise<Stream> {
  const [keys] = partitionKeys(relation);
  const keepsOrder = relation.kind === 'join' && relation.keepsOrder;
  const maySpill = keys.length > 0 && !keys.some(isVolatile) && !keepsOrder && query.cuts < MOST_CUTS;
  const attempt = subpipeline(query);
  try {
    return await open(attempt, relation, demand, maySpill);
  } catch (error) {
    if (!(error instanceof Overflow)) throw error;
    attempt.arena.release();
    return openPartitioned(query, relation, demand);
  }
}
