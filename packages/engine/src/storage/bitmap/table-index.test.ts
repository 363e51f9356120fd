import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { faults, TestDatabase } from '../../../test/storage/test-database.ts';
import { Arena } from '../../memory/arena.ts';
import { Runtime } from '../../memory/runtime.ts';
import { BIGINT, BLOB, BOOLEAN, DOUBLE, decimal, INTEGER, INTERVAL, VARCHAR } from '../../types/type.ts';
import { batchOf } from '../../vector/values.ts';
import { treePages } from '../btree/btree.ts';
import { compareKeys } from '../btree/entries.ts';
import { deleteRows, emptyTable, TableStorage, tablePages } from '../cluster/index.ts';
import { checkPages } from '../pages/audit.ts';
import { openMemoryStore } from '../pages/open.ts';
import {
  Allowance,
  checkIndex,
  findEntries,
  indexRows,
  isDecodable,
  keyRanges,
  RowWindow,
  windowSizeFor,
} from './index.ts';
import { decodeKey, encodeKey } from './key.ts';

const runtime = new Runtime(2 ** 28);
const day = 86_400_000_000n;
const sign = (a, b) => (a < b ? -1 : a > b ? 1 : 0);
const byBytes = (a, b) => Buffer.compare(Buffer.from(a), Buffer.from(b));
const length = ({ months, days, micros }) => BigInt(30 * months + days) * day + micros;
const few = fc.integer({ min: -2, max: 2 });

/** Each type with values that often repeat, and SQL's order of them. */
const domains = [
  { type: BOOLEAN, value: fc.boolean(), compare: sign },
  { type: INTEGER, value: few, compare: sign },
  { type: INTEGER, value: fc.oneof(fc.integer(), fc.integer({ min: -257, max: 257 })), compare: sign },
  { type: BIGINT, value: fc.oneof(fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n), few.map(BigInt)), compare: sign },
  {
    type: decimal(38, 2),
    value: fc.oneof(fc.bigInt(1n - 10n ** 38n, 10n ** 38n - 1n), few.map(BigInt)),
    compare: sign,
  },
  {
    type: DOUBLE,
    value: fc.oneof(fc.double(), fc.constantFrom(0, -0, NaN, Infinity, -Infinity)),
    compare: (a, b) => sign(Number.isNaN(a), Number.isNaN(b)) || sign(a, b),
  },
  {
    type: VARCHAR,
    value: fc.string({ unit: fc.constantFrom('\0', 'a', '\uffff', '😀'), maxLength: 3 }),
    compare: byBytes,
  },
  {
    type: BLOB,
    value: fc.array(fc.constantFrom(0, 1, 255), { maxLength: 3 }).map((a) => Uint8Array.from(a)),
    compare: byBytes,
  },
  {
    type: INTERVAL,
    value: fc.record({ months: few, days: fc.constantFrom(0, 1, -30), micros: fc.constantFrom(0n, -1n, day, -day) }),
    compare: (a, b) => sign(length(a), length(b)),
  },
];

const anyColumns = fc
  .array(fc.tuple(fc.constantFrom(...domains), fc.boolean()), { minLength: 1, maxLength: 2 })
  .map((picks) => picks.map(([domain, descending], columnId) => ({ ...domain, descending, columnId })));
const rowOf = (columns) => fc.tuple(...columns.map(({ value }) => fc.option(value)));
const order = (column, a, b) => (a === null || b === null ? sign(a === null, b === null) : column.compare(a, b));
const sameKey = (columns, a, b) => a.every((value, at) => order(columns[at], value, b[at]) === 0);

/** A table with one index on all its columns. */
class Fixture {
  constructor(pages, columns, unique) {
    this.pages = pages;
    this.tables = new TableStorage(runtime);
    this.state = emptyTable(columns.map(({ columnId, type }) => ({ id: columnId, type })));
    this.index = { columns, unique, root: 0 };
  }

  async withBatch(rows, use) {
    const arena = new Arena(runtime);
    const types = this.index.columns.map(({ type }) => type);
    return use(batchOf(arena, types, rows)).finally(() => arena.release());
  }

  async withTable(use) {
    const source = await this.tables.open(this.pages, this.state);
    return use({ heap: runtime.heap, source, deletions: this.state.deletions }).finally(() => source.close());
  }

  async append(rows) {
    const writer = this.tables.writer(this.pages, this.state);
    try {
      await this.withBatch(rows, (batch) => writer.append(batch));
      this.state = await writer.finish();
    } finally {
      writer.release();
    }
  }

