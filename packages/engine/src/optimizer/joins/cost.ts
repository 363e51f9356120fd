/** What the executor's work costs, in nanoseconds. */
import { type Expression, operandsOf } from '../../plan/expression.ts';
import { findColumn } from '../../plan/immutable.ts';
import type { Relation } from '../../plan/relation.ts';
import { inputsOf, outputColumns, produces, someExpression } from '../../plan/traverse.ts';
import type { Estimator } from '../metadata/estimator.ts';

export const COST = {
  /** Testing a scanned row against a join filter. */
  joinFilter: 1,
  build: 10,
  probe: 4,
  /** Passing on a row that a join has made. */
  output: 3,
  /** Testing one pair of rows in a join without keys. */
  pair: 2,
  group: 3,
  newGroup: 20,
  /** One comparison in a sort. */
  compare: 4,
  number: 1,
  text: 5,
  /** Hashing and comparing a text. */
  textKey: 20,
};

/** The rows of a hash table that fit the processor's cache. Access to a larger one costs up to `MISS_FACTOR` more. */
const CACHED_ROWS = 100_000;
const MISS_FACTOR = 3;
const DICTIONARY_ENTRIES = 30_000;

export function missFactor(tableRows: number): number {
  return Math.min(MISS_FACTOR, 1 + tableRows / CACHED_ROWS / MISS_FACTOR);
}

/** The cost of moving one row of these values. */
export function widthOf(values: readonly Pick<Expression, 'type'>[]): number {
  return values.reduce((width, { type }) => width + (type.kind === 'varchar' ? COST.text : COST.number), 0);
}

export function sortCost(rows: number, limit = rows): number {
  return rows * COST.compare * Math.log2(2 + (limit < rows ? 0 : rows));
}

export function groupingCost(rows: number, groups: number, keys: readonly Expression[]): number {
  // With few groups, text keys are dictionary codes.
  const texts = groups > DICTIONARY_ENTRIES ? keys.filter(({ type }) => type.kind === 'varchar').length : 0;
  const width = keys.length * COST.number + texts * COST.textKey;
  return rows * (COST.group + width) * missFactor(groups) + groups * (COST.newGroup + width);
}

/** The cost of whole relations, leaving out the first pass over each table, which no plan can avoid. */
export class CostModel {
  private readonly known = new Map<Relation, number>();

  constructor(readonly estimator: Estimator) {}

  /** Notes the cost of a tree of joins, which the memo knows better since it follows the join filters. */
  record(relation: Relation, cost: number): void {
    this.known.set(relation, cost);
  }

  cost(node: Relation): number {
    const known = this.known.get(node);
    if (known !== undefined) return known;
    const rows = this.estimator.rows(node);
    const isScan = node.kind === 'scan' || (node.kind === 'filter' && node.input.kind === 'scan');
    if (isScan) return rows * COST.number * outputColumns(node).length;
    const cost = inputsOf(node).reduce((sum, input) => sum + this.cost(input), this.ownCost(node, rows));
    this.record(node, cost);
    return cost;
  }

  private ownCost(node: Relation, rows: number): number {
    switch (node.kind) {
      case 'aggregate':
        return groupingCost(
          this.estimator.rows(node.input),
          rows,
          node.keys.map(({ expression }) => expression),
        );
      case 'sort':
        return sortCost(this.estimator.rows(node.input), node.limit);
      case 'window':
        return sortCost(rows);
      default:
        return rows * COST.number;
    }
  }
}

/** Whether a join filter on this key can sink into a scan of the relation, and so save the work above that scan. */
export function reachesScan(node: Relation, key: Expression): boolean {
  if (key.kind !== 'column') {
    const varying = operandsOf(key).filter((operand) => someExpression(operand, ({ kind }) => kind === 'column'));
    return varying.length === 1 && reachesScan(node, varying[0]);
  }
  switch (node.kind) {
    case 'scan':
    case 'read':
      return true;
    case 'project':
    case 'aggregate': {
      const projections = node.kind === 'project' ? node.projections : node.keys;
      const below = findColumn(projections, key.column.id);
      return below !== undefined && reachesScan(node.input, below.expression);
    }
    case 'filter':
      return reachesScan(node.input, key);
    case 'join':
      return (
        key.column.id !== node.mark?.id &&
        reachesScan(produces(node.right, key.column.id) ? node.right : node.left, key)
      );
    default:
      return node.kind === 'union';
  }
}
