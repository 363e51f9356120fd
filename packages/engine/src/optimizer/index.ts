/** From the binder's plan to the executor's: subqueries become joins, rules simplify, and costs decide the rest. */
import type { Column, Expression } from '../plan/expression.ts';
import type { Relation } from '../plan/relation.ts';
import { ACCESS_CHOICES, chooseAccessPaths } from './access/index.ts';
import { decorrelate } from './decorrelate/subqueries.ts';
import { Estimator } from './metadata/estimator.ts';
import { CHOICES, Planner } from './planner.ts';
import { Rewriter, RuleSet } from './rewriter.ts';
import type { Pass, Rule } from './rule.ts';
import { countFromCatalog } from './rules/count-from-catalog.ts';
import { deriveTableFilters } from './rules/derive-table-filters.ts';
import { disjunctionsToJoins } from './rules/disjunctions-to-joins.ts';
import { equalitiesToIn } from './rules/equalities-to-in.ts';
import { factorDisjunctions } from './rules/factor-disjunctions.ts';
import { filterDefinitions } from './rules/filter-definitions.ts';
import { filterValues } from './rules/filter-values.ts';
import { foldConstants } from './rules/fold-constants.ts';
import { inlineDefinitions } from './rules/inline-definitions.ts';
import { isolateScalars } from './rules/isolate-scalars.ts';
import { liftProjects } from './rules/lift-projects.ts';
import { marksToSemiJoins } from './rules/marks-to-semi-joins.ts';
import { mergeFilters } from './rules/merge-filters.ts';
import { mergeProjects } from './rules/merge-projects.ts';
import { propagateEmpty } from './rules/propagate-empty.ts';
import { pruneColumns } from './rules/prune-columns.ts';
import { pushFilters } from './rules/push-filters.ts';
import { pushJoinFilters } from './rules/push-join-filters.ts';
import { pushLimits } from './rules/push-limits.ts';
import { reduceOuterJoins } from './rules/reduce-outer-joins.ts';
import { removeAggregates } from './rules/remove-aggregates.ts';
import { removeNullTests } from './rules/remove-null-tests.ts';
import { simplifyBooleans } from './rules/simplify-booleans.ts';
import { simplifyConditions } from './rules/simplify-conditions.ts';
import { simplifyExistence } from './rules/simplify-existence.ts';
import { sortBeforeAggregate } from './rules/sort-before-aggregate.ts';
import { splitDistinct } from './rules/split-distinct.ts';
import { transitiveFilters } from './rules/transitive-filters.ts';
import { unwrapCasts } from './rules/unwrap-casts.ts';

export { explain } from './explain.ts';

const EXPRESSION_RULES: readonly Rule<Expression>[] = [
  foldConstants,
  simplifyBooleans,
  unwrapCasts,
  factorDisjunctions,
  equalitiesToIn,
];

const RELATION_RULES: readonly Rule<Relation>[] = [
  propagateEmpty,
  simplifyConditions,
  removeNullTests,
  mergeFilters,
  filterValues,
  marksToSemiJoins,
  reduceOuterJoins,
  pushFilters,
  pushJoinFilters,
  isolateScalars,
  simplifyExistence,
  mergeProjects,
  liftProjects,
  removeAggregates,
  sortBeforeAggregate,
  countFromCatalog,
  pushLimits,
  inlineDefinitions,
];

const PASSES: readonly Pass[] = [
  pruneColumns,
  disjunctionsToJoins,
  deriveTableFilters,
  transitiveFilters,
  filterDefinitions,
  pruneColumns,
  splitDistinct,
];

const expressionRules = new RuleSet(EXPRESSION_RULES);
const relationRules = new RuleSet(RELATION_RULES);

/** All that can be switched off. Decorrelation cannot, since the executor runs no subqueries. */
export const ruleNames: readonly string[] = [
  ...new Set([...EXPRESSION_RULES, ...RELATION_RULES, ...PASSES].map(({ name }) => name)),
  ...CHOICES,
  ...ACCESS_CHOICES,
];

export interface OptimizerOptions {
  readonly disabledRules?: ReadonlySet<string>;
}

/**
 * Gives a plan with the same rows in `requiredColumns`; it may have other columns too. It relies on the statistics of
 * the tables and on the values of stable functions, so it is good for one statement only.
 */
export function optimize(plan: Relation, requiredColumns: readonly Column[], options: OptimizerOptions = {}): Relation {
  const disabled = options.disabledRules ?? new Set();
  const normalize = new Rewriter(relationRules.without(disabled), expressionRules.without(disabled)).relation;
  const context = { normalize, requiredColumns };
  const rewritten = PASSES.reduce(
    (current, pass) => normalize(disabled.has(pass.name) ? current : pass.apply(current, context)),
    decorrelate(plan),
  );
  return chooseAccessPaths(new Planner(rewritten, disabled).plan(rewritten), disabled);
}

export function estimateRows(plan: Relation): number {
  return new Estimator(plan).rows(plan);
}
