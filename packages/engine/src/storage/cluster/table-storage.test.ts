import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { EVERY_TYPE, valuesOf } from '../../../test/arbitrary-values.ts';
import { Arena } from '../../memory/arena.ts';
import { Runtime } from '../../memory/runtime.ts';
import { BIGINT, DOUBLE, INTEGER, VARCHAR } from '../../types/type.ts';
import { batchOf, rowsOf } from '../../vector/values.ts';
import { openMemoryStore } from '../pages/open.ts';
import {
  addColumn,
  columnSizes,
  columnStatistics,
  deleteRows,
  emptyTable,
  fetchRows,
  GROUP_ROWS,
  liveBatches,
  liveRows,
  TableStorage,
  tablePages,
} from './index.ts';

const sharedRuntime = new Runtime(2 ** 28);
const range = (count, make = (index) => index) => Array.from({ length: count }, (_, index) => make(index));

/** One table in a store of its own. Every change is a commit, after which the state goes through JSON. */
class Fixture {
  static async of(types, runtime = sharedRuntime) {
    const state = emptyTable(types.map((type, id) => ({ id, type })));
    return Object.assign(new Fixture(), {
      runtime,
      state,
      store: await openMemoryStore(),
      tables: new TableStorage(runtime),
    });
  }

  async change(work) {
    const pages = await this.store.begin({});
    const arena = new Arena(this.runtime);
    this.state = JSON.parse(JSON.stringify(await work(pages, arena)));
    arena.release();
    await pages.commit();
  }

  write(work) {
    return this.change(async (pages, arena) => {
      const writer = this.tables.writer(pages, this.state);
      try {
        await work(writer, arena);
        return await writer.finish();
      } finally {
        writer.release();
      }
    });
  }

  append(rows) {
    const types = this.state.columns.map(({ type }) => type);
    return this.write(async (writer, arena) => {
      for (let start = 0; start < rows.length; start += 5000) {
        await writer.append(batchOf(arena, types, rows.slice(start, start + 5000)));
        arena.release();
      }
    });
  }

  /** Names the first row that differs, which is quicker than comparing and printing them all. */
  async expectRows(expected) {
    const rows = await this.rows();
    const differs = (row, id) => row[0] !== id || expected[id].some((value, column) => value !== row[column + 1]);
    expect([rows.length, rows.find(differs)]).toEqual([expected.length, undefined]);
  }

  async read(work) {
    const pages = await this.store.snapshot();
    const source = await this.tables.open(pages, this.state);
    const arena = new Arena(this.runtime);
    try {
      return await work(source, arena, pages);
    } finally {
      arena.release();
      source.close();
      pages.release();
    }
  }

  /** The live rows, each with its id first. */
  rows() {
    return this.read(async (source, arena) => {
      const rows = [];
      const ids = this.state.columns.map(({ id }) => id);
      for await (const { batch, rowIds } of liveBatches(arena, source, ids)) {
        for (const [index, row] of rowsOf(arena.heap, batch).entries()) rows.push([rowIds[index], ...row]);
      }
      return rows;
    });
  }

  format(id) {
    return this.read(async (source) => (await source.column(id)).format);
  }

  /** Checks that no page has leaked, and that dropping the table gives back every page and all its memory. */
  async close() {
    const pages = await this.store.begin({});
    expect((await tablePages(pages, this.state)).sort()).toEqual((await pages.livePages()).sort());
    await this.tables.drop(pages, this.state);
    await pages.commit();
    await this.store.vacuum();
    expect((await this.store.usage()).pages).toBe(0);
    expect(this.runtime.heap.used).toBe(0);
  }
}

