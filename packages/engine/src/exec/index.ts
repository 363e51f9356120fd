/** Runs plans. Operators are TypeScript and move batches; every loop over rows is a generated kernel. */
import type { Table } from '../catalog/table.ts';
import { Arena } from '../memory/arena.ts';
import type { Runtime } from '../memory/runtime.ts';
import type { Column } from '../plan/expression.ts';
import type { Relation } from '../plan/relation.ts';
import { conjuncts } from '../plan/traverse.ts';
import type { TableBitmaps } from '../storage/bitmap/index.ts';
import type { TableSource } from '../storage/cluster/table-source.ts';
import type { TemporaryPages } from '../storage/pages/store.ts';
import type { Batch } from '../vector/vector.ts';
import { openBitmapCount } from './bitmaps/count.ts';
import { openTableScan } from './bitmaps/scan.ts';
import { openAggregate } from './operators/aggregate.ts';
import { openFilter } from './operators/filter.ts';
import { openJoin } from './operators/join.ts';
import { openLimit } from './operators/limit.ts';
import { plainBatches } from './operators/plain-batches.ts';
import { openProject } from './operators/project.ts';
import { openRecursion } from './operators/recursion.ts';
import { openSeries } from './operators/series.ts';
import { openRead, openWith } from './operators/shared.ts';
import { openSort } from './operators/sort.ts';
import { openUnion } from './operators/union.ts';
import { openValues } from './operators/values.ts';
import { openWindow } from './operators/window.ts';
import { measured } from './profile.ts';
import { Scheduler } from './scheduler.ts';
import { openSpilling } from './spill/partitions.ts';
import type { Demand, Profile, Query, Stream } from './stream.ts';

export interface ExecutionContext {
  readonly runtime: Runtime;
  /** The executor closes what it opens. */
  openTable(table: Table): Promise<TableSource>;
  openBitmaps(table: Table): TableBitmaps;
  /** Called if the query spills. The executor disposes of the pages. */
  temporary(): TemporaryPages;
  /** When it aborts, the query throws its reason. */
  readonly signal: AbortSignal;
}

async function openOperator(query: Query, relation: Relation, demand: Demand): Promise<Stream> {
  switch (relation.kind) {
    case 'scan':
      return openTableScan(query, relation, demand);
    case 'filter':
      return relation.input.kind === 'scan'
        ? openTableScan(query, relation.input, demand, conjuncts(relation.condition))
        : openFilter(query, relation, demand);
    case 'values':
      return openValues(query, relation, demand);
    case 'series':
      return openSeries(query, relation, demand);
    case 'project':
      return openProject(query, relation, demand);
    case 'join':
      return openSpilling(query, relation, demand, openJoin);
    case 'aggregate':
      return (
        (relation.indexCount && (await openBitmapCount(query, relation, demand))) ??
        openSpilling(query, relation, demand, openAggregate)
      );
    case 'window':
      return openSpilling(query, relation, demand, openWindow);
    case 'sort':
      return openSort(query, relation, demand);
    case 'limit':
      return openLimit(query, relation, demand);
    case 'union':
      return openUnion(query, relation, demand);
    case 'with':
      return openWith(query, relation, demand);
    case 'recursion':
      return openRecursion(query, relation);
    case 'read':
      return openRead(query, relation, demand);
  }
}

/**
 * Runs an optimized plan. Each batch holds `columns` in plain, nullable vectors, and is valid until the next is asked
 * for. Ending the iteration frees all that the query held. A `profile` is filled for EXPLAIN ANALYZE.
 */
export async function* execute(
  plan: Relation,
  columns: readonly Column[],
  context: ExecutionContext,
  profile?: Profile,
): AsyncGenerator<Batch> {
  const lasting = new Arena(context.runtime);
  const sources = new Map<Table, Promise<TableSource>>();
  async function openUntilEnd(table: Table): Promise<TableSource> {
    const source = await context.openTable(table);
    lasting.defer(() => source.close());
    return source;
  }
  let temporary: TemporaryPages | undefined;
  const query: Query = {
    arena: lasting,
    lasting,
    scheduler: new Scheduler(context.signal),
    profile,
    shared: new Map(),
    cuts: 0,
    temporary() {
      temporary ??= context.temporary();
      return temporary;
    },
    openTable(table) {
      const source = sources.get(table) ?? openUntilEnd(table);
      sources.set(table, source);
      return source;
    },
    openBitmaps: context.openBitmaps,
    async open(relation, demand) {
      await this.scheduler.due();
      const start = () => openOperator(this, relation, demand);
      return profile ? measured(profile, relation, start) : start();
    },
  };
  try {
    yield* plainBatches(query, { relation: plan, columns }, { filters: [], ordered: true });
  } finally {
    lasting.release();
    await temporary?.dispose();
  }
}
