import type { Query } from '@caraway/sql';
import type { Directory } from '../catalog/directory.ts';
import type { Column, Literal } from '../plan/expression.ts';
import type { Relation } from '../plan/relation.ts';
import type { Settings } from './settings.ts';

export interface QueryPlan {
  /** Optimized. */
  readonly relation: Relation;
  readonly columns: readonly (Column & { readonly nullable: boolean })[];
  /** The keys of the tables and views that it reads. */
  readonly reads: readonly string[];
}

/** All that a plan depends on besides its text. It takes statistics as facts, so any commit makes it stale. */
export interface PlanInputs {
  readonly directory: Directory;
  readonly settings: Settings;
  readonly parameters: readonly Literal[];
}

/** The last plan of each query. The parser gives one tree for one text while it caches it, which bounds this too. */
export class PlanCache {
  private readonly byDirectory = new WeakMap<
    Directory,
    WeakMap<Query, { inputs: Omit<PlanInputs, 'directory'>; plan: QueryPlan }>
  >();

  get(query: Query, { directory, settings, parameters }: PlanInputs): QueryPlan | undefined {
    const entry = this.byDirectory.get(directory)?.get(query);
    return entry?.inputs.settings === settings && sameLiterals(entry.inputs.parameters, parameters)
      ? entry.plan
      : undefined;
  }

  set(query: Query, { directory, ...inputs }: PlanInputs, plan: QueryPlan): void {
    const plans = this.byDirectory.get(directory) ?? new WeakMap();
    this.byDirectory.set(directory, plans.set(query, { inputs, plan }));
  }
}

/** A blob can be changed in place by whoever passed it, so it is never the same. */
function sameLiterals(left: readonly Literal[], right: readonly Literal[]): boolean {
  return (
    left.length === right.length &&
    left.every(
      ({ type, value }, at) =>
        type.kind === right[at].type.kind && type.kind !== 'blob' && Object.is(value, right[at].value),
    )
  );
}
