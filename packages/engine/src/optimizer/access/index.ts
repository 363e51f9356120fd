/** Chooses, for each scan of a finished plan, whether and how it uses bitmap indexes. */
import type { Table } from '../../catalog/table.ts';
import { type IndexCount, type IndexFilter, keyColumnOf } from '../../plan/access.ts';
import { filter } from '../../plan/builder.ts';
import type { Expression } from '../../plan/expression.ts';
import type { Aggregate, Relation, Scan } from '../../plan/relation.ts';
import { conjuncts, inputsOf, mapInputs } from '../../plan/traverse.ts';
import { isDecodable, SEARCH_COST } from '../../storage/bitmap/index.ts';
import { GROUP_ROWS } from '../../storage/cluster/table-source.ts';
import { Estimator } from '../metadata/estimator.ts';
import { type Above, aboveInput, NOTHING_ABOVE } from './context.ts';
import { type Constraint, type Option, Searches } from './searches.ts';

export const ACCESS_CHOICES = ['bitmap-scan', 'star-join', 'index-only-scan'] as const;

/** What a scan pays for one row, in nanoseconds, when its pages are cached. */
const ROW_COST = {
  condition: 0.5,
  joinFilter: 1.2,
  group: 2,
  /** Testing a row that a search has found, which is rarely in the processor's cache. */
  recheck: 20,
};
/** About what generating a kernel takes. A search that costs this much more than a scan is still preferred. */
const SLACK = 100_000;
/** With more of the rows than this, a search saves no page and little work. */
const MOST_SHARE = 0.34;
/** A search that keeps more than this is of use only to a count. */
const USELESS_SHARE = 0.9;

/** A scan and the filter over it, which run as one operator. */
interface Reading {
  readonly scan: Scan;
  readonly conditions: readonly Expression[];
}

function asReading(node: Relation): Reading | undefined {
  if (node.kind === 'scan') return { scan: node, conditions: [] };
  const isFiltered = node.kind === 'filter' && node.input.kind === 'scan';
  return isFiltered ? { scan: node.input, conditions: conjuncts(node.condition) } : undefined;
}

function withFilters(node: Relation, { scan }: Reading, indexFilters: readonly IndexFilter[]): Relation {
  if (indexFilters.length === 0) return node;
  return node.kind === 'filter' ? filter({ ...scan, indexFilters }, node.condition) : { ...scan, indexFilters };
}

function hasIndexes(node: Relation): boolean {
  return node.kind === 'scan' ? node.table.indexes.length > 0 : inputsOf(node).some(hasIndexes);
}

/** How many rows a scan reads, given that it skips row groups well on a column whose values ascend. */
function scannedRows(table: Table, constraints: readonly Constraint[]): number {
  const pruning = constraints.filter(({ columnId }) => table.statistics(columnId).order);
  return pruning.reduce(
    (rows, { share, rangeCount }) => Math.min(rows, share * table.rowCount + rangeCount * GROUP_ROWS),
    table.rowCount,
  );
}

export function chooseAccessPaths(plan: Relation, disabled: ReadonlySet<string>): Relation {
  return hasIndexes(plan) ? new AccessPlanner(new Estimator(plan), disabled).plan(plan, NOTHING_ABOVE) : plan;
}

class AccessPlanner {
  constructor(
    private readonly estimator: Estimator,
    private readonly disabled: ReadonlySet<string>,
  ) {}

  plan(node: Relation, above: Above): Relation {
    if (!hasIndexes(node)) return node;
    const reading = asReading(node);
    if (reading) return withFilters(node, reading, this.chooseFilters(reading, above));
    const counted = node.kind === 'aggregate' && this.makes('index-only-scan') && this.planCount(node);
    return counted || mapInputs(node, (input) => this.plan(input, aboveInput(node, input, above, this.estimator)));
  }

  private makes(choice: (typeof ACCESS_CHOICES)[number]): boolean {
    return !this.disabled.has(choice);
  }

  /** Takes the most selective search, and others while they cost less than testing the rows that are left. */
  private chooseFilters({ scan, conditions }: Reading, above: Above): IndexFilter[] {
    const searches = new Searches(scan);
    const { constraints, others } = searches.constraints(conditions);
    const joined = above.joins.flatMap(({ key, count }) => {
      const column = this.makes('star-join') && keyColumnOf(key);
      return column ? searches.joinConstraint(column, count) : [];
    });
    const rows = above.share * scannedRows(scan.table, [...constraints, ...joined]);
    const options = this.makes('bitmap-scan')
      ? searches.options([...constraints, ...joined], others)
      : searches.options(joined, []);
    const chosen: IndexFilter[] = [];
    let share = 1;
    for (const option of options) {
      const test = rows * (followsJoin(option) ? ROW_COST.joinFilter : ROW_COST.condition);
      const budget = SLACK + Math.min(test, share * rows * ROW_COST.recheck);
      if (option.cost > budget || option.share > USELESS_SHARE) continue;
      chosen.push({ search: option.search, answers: option.answers, share: option.share, budget });
      share *= option.share;
    }
    return share <= MOST_SHARE ? chosen : [];
  }

  /** The bitmaps can count if they answer every condition, and group if an index starts with the keys. */
  private planCount(node: Aggregate): Relation | undefined {
    const reading = asReading(node.input);
    const onlyCounts = node.calls.every((call) => call.function.name === 'count' && !call.operands[0] && !call.filter);
    if (!reading || !onlyCounts) return undefined;
    const { scan, conditions } = reading;
    const searches = new Searches(scan);
    const { constraints, others } = searches.constraints(conditions);
    const options = searches.options(constraints, others);
    const rows = scannedRows(scan.table, constraints);
    const budget = SLACK + rows * ROW_COST.condition;
    const isAnswered = options.flatMap(({ answers }) => answers).length === conditions.length;
    if (!isAnswered || options.some(({ cost }) => cost > budget)) return undefined;
    const share = options.reduce((kept, option) => kept * option.share, 1);
    const grouping = this.planGrouping(node, scan, searches, rows * share);
    if (node.keys.length > 0 ? !grouping : options.length === 0) return undefined;
    const filters = options.map(({ search, answers, share }) => ({ search, answers, share, budget }));
    return { ...node, input: withFilters(node.input, reading, filters), indexCount: { grouping } };
  }

  private planGrouping({ keys }: Aggregate, { table }: Scan, searches: Searches, rows: number): IndexCount['grouping'] {
    const columnIds = keys.map(({ expression }) =>
      expression.kind === 'column' && isDecodable(expression.type) ? searches.storedId(expression.column) : undefined,
    );
    const budget = 2 * SLACK + rows * ROW_COST.group;
    for (const index of keys.length > 0 ? table.indexes : []) {
      const leading = index.keys.slice(0, keys.length).map(({ columnId }) => columnId);
      const positions = columnIds.map((columnId) => (columnId === undefined ? -1 : leading.indexOf(columnId)));
      if (positions.includes(-1) || new Set(positions).size < keys.length) continue;
      const groups = leading.reduce((count, id) => count * Math.max(1, table.statistics(id).distinctCount), 1);
      if (groups * SEARCH_COST.group + searches.entriesCost(index, 1) <= budget) return { index, positions, budget };
    }
    return undefined;
  }
}

function followsJoin({ search }: Option): boolean {
  return search.kind === 'lookup' && search.parts.some(({ kind }) => kind === 'join');
}
