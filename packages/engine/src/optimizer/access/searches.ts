/** The searches that the indexes of one table offer for some conditions, and what they would cost. */
import type { Index } from '../../catalog/table.ts';
import type { KeyPart, Search } from '../../plan/access.ts';
import { allOf } from '../../plan/builder.ts';
import type { Column, Expression } from '../../plan/expression.ts';
import { findColumn } from '../../plan/immutable.ts';
import type { Scan } from '../../plan/relation.ts';
import { conjuncts, disjuncts } from '../../plan/traverse.ts';
import { complementOf, intersectionOf, membersOf, type ValueSet } from '../../plan/value-set.ts';
import { SEARCH_COST } from '../../storage/bitmap/index.ts';
import { scanProfile } from '../metadata/profile.ts';
import { selectivity } from '../metadata/selectivity.ts';
import { exposeConnective, type Restriction, restrictionOf } from './restrictions.ts';

/** What some conditions, or a join above, require of one column. */
export interface Constraint {
  /** The id of the column in its table. */
  readonly columnId: number;
  readonly part: KeyPart;
  readonly conditions: readonly Expression[];
  /** Of the table's rows. */
  readonly share: number;
  readonly rangeCount: number;
}

export interface Option {
  readonly search: Search;
  readonly answers: readonly Expression[];
  readonly share: number;
  /** In nanoseconds. */
  readonly cost: number;
}

/** The bytes that a row takes in an entry where rows are far apart. */
const SPARSE_ROW_BYTES = 3;

/** Where statistics say nothing of a range, the index is tried: a search that finds too much is given up early. */
const BLIND_RANGE_SHARE = 0.1;

const product = (factors: readonly number[]): number => factors.reduce((a, b) => a * b, 1);
const sum = (terms: readonly number[]): number => terms.reduce((a, b) => a + b, 0);

function valuesConstraint(
  columnId: number,
  values: ValueSet,
  conditions: readonly Expression[],
  share: number,
): Constraint {
  const rangeCount = values.ranges.length + Number(values.hasNull);
  return { columnId, part: { kind: 'values', values }, conditions, share, rangeCount };
}

export class Searches {
  readonly rows: number;

  constructor(private readonly scan: Scan) {
    this.rows = scan.table.rowCount;
  }

  /** The id in the table of a column of the scan. */
  storedId({ id }: Column): number | undefined {
    const source = findColumn(this.scan.columns, id)?.source;
    return source === 'rowId' ? undefined : source;
  }

  joinConstraint(column: Column, keyCount: number): Constraint[] {
    const columnId = this.storedId(column);
    if (columnId === undefined) return [];
    const share = Math.min(1, keyCount / scanProfile(this.scan, column.id).distinct);
    return [{ columnId, part: { kind: 'join', column }, conditions: [], share, rangeCount: keyCount }];
  }

  /** Gathers conjuncts by their column. The others have several columns, or do not compare with literals. */
  constraints(conditions: readonly Expression[]): { constraints: Constraint[]; others: Expression[] } {
    const byColumn = new Map<number, (Restriction & { condition: Expression })[]>();
    const others: Expression[] = [];
    for (const condition of conditions) {
      const restriction = restrictionOf(condition);
      const columnId = restriction && this.storedId(restriction.column);
      if (!restriction || columnId === undefined) others.push(condition);
      else {
        const known = byColumn.get(columnId) ?? [];
        known.push({ ...restriction, condition });
        byColumn.set(columnId, known);
      }
    }
    const constraints = Array.from(byColumn, ([columnId, parts]) => {
      const own = parts.map(({ condition }) => condition);
      const values = intersectionOf(parts.map((part) => part.values));
      const profile = scanProfile(this.scan, parts[0].column.id);
      const [{ lower, upper } = {}] = values.ranges;
      const isBlind = values.ranges.length === 1 && (lower || upper) && !profile.range && !profile.histogram;
      const share = Math.min(
        selectivity(allOf(own), () => profile),
        isBlind ? BLIND_RANGE_SHARE : 1,
      );
      return valuesConstraint(columnId, values, own, share);
    });
    return { constraints, others };
  }

