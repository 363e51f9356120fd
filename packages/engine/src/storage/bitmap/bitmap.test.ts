import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Arena } from '../../memory/arena.ts';
import { Runtime } from '../../memory/runtime.ts';
import { EntryBuffer } from '../btree/entries.ts';
import { PageCache } from '../pages/cache.ts';
import { openMemoryStore } from '../pages/open.ts';
import { hasBit } from './bits.ts';
import { markDeleted, readDeleted } from './deletion.ts';
import { encodeEntry } from './entry.ts';
import { sortKeys } from './key-sort.ts';
import { BLOCK_ROWS, entryCounter, RowWindow } from './row-set.ts';
import { Allowance, findEntries } from './search.ts';
import { splice } from './splicer.ts';

const windowSize = 128 * BLOCK_ROWS;
const arena = new Arena(new Runtime(2 ** 24));
const window = new RowWindow(arena, windowSize);
const output = arena.allocate(4 * (windowSize + 2 * BLOCK_ROWS));
const begin = async () => (await openMemoryStore()).begin();
const ascending = (rows) => Array.from(Float64Array.from(new Set(rows)).sort());

/** Runs of every density, around the edges of windows and 32 bits. */
const rowIds = fc
  .array(
    fc.record({
      base: fc.constantFrom(0, 0, 0, windowSize - 50, 2 ** 24 - 50, 2 ** 32 - 50, 2 ** 40),
      offset: fc.nat(100),
      count: fc.oneof(fc.nat(3), fc.nat(3), fc.nat(300), fc.nat(12_000)),
      stride: fc.constantFrom(1, 2, 9, 17, 25, 110, 113, 2100, 600_000),
    }),
    { maxLength: 3 },
  )
  .map((runs) =>
    ascending(
      runs.flatMap(({ base, offset, count, stride }) =>
        Array.from({ length: stride > 2000 ? count % 50 : count }, (_, index) => base + offset + index * stride),
      ),
    ),
  );

function postingsOf(rowsByKey) {
  const keys = new EntryBuffer();
  const starts = [0];
  for (const [key, rows] of rowsByKey.entries()) {
    keys.add(Uint8Array.of(key), new Uint8Array());
    starts.push(starts[key] + rows.length);
  }
  return { keys, starts: Uint32Array.from(starts), rows: Float64Array.from(rowsByKey.flat()) };
}

const keysIn = (from, to) => [{ from: Uint8Array.of(from), to: Uint8Array.of(to) }];
const positionsOf = (bits) =>
  Array.from({ length: 8 * (bits?.length ?? 0) }, (_, at) => at).filter((at) => hasBit(bits, at));
const within = (rows, start, count) => rows.map((row) => row - start).filter((at) => at >= 0 && at < count);

async function searchKeys(pages, root, ranges) {
  return { kind: 'entries', slices: await findEntries(pages, root, ranges, new Allowance(Infinity, Infinity)) };
}

/** The windows that hold any of the rows, and those on either side of the first. */
function windowsNear(rows) {
  const starts = rows.map((row) => row - (row % windowSize));
  return ascending([
    ...starts,
    ...starts.slice(0, 1).flatMap((start) => [Math.max(0, start - windowSize), start + windowSize]),
  ]);
}

/** Reads each window in two parts that do not line up with its blocks. Text compares faster than long arrays. */
function members(set, near) {
  const rows = [];
  for (const start of windowsNear(near)) {
    const found = window.select(set, start);
    const before = rows.length;
    for (const [from, to] of [
      [start, start + 77],
      [start + 77, window.end],
    ]) {
      const { address, count } = found.list(Math.min(found.skipFrom(from), to), to, from, output);
      for (const distance of arena.heap.words.subarray(address / 4, address / 4 + count)) rows.push(from + distance);
    }
    expect(found.count()).toBe(rows.length - before);
  }
  return rows.join();
}

test.each([
  ['singleton', [11], [0, 0, 0, 0, 0, 11]],
  ['plain', [9, 10, 17], [0, 0, 0, 0, 0, 8, 0, 0, 0x06, 0x02]],
  ['compressed', [3, 9, 200], [0, 0, 0, 0, 0, 0, 3, 0, 0x1d, 0x17, 0x00, 0x08, 0x02, 0x01]],
])('the bytes of a %s entry', (_, rows, bytes) => {
  const output = new EntryBuffer();
  expect(encodeEntry(Float64Array.from(rows), 0, rows.length, output)).toBe(rows.length);
  expect([...output.bytes.subarray(0, output.length)]).toEqual(bytes);
});

test('splices that land anywhere agree with sets', async () => {
  const batches = fc.array(fc.tuple(rowIds, rowIds, rowIds), { minLength: 1, maxLength: 4 });
  const property = fc.asyncProperty(batches, async (history) => {
    const writer = await begin();
    let root = 0;
    let model = [[], [], []];
    for (const batch of history) {
      const before = model.flat().length;
      const spliced = await splice(writer, root, postingsOf(batch));
      model = model.map((rows, key) => ascending([...rows, ...batch[key]]));
      expect(spliced.added).toBe(model.flat().length - before);
      root = spliced.root;
    }
    for (const [from, to] of [
      [0, 1],
      [1, 2],
      [1, 9],
    ]) {
      const expected = ascending(model.slice(from, to).flat());
      expect(members(await searchKeys(writer, root, keysIn(from, to)), model.flat())).toBe(expected.join());
    }
  });
  await fc.assert(property, { seed: 3, numRuns: 50 });
});

