import fc from 'fast-check';
import { expect, test } from 'vitest';
import { checkPages } from '../pages/audit.ts';
import { openMemoryStore } from '../pages/open.ts';
import { dropTree, findRanges, floor, get, readRange, treePages, update } from './btree.ts';
import { readNode } from './node.ts';

/** Long keys make small nodes, and so deep trees from few entries. */
function keyOf(number, length = 4) {
  const key = new Uint8Array(length);
  new DataView(key.buffer).setUint32(0, number);
  return key;
}

const numberOf = (key) => new DataView(key.buffer, key.byteOffset).getUint32(0);
const summary = (entry) => entry && [numberOf(entry.key), entry.value.length, entry.value[0]];

/** Checks levels, and that each branch key is the first key under its child. */
async function checkShape(pages, id) {
  const node = await readNode(pages, id);
  expect(node.count).toBeGreaterThan(0);
  for (let index = 0; node.level > 0 && index < node.count; index++) {
    const child = await checkShape(pages, node.child(index));
    expect([child.level, numberOf(child.key(0))]).toEqual([node.level - 1, numberOf(node.key(index))]);
  }
  return node;
}

test('random batches agree with a map, leak no page and leave old trees as they were', async () => {
  const run = fc.record({
    first: fc.nat(600),
    count: fc.oneof(fc.nat(3), fc.nat(400)),
    stride: fc.integer({ min: 1, max: 5 }),
    size: fc.constantFrom(undefined, undefined, 0, 3, 900, 20_000),
  });
  const history = fc.array(fc.array(run, { minLength: 1, maxLength: 3 }), { minLength: 1, maxLength: 8 });
  const property = fc.asyncProperty(
    fc.constantFrom(4, 2000, 17_000),
    history,
    fc.nat(700),
    async (length, batches, at) => {
      const store = await openMemoryStore();
      const model = new Map();
      const expected = () => [...model.values()].sort((left, right) => left[0] - right[0]);
      for (const [round, runs] of batches.entries()) {
        const old = { snapshot: await store.snapshot(), entries: expected() };
        const transaction = await store.begin();
        const changes = runs.flatMap(({ first, count, stride, size }) =>
          Array.from({ length: length > 2000 || size > 900 ? count % 40 : count }, (_, index) => ({
            key: keyOf(first + index * stride, length),
            value: size === undefined ? undefined : new Uint8Array(size).fill(round),
          })),
        );
        for (const change of changes) {
          if (change.value) model.set(numberOf(change.key), summary(change));
          else model.delete(numberOf(change.key));
        }
        transaction.catalog = await update(transaction, transaction.catalog, changes);
        await transaction.commit();
        await store.vacuum();
        expect((await readRange(old.snapshot, old.snapshot.catalog)).map(summary)).toEqual(old.entries);
        old.snapshot.release();
      }

      const pages = await store.begin();
      const root = pages.catalog;
      const all = expected();
      const [from, to] = [keyOf(at, length), keyOf(at + 150, length)];
      if (all.length > 0) await checkShape(pages, root);
      expect((await readRange(pages, root)).map(summary)).toEqual(all);
      expect((await readRange(pages, root, { from, to })).map(summary)).toEqual(
        all.filter(([key]) => key >= at && key < at + 150),
      );
      const slices = await findRanges(
        pages,
        root,
        [{ from: to }, { from, to }, { from: to, to: from }, { to }],
        () => true,
      );
      const found = slices.flatMap(({ entries, start, end }) =>
        Array.from({ length: end - start }, (_, index) => ({
          key: entries.key(start + index),
          value: entries.value(start + index),
        })),
      );
      expect(found.map(summary)).toEqual([
        ...all.filter(([key]) => key >= at + 150),
        ...all.filter(([key]) => key >= at && key < at + 150),
        ...all.filter(([key]) => key < at + 150),
      ]);
      expect(summary(await floor(pages, root, from))).toEqual(all.findLast(([key]) => key <= at));
      expect((await get(pages, root, from))?.length).toBe(model.get(at)?.[1]);
      expect(await checkPages(pages, await treePages(pages, root))).toEqual([]);
      await dropTree(pages, root);
      pages.catalog = 0;
      await pages.commit();
      await store.vacuum();
      expect((await store.usage()).pages).toBe(0);
    },
  );
  await fc.assert(property, { seed: 2, numRuns: 100 });
});

test('a bulk load fills its nodes, one put writes one path, and deletes shrink the tree', async () => {
  const writer = await (await openMemoryStore()).begin();
  const keys = Array.from({ length: 50_000 }, (_, index) => keyOf(index));
  const value = new Uint8Array(20);
  const loaded = await update(
    writer,
    0,
    keys.map((key) => ({ key, value })),
  );
  const before = await treePages(writer, loaded);
  expect(before.length).toBeLessThan((1.05 * keys.length * 32) / 8192);

  const changed = await update(writer, loaded, [{ key: keys[777], value: new Uint8Array(0) }]);
  expect((await treePages(writer, changed)).filter((id) => !before.includes(id)).length).toBeLessThanOrEqual(3);

  const thinned = await update(
    writer,
    changed,
    keys.filter((_, index) => index % 200 !== 0).map((key) => ({ key })),
  );
  expect(await treePages(writer, thinned)).toHaveLength(1);
  expect(await readRange(writer, thinned)).toHaveLength(250);
});

test('a page of another kind is XX001', async () => {
  const writer = await (await openMemoryStore()).begin();
  await expect(get(writer, writer.write(new Uint8Array(40)), keyOf(1))).rejects.toMatchObject({ code: 'XX001' });
});