  async insert(rows, errorMax = Infinity) {
    const fromRow = this.state.rowCount;
    await this.append(rows);
    const { root, rejected } = await this.withTable((table) =>
      indexRows(this.pages, table, this.index, fromRow, errorMax),
    );
    this.index = { ...this.index, root };
    await this.delete(rejected);
    return rejected;
  }

  async delete(rowIds) {
    this.state = await deleteRows(this.pages, this.state, rowIds);
  }

  async find(conditions) {
    const entriesOf = async (root, ranges) => ({
      kind: 'entries',
      slices: await findEntries(this.pages, root, ranges, new Allowance(Infinity, Infinity)),
    });
    const { index, state } = this;
    const sets = [
      await entriesOf(index.root, keyRanges(index.columns, conditions)),
      await entriesOf(state.deletions, [{}]),
    ];
    const arena = new Arena(runtime);
    const window = new RowWindow(arena, windowSizeFor(arena, state.rowCount));
    window.load({ kind: 'minus', sets }, 0);
    const { address, count } = window.list(0, state.rowCount, 0, arena.allocate(12 * window.size));
    const rows = [...arena.heap.words.subarray(address / 4, address / 4 + count)];
    arena.release();
    return rows;
  }

  check() {
    return this.withTable((table) => checkIndex(this.pages, table, this.index));
  }
}

const fixture = async (columns, unique) => new Fixture(await (await openMemoryStore()).begin(), columns, unique);
const ascendingColumns = (...types) => types.map((type, columnId) => ({ columnId, type, descending: false }));

test('keys order as their values do', () => {
  const pairs = anyColumns.chain((columns) => fc.tuple(fc.constant(columns), rowOf(columns), rowOf(columns)));
  const property = fc.property(pairs, ([columns, a, b]) => {
    const orders = columns.map((column, at) =>
      column.descending ? order(column, b[at], a[at]) : order(column, a[at], b[at]),
    );
    expect(Math.sign(compareKeys(encodeKey(columns, a), encodeKey(columns, b)))).toBe(orders.find(Boolean) ?? 0);
  });
  fc.assert(property, { seed: 7, numRuns: 3000 });
});

test('a key gives back its values', () => {
  const decodable = anyColumns.map((columns) => columns.filter(({ type }) => isDecodable(type)));
  const rows = decodable.chain((columns) => fc.tuple(fc.constant(columns), rowOf(columns)));
  const property = fc.property(rows, ([columns, values]) => {
    const key = encodeKey(columns, values);
    expect(decodeKey(columns, key)).toEqual({ values, length: key.length });
  });
  fc.assert(property, { seed: 9, numRuns: 1000 });
});

test('inserts, deletes, uniqueness and lookups agree with a list of rows', async () => {
  const cases = anyColumns.chain((columns) =>
    fc.record({
      columns: fc.constant(columns),
      unique: fc.boolean(),
      steps: fc.array(fc.tuple(fc.array(rowOf(columns), { minLength: 1, maxLength: 60, size: 'max' }), fc.nat(3)), {
        minLength: 1,
        maxLength: 4,
      }),
      probes: fc.array(fc.tuple(rowOf(columns), rowOf(columns), fc.nat(columns.length), fc.boolean(), fc.boolean())),
    }),
  );
  const property = fc.asyncProperty(cases, async ({ columns, unique, steps, probes }) => {
    const table = await fixture(columns, unique);
    const live = new Map();
    for (const [rows, thinning] of steps) {
      const first = table.state.rowCount;
      const holders = rows.map((row, at) => {
        const holder = unique && !row.includes(null) && [...live].find(([, other]) => sameKey(columns, row, other));
        if (!holder) live.set(first + at, row);
        return holder ? holder[0] : -1;
      });
      expect(await table.insert(rows)).toEqual(holders.flatMap((holder, at) => (holder < 0 ? [] : first + at)));
      const doomed = [...live.keys()].filter((rowId) => rowId % 4 < thinning);
      for (const rowId of doomed) live.delete(rowId);
      await table.delete(doomed);
    }
    expect(await table.check()).toEqual([]);

    for (const [low, high, depth, lowInclusive, highInclusive] of probes) {
      const limit = (row, inclusive) => (row[depth] === null ? undefined : { value: row[depth], inclusive });
      const passes = (row, bound, side) =>
        !bound || side * order(columns[depth], row[depth], bound.value) > (bound.inclusive ? -1 : 0);
      const equal = low.slice(0, depth);
      const range = depth < columns.length && { lower: limit(low, lowInclusive), upper: limit(high, highInclusive) };
      const inRange = (row) => row[depth] !== null && passes(row, range.lower, 1) && passes(row, range.upper, -1);
      const matches = (row) =>
        (sameKey(columns, equal, row) && (!range || inRange(row))) || sameKey(columns, high, row);
      const expected = [...live].flatMap(([rowId, row]) => (matches(row) ? rowId : []));
      expect(await table.find([{ equal, range: range || undefined }, { equal: high }])).toEqual(expected);
    }
  });
  await fc.assert(property, { seed: 8, numRuns: 150 });
});