test.each([0, 1, 16, 17])(
  'an intersection of %i rows at the edges of a window is listed only if it fits',
  async (count) => {
    const shared = ascending(
      Array.from({ length: count }, (_, at) => (at % 2 ? 2 * windowSize - at : windowSize + 32 * at)),
    );
    const outside = [windowSize - 1, 2 * windowSize];
    const [a, b] = [1, 2].map((own) => ascending([...shared, ...outside, windowSize + own]));
    const writer = await begin();
    const { root } = await splice(writer, 0, postingsOf([a, b]));
    const sets = await Promise.all([0, 1].map((key) => searchKeys(writer, root, keysIn(key, key + 1))));
    const set = { kind: 'intersect', sets };
    expect(window.select(set, windowSize) === window).toBe(count > 16);
    expect(members(set, a)).toBe(ascending([...shared, ...outside]).join());
  },
);

test('a row that two keys of a search share is listed once', async () => {
  const writer = await begin();
  const { root } = await splice(writer, 0, postingsOf([[3, 5, 9], [9], [5, 9]]));
  const sets = [await searchKeys(writer, root, keysIn(0, 1)), await searchKeys(writer, root, keysIn(1, 3))];
  expect(members({ kind: 'intersect', sets }, [0])).toBe('5,9');
});

test('union, intersect and minus agree with sets', async () => {
  const property = fc.asyncProperty(rowIds, rowIds, rowIds, fc.nat(70_000), async (a, b, c, end) => {
    const writer = await begin();
    const { root } = await splice(writer, 0, postingsOf([a, b, c]));
    const sets = await Promise.all([0, 1, 2].map((key) => searchKeys(writer, root, keysIn(key, key + 1))));
    const of = (kind, ...operands) => ({ kind, sets: operands.map((operand) => sets[operand] ?? operand) });
    const [inB, inC] = [new Set(b), new Set(c)];
    const all = [...a, ...b, ...c];
    const cases = [
      [of('union', 0, 1, 2), ascending(all)],
      [of('intersect', 0, 1), a.filter((row) => inB.has(row))],
      [of('intersect', 0, of('union', 1, of('intersect', 2, 0))), a.filter((row) => inB.has(row) || inC.has(row))],
      [of('minus', 0, 1, 2), a.filter((row) => !inB.has(row) && !inC.has(row))],
      [of('intersect', { kind: 'below', end }, 0), within(a, 0, end)],
    ];
    for (const [actual, expected] of cases) expect(members(actual, all)).toBe(expected.join());

    let shared = 0;
    for (const start of windowsNear(all)) {
      window.load(sets[1], start);
      shared += window.countAmong(sets[0].slices);
    }
    expect(shared).toBe(a.filter((row) => inB.has(row)).length);
    expect(entryCounter(arena)(sets[0].slices)).toBe(a.length);
  });
  await fc.assert(property, { seed: 4, numRuns: 40 });
});

test('any range of rows of the deletion bitmap reads as bits', async () => {
  const property = fc.asyncProperty(
    rowIds,
    rowIds,
    fc.nat(),
    fc.nat(20),
    fc.nat(70_000),
    async (a, b, pick, back, count) => {
      const writer = await begin();
      const { root } = await markDeleted(writer, (await markDeleted(writer, 0, a)).root, b);
      const all = ascending([...a, ...b]);
      const start = Math.max(0, (all[pick % all.length] ?? 0) - back);
      const expected = within(all, start, count);
      const bits = await readDeleted(writer, root, start, count);
      expect(positionsOf(bits).join()).toBe(expected.join());
      expect(bits === undefined).toBe(expected.length === 0);
    },
  );
  await fc.assert(property, { seed: 5, numRuns: 80 });
});

test('rows deleted one at a time join an entry instead of making their own', async () => {
  const writer = await begin();
  let root = 0;
  for (let step = 0; step < 500; step++) ({ root } = await markDeleted(writer, root, [1000 + ((step * 37) % 500)]));
  expect(entryCounter(arena)((await searchKeys(writer, root, [{}])).slices)).toBe(500);
  expect((await writer.read([root]))[0].length).toBeLessThan(120);
});

test('a search gives up when its time or its page reads run out', async () => {
  const writer = await begin();
  const rows = Array.from({ length: 50_000 }, (_, index) => 1000 * index);
  const { root } = await splice(writer, 0, postingsOf([rows, [7]]));
  const find = (key, ...allowance) => {
    const uncached = { cache: new PageCache(2 ** 24), read: (ids) => writer.read(ids) };
    return findEntries(uncached, root, keysIn(key, key + 1), new Allowance(...allowance));
  };
  expect(await find(0, 1e6, 100)).toBeDefined();
  expect(await find(0, 1e4, 100)).toBeUndefined();
  expect(await find(0, 1e6, 3)).toBeUndefined();
  expect(await find(1, 1e4, 3)).toHaveLength(1);
});

test('keys sort as bytes', () => {
  const key = fc.uint8Array({ min: 0, max: 3, maxLength: 6 });
  const property = fc.property(fc.array(key, { maxLength: 800, size: 'max' }), (keys) => {
    const entries = new EntryBuffer();
    for (const bytes of keys) entries.add(bytes, Uint8Array.of(9));
    expect(Array.from(sortKeys(entries), (index) => keys[index].join())).toEqual(
      keys.map((bytes) => bytes.join()).sort(),
    );
  });
  fc.assert(property, { seed: 6, numRuns: 40 });
});
