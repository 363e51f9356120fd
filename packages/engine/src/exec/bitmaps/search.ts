/** Runs the searches that the planner chose, each within its budget. */
import type { Index } from '../../catalog/table.ts';
import { required } from '../../errors.ts';
import { type IndexFilter, type KeyPart, keyColumnOf, type Search } from '../../plan/access.ts';
import type { Expression } from '../../plan/expression.ts';
import type { Scan } from '../../plan/relation.ts';
import { listedValues, membersOf, type ValueSet } from '../../plan/value-set.ts';
import {
  Allowance,
  findEntries,
  type KeyCondition,
  keyRanges,
  type RowSet,
  SEARCH_COST,
  type TableBitmaps,
  type TableIndex,
  windowSizeFor,
} from '../../storage/bitmap/index.ts';
import { GROUP_ROWS } from '../../storage/cluster/table-source.ts';
import type { Value } from '../../types/value.ts';
import { readValue } from '../../vector/values.ts';
import type { RowField } from '../kernels/layout.ts';
import type { JoinFilter, Query } from '../stream.ts';
import type { KeySet } from '../tables/key-set.ts';

/** How many uncached pages a search may read: some, and about what a scan of one column would. */
const BASE_READS = 64;
const READS_PER_GROUP = 8;

/** The rows that one `IndexFilter` found, deleted ones among them, and what need not be tested on them. */
export interface Found {
  readonly rows: RowSet;
  readonly answers: readonly Expression[];
  readonly joins: readonly JoinFilter[];
}

export class IndexReader {
  readonly bitmaps: TableBitmaps;
  readonly windowSize: number;

  constructor(
    private readonly query: Query,
    private readonly scan: Scan,
    private readonly joins: readonly JoinFilter[] = [],
  ) {
    this.bitmaps = query.openBitmaps(scan.table);
    this.windowSize = windowSizeFor(query.arena, this.bitmaps.rowCount);
  }

  index(index: Index): TableIndex {
    return this.bitmaps.indexes[this.scan.table.indexes.indexOf(index)];
  }

  /** An entry is decoded for every window from its own on, which on average is half of the others. */
  allowance(budget: number): Allowance {
    const { rowCount } = this.bitmaps;
    const passes = (1 + Math.max(1, Math.ceil(rowCount / this.windowSize))) / 2;
    return new Allowance(budget / passes, BASE_READS + READS_PER_GROUP * Math.ceil(rowCount / GROUP_ROWS));
  }

  /** Leaves out the searches that cost too much. */
  async find(): Promise<Found[]> {
    const found: Found[] = [];
    for (const filter of this.scan.indexFilters ?? []) {
      const result = await this.run(filter);
      if (result) found.push(result);
    }
    return found;
  }

  private async run({ search, answers, budget }: IndexFilter): Promise<Found | undefined> {
    const joins: JoinFilter[] = [];
    const rows = await this.rowsOf(search, this.allowance(budget), joins);
    return rows && { rows, answers, joins };
  }

  private async rowsOf(search: Search, allowance: Allowance, used: JoinFilter[]): Promise<RowSet | undefined> {
    const { pages, rowCount } = this.bitmaps;
    if (search.kind === 'lookup') {
      const { columns, root } = this.index(search.index);
      const conditions = await this.keyConditions(search.parts, allowance, used);
      const slices = conditions && (await findEntries(pages, root, keyRanges(columns, conditions), allowance));
      return slices && { kind: 'entries', slices };
    }
    const sets: RowSet[] = [];
    for (const input of search.kind === 'complement' ? [search.input] : search.inputs) {
      const rows = await this.rowsOf(input, allowance, used);
      if (!rows) return undefined;
      sets.push(rows);
    }
    return search.kind === 'complement'
      ? { kind: 'minus', sets: [{ kind: 'below', end: rowCount }, ...sets] }
      : { kind: search.kind, sets };
  }

  /** Every combination of the parts' values. */
  private async keyConditions(
    parts: readonly KeyPart[],
    allowance: Allowance,
    used: JoinFilter[],
  ): Promise<KeyCondition[] | undefined> {
    let conditions: KeyCondition[] = [{ equal: [] }];
    for (const part of parts) {
      const values = part.kind === 'values' ? part.values : await this.joinKeys(part.column.id, allowance, used);
      if (!values || !allowance.covers(conditions.length * values.ranges.length * SEARCH_COST.range)) return undefined;
      conditions = conditions.flatMap(({ equal }) => extend(equal, values));
    }
    return conditions;
  }

  /** The keys of the smallest join on a column, if any has reached this scan. */
  private async joinKeys(columnId: number, allowance: Allowance, used: JoinFilter[]): Promise<ValueSet | undefined> {
    const [smallest] = this.joins
      .filter(({ key }) => keyColumnOf(key)?.id === columnId)
      .sort((a, b) => a.keys.size - b.keys.size);
    if (!smallest || !allowance.covers(readingCost(smallest.keys))) return undefined;
    used.push(smallest);
    return listedValues(smallest.key.type, await readKeys(this.query, smallest.keys));
  }
}

function extend(equal: readonly Value[], values: ValueSet): KeyCondition[] {
  const members = membersOf(values);
  if (members) return members.map((member) => ({ equal: [...equal, member] }));
  return [
    ...values.ranges.map((range) => ({ equal, range })),
    ...(values.hasNull ? [{ equal: [...equal, null] }] : []),
  ];
}

/** Reading a stored key in JavaScript and sorting it, in nanoseconds. */
const KEY_COST = 300;

function readingCost({ rows, size }: KeySet): number {
  return rows.store.count * KEY_COST + size * SEARCH_COST.range;
}

/** The values of a set's one key that can match, with repeats. */
async function readKeys(query: Query, { rows, word }: KeySet): Promise<Value[]> {
  const [{ column, nullsEqual }] = word.keys;
  const { heap } = query.arena;
  const { format, offset, nullOffset } = rows.layout.get((word.isExact ? word.column : column).id) as RowField;
  const { source, batches } = rows.store.stream(query, rows.layout);
  const values: Value[] = [];
  for await (const count of batches) {
    const first = required(source.positions, 'positions of stored rows').value / 4;
    for (const row of heap.words.subarray(first, first + count)) {
      const value = readValue(heap, { format, values: row + offset, nulls: row + nullOffset }, 0);
      if (value !== null || nullsEqual) values.push(value);
    }
  }
  return values;
}