test('an index spans row groups, on dictionary codes and on scattered numbers', async () => {
  const cities = ['Oslo', 'Lima', null, 'Pune', 'Kyiv'];
  const rows = Array.from({ length: 150_000 }, (_, row) => [cities[row % 5], (row % 7) - 3]);
  const coded = await fixture(ascendingColumns(VARCHAR, INTEGER), false);
  await coded.insert(rows.slice(0, 70_001));
  await coded.insert(rows.slice(70_001));
  const expected = rows.filter(([city, number]) => city === null && number > 0).length;
  const positive = { lower: { value: 0, inclusive: false } };
  expect(await coded.find([{ equal: [null], range: positive }])).toHaveLength(expected);
  expect(await coded.check()).toEqual([]);

  const scattered = await fixture(ascendingColumns(INTEGER), true);
  const keyOf = (row) => [Math.imul(row, 0x9e3779b1)];
  expect(await scattered.insert(Array.from({ length: 70_000 }, (_, row) => keyOf(row)))).toEqual([]);
  expect(await scattered.insert([keyOf(70_000), keyOf(66_000)])).toEqual([70_001]);
  expect(await scattered.find([{ equal: keyOf(66_000) }, { equal: keyOf(3) }])).toEqual([3, 66_000]);
});

test('work stops at the first rejected row beyond the budget', async () => {
  const rows = [[1], [1], [1], [1], [1]];
  for (const [errorMax, count] of [
    [0, 1],
    [2, 3],
    [4, 4],
  ]) {
    expect(await (await fixture(ascendingColumns(INTEGER), true)).insert(rows, errorMax)).toHaveLength(count);
  }
});

test('the integrity check finds missing rows, strays and duplicates', async () => {
  const table = await fixture(ascendingColumns(INTEGER), false);
  await table.insert([[1], [2], [2]]);
  const shorter = table.state;
  await table.insert([[3]]);
  await table.append([[4], [1]]);
  table.index = { ...table.index, unique: true };
  expect(await table.check()).toEqual([
    'Rows missing from the index: 2, from row 4',
    'Rows with the key of an earlier row: 2, from row 2',
  ]);
  table.state = shorter;
  table.index = { ...table.index, unique: false };
  expect(await table.check()).toEqual(['Rows listed under a key that they do not have: 1']);
});

describe.each(faults)('%s at every storage call of an indexed load', (fault) => {
  const rowsFrom = (first) => Array.from({ length: 1500 }, (_, row) => [Math.imul(first + row, 0x9e3779b1)]);

  async function reopen(pages) {
    const table = new Fixture(pages, ascendingColumns(INTEGER), true);
    const { catalog } = table.pages;
    if (catalog === 0) return table;
    const { state, root } = JSON.parse(Buffer.from((await table.pages.read([catalog]))[0]).toString());
    return Object.assign(table, { state, index: { ...table.index, root } });
  }

  async function load(store, first) {
    const pages = await store.begin();
    try {
      const table = await reopen(pages);
      await table.insert(rowsFrom(first));
      if (pages.catalog !== 0) pages.free(pages.catalog);
      pages.catalog = pages.write(
        new TextEncoder().encode(JSON.stringify({ state: table.state, root: table.index.root })),
      );
      await pages.commit();
    } finally {
      await pages.rollback();
    }
  }

  test('leaves the old or the new state, and no leak', async () => {
    for (let skipped = 0; ; skipped++) {
      const database = new TestDatabase();
      const [faulty, { store }] = [await database.open(), await database.open()];
      await load(store, 0);
      const start = faulty.calls;
      faulty.inject(fault, skipped);
      const error = await load(faulty.store, 1500).catch((thrown) => thrown);
      if (faulty.calls - start <= skipped) return expect(skipped).toBeGreaterThan(5);

      const table = await reopen(await store.begin());
      const { pages, state, index } = table;
      const allowed = error ? (/may or may not/.test(error.message) ? [1500, 3000] : [1500]) : [3000];
      expect(['53100', '58030', undefined]).toContain(error?.code);
      expect(allowed).toContain(state.rowCount);
      expect(await table.check()).toEqual([]);
      const reached = [pages.catalog, ...(await tablePages(pages, state)), ...(await treePages(pages, index.root))];
      expect(await checkPages(pages, reached)).toEqual([]);
    }
  });
});
