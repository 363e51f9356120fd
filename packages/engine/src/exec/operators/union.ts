import { reference } from '../../plan/expression.ts';
import type { Union } from '../../plan/relation.ts';
import type { Demand, Query, Stream } from '../stream.ts';
import { interleave } from './interleave.ts';
import { plainBatches, streamOf } from './plain-batches.ts';
import { filtersBelow } from './project.ts';

/** Each running branch holds its hash tables, so only this many run at once. */
const PARALLEL_BRANCHES = 4;

/** UNION ALL. Where order cannot be seen, a branch that waits for its pages holds up none of the others. */
export function openUnion(query: Query, union: Union, demand: Demand): Stream {
  const isWanted = (_: unknown, index: number): boolean => demand.columns.has(union.columns[index].id);
  const inputs = union.branches.map(({ relation, columns }) => {
    const projections = union.columns.map((column, index) => ({ column, expression: reference(columns[index]) }));
    const filters = filtersBelow(projections, demand.filters);
    return plainBatches(query, { relation, columns: columns.filter(isWanted) }, { filters, ordered: demand.ordered });
  });
  return streamOf(union.columns.filter(isWanted), interleave(inputs, demand.ordered ? 1 : PARALLEL_BRANCHES));
}