  /** Searches that serve different columns and conditions, the most selective first. */
  options(constraints: readonly Constraint[], others: readonly Expression[]): Option[] {
    const options = others.flatMap((condition) => this.compound(condition) ?? []);
    for (let left = constraints.toSorted((a, b) => a.share - b.share); ; ) {
      const [best] = this.scan.table.indexes
        .flatMap((index) => prefixes(index, left).map((used) => ({ used, option: this.lookup(index, used) })))
        .sort((a, b) => this.merit(a.option) - this.merit(b.option) || b.used.length - a.used.length);
      if (!best) return options.sort((a, b) => this.merit(a) - this.merit(b));
      options.push(best.option);
      left = left.filter(({ columnId }) => !best.used.some((used) => used.columnId === columnId));
    }
  }

  /** The cost of reading the entries for a share of the rows. */
  entriesCost({ keys }: Index, share: number): number {
    const members = this.rows * share;
    const distinct = product(
      keys.map(({ columnId }) => Math.max(1, this.scan.table.statistics(columnId).distinctCount)),
    );
    const keyCount = Math.min(members, Math.max(1, distinct * share));
    const bytes = Math.min((members - keyCount) * SPARSE_ROW_BYTES, (keyCount * this.rows) / 8);
    return keyCount * SEARCH_COST.entry + bytes * SEARCH_COST.byte + this.rows * SEARCH_COST.windowRow;
  }

  /** Lower is better: the search, and a nanosecond for each row that it leaves. */
  private merit({ cost, share }: Option): number {
    return cost + share * this.rows;
  }

  private lookup(index: Index, used: readonly Constraint[]): Option {
    const share = product(used.map((constraint) => constraint.share));
    const cost = product(used.map(({ rangeCount }) => rangeCount)) * SEARCH_COST.range + this.entriesCost(index, share);
    const answers = used.flatMap(({ conditions }) => conditions);
    const direct: Option = {
      search: { kind: 'lookup', index, parts: used.map(({ part }) => part) },
      answers,
      share,
      cost,
    };
    const [{ columnId, part }] = used;
    if (used.length > 1 || part.kind === 'join' || share <= 0.5) return direct;
    const rest = this.lookup(index, [valuesConstraint(columnId, complementOf(part.values), [], 1 - share)]);
    return rest.cost < cost
      ? { ...direct, search: { kind: 'complement', input: rest.search }, cost: rest.cost }
      : direct;
  }

  /** An OR needs a search for every operand, and an AND for any. */
  private compound(condition: Expression): Option | undefined {
    const exposed = exposeConnective(condition);
    if (exposed.kind !== 'or' && exposed.kind !== 'and') return undefined;
    const operands: Option[] = [];
    for (const operand of disjuncts(exposed)) {
      const option = this.conjunction(operand);
      if (!option) return undefined;
      operands.push(option);
    }
    if (operands.length === 0) return undefined;
    return {
      search: combined('union', operands),
      answers: operands.every(({ answers }) => answers.length > 0) ? [condition] : [],
      share: 1 - product(operands.map(({ share }) => 1 - share)),
      cost: sum(operands.map(({ cost }) => cost)),
    };
  }

  private conjunction(condition: Expression): Option | undefined {
    const parts = conjuncts(exposeConnective(condition));
    const { constraints, others } = this.constraints(parts);
    const options = this.options(constraints, others);
    if (options.length === 0) return undefined;
    return {
      search: combined('intersect', options),
      answers: sum(options.map(({ answers }) => answers.length)) === parts.length ? [condition] : [],
      share: product(options.map(({ share }) => share)),
      cost: sum(options.map(({ cost }) => cost)),
    };
  }
}

function combined(kind: 'union' | 'intersect', options: readonly Option[]): Search {
  return options.length === 1 ? options[0].search : { kind, inputs: options.map(({ search }) => search) };
}

/** The runs of constraints on the first columns of an index. A run ends at a range, after which keys are scattered. */
function prefixes({ keys }: Index, constraints: readonly Constraint[]): Constraint[][] {
  const found: Constraint[][] = [];
  for (const { columnId } of keys) {
    const before = found.at(-1) ?? [];
    const next = constraints.find((constraint) => constraint.columnId === columnId && !before.includes(constraint));
    if (!next) break;
    found.push([...before, next]);
    if (next.part.kind === 'values' && !membersOf(next.part.values)) break;
  }
  return found;
}