const STEPS = {
  async append(table, model, draw) {
    const count = draw(fc.oneof(fc.nat(3), fc.nat(300)));
    const seeds = range(5, () => table.state.columns.map(({ type }) => draw(valuesOf(type))));
    const rows = range(count, (index) => seeds[index % seeds.length]);
    for (const row of rows) model.push({ values: [...row], deleted: false });
    await table.append(rows);
  },
  async delete(table, model, draw) {
    const ids = draw(fc.subarray(range(model.length)));
    for (const id of ids) model[id].deleted = true;
    await table.change((pages) => deleteRows(pages, table.state, ids));
  },
  update: (table, model, draw) =>
    table.write(async (writer, arena) => {
      for (let round = 0; round < 3; round++) {
        const position = draw(fc.nat(table.state.columns.length - 1));
        const { id, type } = table.state.columns[position];
        const ids = draw(fc.shuffledSubarray(range(model.length), { maxLength: Math.min(8, model.length) }));
        const rows = ids.map(() => [draw(valuesOf(type))]);
        for (const [index, rowId] of ids.entries()) model[rowId].values[position] = rows[index][0];
        await writer.update([id], ids, batchOf(arena, [type], rows));
      }
      const row = table.state.columns.map(() => null);
      model.push({ values: row, deleted: false });
      await writer.append(
        batchOf(
          arena,
          table.state.columns.map(({ type }) => type),
          [row],
        ),
      );
    }),
  async addColumn(table, model, draw, id) {
    table.state = addColumn(table.state, { id, type: draw(fc.constantFrom(...EVERY_TYPE)) });
    for (const { values } of model) values.push(null);
  },
  async dropColumn(table, model) {
    if (table.state.columns.length === 1) return;
    for (const { values } of model) values.shift();
    await table.change((pages) => table.tables.dropColumn(pages, table.state, table.state.columns[0].id));
  },
  async rebuild(table, model) {
    model.splice(0, model.length, ...model.filter(({ deleted }) => !deleted));
    await table.change((pages) => table.tables.rebuild(pages, table.state));
  },
  async rollBack(table, _, draw) {
    const pages = await table.store.begin({});
    const writer = table.tables.writer(pages, table.state);
    const arena = new Arena(table.runtime);
    const types = table.state.columns.map(({ type }) => type);
    await writer.append(batchOf(arena, types, [types.map((type) => draw(valuesOf(type)))]));
    const abandoned = await writer.finish();
    writer.release();
    arena.release();
    for (const page of await tablePages(pages, abandoned)) table.abandoned.push(page);
    await pages.rollback();
  },
  async reopen(table) {
    table.tables.cache.clear();
    table.tables = new TableStorage(table.runtime);
  },
};

test('random histories of changes agree with a model', async () => {
  const types = fc.array(fc.constantFrom(VARCHAR, ...EVERY_TYPE), { minLength: 1, maxLength: 4 });
  const steps = fc.array(fc.constantFrom('append', 'append', ...Object.keys(STEPS)), { maxLength: 14, size: 'max' });
  const history = fc.asyncProperty(types, steps, fc.gen(), async (columnTypes, names, generate) => {
    const draw = (arbitrary) => generate(() => arbitrary);
    const table = Object.assign(await Fixture.of(columnTypes), { abandoned: [] });
    const model = [];
    for (const [step, name] of names.entries()) {
      await STEPS[name](table, model, draw, 10 + step);
      const live = model.flatMap(({ values, deleted }, id) => (deleted ? [] : [[id, ...values]]));
      expect(await table.rows()).toEqual(live);
      expect(liveRows(table.state)).toBe(live.length);
      for (const [position, { id }] of table.state.columns.entries()) {
        const nulls = model.filter(({ values }) => values[position] === null);
        expect(columnStatistics(table.state, id).nullCount).toBe(nulls.length);
      }
    }
    const wanted = draw(fc.shuffledSubarray(range(model.length)));
    const ids = table.state.columns.map(({ id }) => id);
    const fetch = async (source, arena) => rowsOf(arena.heap, await fetchRows(arena, source, ids, wanted));
    expect(await table.read(fetch)).toEqual(wanted.map((id) => model[id].values));
    for (const page of table.abandoned) table.tables.cache.forget(page);
    await table.close();
  });
  await fc.assert(history, { seed: 4, numRuns: 40, endOnFailure: true });
}, 60_000);

