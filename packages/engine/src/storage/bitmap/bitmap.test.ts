import fc from 'fast-check';
import { expect, test } from 'vitest';
import { EntryBuffer } from '../btree/entries.ts';
import { openMemoryStore } from '../pages/open.ts';
import { hasBit } from './bits.ts';
import { markDeleted, readDeleted } from './deletion.ts';
import { encodeEntry } from './entry.ts';
import { sortKeys } from './key-sort.ts';
import { RowIdReader } from './row-reader.ts';
import { countRows, intersect, minus, minusDeleted, rowsBelow, union, windowSize } from './row-set.ts';
import { searchKeys } from './search.ts';
import { splice } from './splicer.ts';

const begin = async () => (await openMemoryStore()).begin();
const ascending = (rows) => Array.from(Float64Array.from(new Set(rows)).sort());

/** Runs of every density, around the edges of windows, spans and 32 bits. */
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

/** Reads in steps that do not line up with windows. Text compares faster than long arrays. */
async function members(set) {
  const reader = new RowIdReader(set);
  const positions = new Uint32Array(50_001);
  const rows = [];
  for (let start = await reader.seek(0); start !== undefined; start = await reader.seek(start + positions.length)) {
    const count = await reader.positions(start, positions.length, positions);
    for (const position of positions.subarray(0, count)) rows.push(start + position);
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
      expect(await members(searchKeys(writer, root, keysIn(from, to)))).toBe(expected.join());
    }
  });
  await fc.assert(property, { seed: 3, numRuns: 50 });
});

test('union, intersect and minus agree with sets', async () => {
  const property = fc.asyncProperty(rowIds, rowIds, rowIds, fc.nat(70_000), async (a, b, c, end) => {
    const writer = await begin();
    const { root } = await splice(writer, 0, postingsOf([a, b, c]));
    const deletions = (await markDeleted(writer, 0, c)).root;
    const set = (key) => searchKeys(writer, root, keysIn(key, key + 1));
    const [inB, inC] = [new Set(b), new Set(c)];
    const cases = [
      [union([set(0), set(1), set(2)]), ascending([...a, ...b, ...c])],
      [intersect([set(0), set(1)]), a.filter((row) => inB.has(row))],
      [intersect([union([set(1), set(2)]), set(0), set(0)]), a.filter((row) => inB.has(row) || inC.has(row))],
      [minus(set(0), set(1)), a.filter((row) => !inB.has(row))],
      [minusDeleted(set(0), writer, deletions), a.filter((row) => !inC.has(row))],
      [intersect([rowsBelow(end), set(0)]), within(a, 0, end)],
    ];
    for (const [actual, expected] of cases) {
      expect(await members(actual)).toBe(expected.join());
      expect(await countRows(actual)).toBe(expected.length);
    }
  });
  await fc.assert(property, { seed: 4, numRuns: 40 });
});

test('any range of rows reads as bits, from the deletion bitmap and from a set', async () => {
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
      const reader = new RowIdReader(searchKeys(writer, root, [{}]));
      for (const bits of [await readDeleted(writer, root, start, count), await reader.bits(start, count)]) {
        expect(positionsOf(bits).join()).toBe(expected.join());
        expect(bits === undefined).toBe(expected.length === 0);
      }
    },
  );
  await fc.assert(property, { seed: 5, numRuns: 80 });
});

test('rows deleted one at a time join an entry instead of making their own', async () => {
  const writer = await begin();
  let root = 0;
  for (let step = 0; step < 500; step++) ({ root } = await markDeleted(writer, root, [1000 + ((step * 37) % 500)]));
  expect(await countRows(searchKeys(writer, root, [{}]))).toBe(500);
  expect((await writer.read([root]))[0].length).toBeLessThan(120);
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