test('a table larger than the memory is cut into groups, with statistics and narrow formats', async () => {
  const count = 2 * GROUP_ROWS + 10;
  const rows = range(count, (row) => [BigInt(row % 100), `kind ${row % 7}`, `${row} `.repeat(20), (row % 20_000) / 8]);
  const table = await Fixture.of([BIGINT, VARCHAR, VARCHAR, DOUBLE], new Runtime(16 * 2 ** 20));
  await table.append(rows);
  await table.expectRows(rows);
  expect(await table.format(0)).toMatchObject({ storage: 'i8', nullable: false, bounds: { min: 0n, max: 99n } });
  expect(await table.format(1)).toMatchObject({ storage: 'i8', dictionary: { size: 7 } });
  expect(await table.format(2)).toMatchObject({ storage: 'offsets' });
  expect(columnStatistics(table.state, 3)).toMatchObject({ min: 0, max: 19_999 / 8 });
  for (const [id, distinct] of [100, 7, count, 20_000].entries()) {
    expect(Math.abs(columnStatistics(table.state, id).distinctCount / distinct - 1)).toBeLessThan(0.06);
  }
  await table.close();
}, 60_000);

test('a column that outgrows its dictionary keeps its earlier values', async () => {
  const rows = range(3 * GROUP_ROWS, (row) => [row % 11 === 0 ? null : `value ${row >> 1}`]);
  const table = await Fixture.of([VARCHAR]);
  await table.append(rows.slice(0, 2 * GROUP_ROWS));
  expect(await table.format(0)).toMatchObject({ storage: 'i32', dictionary: { size: GROUP_ROWS } });
  await table.append(rows.slice(2 * GROUP_ROWS));
  expect(await table.format(0)).toEqual({ type: VARCHAR, storage: 'offsets', nullable: true });
  await table.expectRows(rows);
  const [size] = await table.read((_source, _arena, pages) => columnSizes(pages, table.state));
  expect(size).toMatchObject({ groups: 3, encodings: ['codes', 'compressed'] });
  expect(Math.abs(columnStatistics(table.state, 0).distinctCount / (1.5 * GROUP_ROWS) - 1)).toBeLessThan(0.06);
  await table.close();
}, 60_000);

test('values that arrive in random order, and outgrow the memory, rewrite each group a few times', async () => {
  const count = 3 * GROUP_ROWS;
  const table = await Fixture.of([BIGINT], new Runtime(8 * 2 ** 20));
  await table.append(range(count, () => [0n]));
  const scattered = range(count, (index) => (index * 100_003) % count);
  await table.change(async (pages, arena) => {
    const writes = vi.spyOn(pages, 'write');
    const writer = table.tables.writer(pages, table.state);
    for (let start = 0; start < count; start += 4096) {
      const rowIds = scattered.slice(start, start + 4096);
      await writer.update(
        [0],
        rowIds,
        batchOf(
          arena,
          [BIGINT],
          rowIds.map((id) => [BigInt(id % 1000)]),
        ),
      );
      arena.release();
    }
    const state = await writer.finish();
    writer.release();
    expect(writes.mock.calls.length).toBeLessThan(12);
    return state;
  });
  expect((await table.rows()).filter(([id, value]) => Number(value) === id % 1000).length).toBe(count);
  await table.close();
}, 60_000);

test('order is kept exactly, within and between groups', async () => {
  const table = await Fixture.of([INTEGER, BIGINT]);
  const orders = () => [0, 1].map((id) => columnStatistics(table.state, id).order);
  await table.append(range(1000, (row) => [row, row < 999 ? 2n ** 63n - 1n : -(2n ** 63n)]));
  expect(orders()).toEqual(['strictlyAscending', undefined]);
  await table.append([[999, 0n]]);
  expect(orders()).toEqual(['ascending', undefined]);
  await table.write((writer, arena) => writer.update([0], [1000], batchOf(arena, [INTEGER], [[998]])));
  expect(orders()).toEqual([undefined, undefined]);
  await table.close();
});

test('one-row commits leave few groups and never rewrite a large page', async () => {
  const table = await Fixture.of([INTEGER, VARCHAR]);
  await table.append(range(GROUP_ROWS + 20_000, (row) => [row, `name ${row % 5000}`]));
  const large = await table.read(({ groups }) => groups);
  const { sketches } = table.state;
  for (let row = 0; row < 400; row++) await table.append([[-row, `new ${row}`]]);
  const groups = await table.read((source) => source.groups);
  expect(groups.slice(0, 2)).toEqual(large);
  expect(groups.length).toBeLessThanOrEqual(5);
  expect(table.state.sketches).toBe(sketches);
  expect(table.state.columns[1].dictionary.segments.length).toBeLessThanOrEqual(4);
  await table.close();
}, 60_000);
