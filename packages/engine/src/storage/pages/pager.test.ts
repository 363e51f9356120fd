import fc from 'fast-check';
import { describe, expect, test, vi } from 'vitest';
import { faults, TestDatabase } from '../../../test/storage/test-database.ts';
import { checkPages } from './audit.ts';
import { checksum } from './checksum.ts';
import { FORMAT_VERSION } from './root.ts';

const encode = (value) => new TextEncoder().encode(JSON.stringify(value));
const decode = (bytes) => JSON.parse(new TextDecoder().decode(bytes));

/** The tests' state is a list of numbers: a page for each, and a catalog page of their ids. */
async function idsOf(view) {
  return view.catalog === 0 ? [] : decode((await view.read([view.catalog]))[0]);
}

async function valuesOf(view) {
  return (await view.read(await idsOf(view))).map((page) => decode(page).value);
}

/** Drops the first `dropped` numbers and appends `values`. */
async function edit(transaction, dropped, values) {
  const ids = await idsOf(transaction);
  for (const id of ids.splice(0, dropped)) transaction.free(id);
  for (const value of values) {
    ids.push(transaction.write(encode({ value, padding: '.'.repeat(600) })));
    await transaction.drain();
  }
  if (transaction.catalog !== 0) transaction.free(transaction.catalog);
  transaction.catalog = transaction.write(encode(ids));
}

async function commit(store, dropped, values) {
  const transaction = await store.begin();
  try {
    await edit(transaction, dropped, values);
    await transaction.commit();
  } finally {
    await transaction.rollback();
  }
}

async function read(store, label?) {
  const snapshot = await store.snapshot(label);
  try {
    return await valuesOf(snapshot);
  } finally {
    snapshot.release();
  }
}

/** After a vacuum the disk holds the newest state's pages and nothing else. */
async function expectNoWaste(database, store) {
  await store.vacuum();
  const snapshot = await store.snapshot();
  const reached = [...(await idsOf(snapshot)), snapshot.catalog].filter((id) => id !== 0);
  snapshot.release();
  expect(new Set(database.disk.pages.keys())).toEqual(new Set(reached));
  expect(database.disk.garbage.size).toBe(0);
}

async function twoTabs() {
  const database = new TestDatabase();
  const [one, two] = [await database.open(), await database.open()];
  return { database, one, two, a: one.store, b: two.store };
}

const range = (count) => Array.from({ length: count }, (_, index) => index);

test('invariant 1: an id that was rolled back is not used again by another tab', async () => {
  const { a, b } = await twoTabs();
  const ids = [];
  for (const store of [a, b, a, a, b]) {
    const transaction = await store.begin();
    ids.push(transaction.write(encode(1)));
    await transaction.rollback();
  }
  expect(ids).toEqual([...new Set(ids)].sort((left, right) => left - right));
});

test('invariant 1: a store does not carry on in a new database of the same name', async () => {
  const { database, a } = await twoTabs();
  database.disk.root = new TestDatabase().disk.root;
  await expect(a.snapshot()).rejects.toMatchObject({ code: '08003' });
});

describe.each(faults)('invariant 2: %s at every storage call', (fault) => {
  const before = [100, 101, 102];
  const after = [102, ...range(12)];

  test.each(['recovers', 'crashes'])('leaves the old or the new state when the tab %s', async (ending) => {
    let failures = 0;
    for (let skipped = 0; ; skipped++) {
      const { database, one, a, b } = await twoTabs();
      await commit(b, 0, before);
      const start = one.calls;
      one.inject(fault, skipped);
      const error = await commit(a, 2, range(12)).catch((thrown) => thrown);
      if (one.calls - start <= skipped) {
        expect(skipped).toBeGreaterThan(8);
        break;
      }
      if (ending === 'crashes') one.crash();
      else one.heal();

      const found = await read(b);
      if (error) {
        failures++;
        expect(error.code).toBe(fault === 'quota' ? '53100' : '58030');
        expect(/may or may not/.test(error.message) ? [before, after] : [before]).toContainEqual(found);
      } else expect(found).toEqual(after);
      const survivor = ending === 'crashes' ? b : a;
      await commit(survivor, 0, [7]);
      expect(await read(b)).toEqual([...found, 7]);
      await expectNoWaste(database, survivor);
    }
    expect(failures > 0).toBe(fault !== 'abort' && fault !== 'lostReply');
  });

  test('of a vacuum loses no page', async () => {
    for (let skipped = 0; skipped < 8; skipped++) {
      const { database, one, a, b } = await twoTabs();
      await commit(a, 0, before);
      await commit(a, 2, range(12));
      one.inject(fault, skipped);
      await Promise.allSettled([a.vacuum()]);
      one.heal();
      expect(await read(b)).toEqual(after);
      await expectNoWaste(database, a);
    }
  });
});

test('a statement that runs out of space undoes itself, and its transaction goes on', async () => {
  const { database, one, a } = await twoTabs();
  const transaction = await a.begin();
  await edit(transaction, 0, [1]);
  const savepoint = transaction.savepoint();
  one.inject('quota');
  await expect(edit(transaction, 1, range(50))).rejects.toMatchObject({ code: '53100' });
  savepoint.rollback();
  one.heal();
  await edit(transaction, 0, [2]);
  await transaction.commit();
  expect(await read(a)).toEqual([1, 2]);
  await expectNoWaste(database, a);
});

describe('invariant 3', () => {
  test('writers wait in line, time out and can be cancelled', async () => {
    const { a, b } = await twoTabs();
    const first = await a.begin();
    await expect(b.begin({ timeout: 0 })).rejects.toMatchObject({ code: '55P03' });
    const controller = new AbortController();
    const cancelled = b.begin({ signal: controller.signal });
    controller.abort();
    await expect(cancelled).rejects.toMatchObject({ code: '57014' });
    const second = b.begin();
    await edit(first, 0, [1]);
    await first.commit();
    expect(await valuesOf(await second)).toEqual([1]);
  });

  test('a writer that has lost its lock cannot commit', async () => {
    const { one, a, b } = await twoTabs();
    const stale = await a.begin();
    await edit(stale, 0, [1]);
    one.crash();
    one.heal();
    await commit(b, 0, [2]);
    await expect(stale.commit()).rejects.toMatchObject({ code: '40001' });
    expect(await read(b)).toEqual([2]);
  });

  test('closing rolls back, frees the lock and fails those that wait', async () => {
    const { database, a, b } = await twoTabs();
    await edit(await a.begin(), 0, range(10));
    const waiting = a.begin().catch((error) => error.code);
    await a.close();
    expect(await waiting).toBe('08003');
    await expect(a.snapshot()).rejects.toMatchObject({ code: '08003' });
    expect(database.disk.pages.size).toBe(0);
    await commit(b, 0, [1]);
  });
});

test('invariant 4: a vacuum spares the early pages and spills of a live tab, but not of a dead one', async () => {
  const { database, one, a, b } = await twoTabs();
  const transaction = await a.begin();
  await edit(transaction, 0, range(20));
  const spill = a.temporary();
  const spilled = spill.write(encode('.'.repeat(5000)));
  await spill.drain();
  await b.vacuum();
  expect(await valuesOf(transaction)).toEqual(range(20));
  expect(database.disk.pages.has(spilled)).toBe(true);
  one.crash();
  await expectNoWaste(database, b);
});

test('invariant 5: the audit finds leaked, lost and shared pages', async () => {
  const { a } = await twoTabs();
  await commit(a, 0, [1, 2, 3]);
  const freed = (await idsOf(await a.snapshot()))[0];
  await commit(a, 1, []);
  const transaction = await a.begin();
  const reached = [transaction.catalog, ...(await idsOf(transaction))];
  expect(await checkPages(transaction, reached)).toEqual([]);
  expect(await checkPages(transaction, [freed, reached[1], ...reached.slice(1)])).toEqual([
    `Leaked pages: 1, such as ${reached[0]}`,
    `Pages in use that are freed or missing: 1, such as ${freed}`,
    `Pages with two owners: 1, such as ${reached[1]}`,
  ]);
});

describe('invariant 6', () => {
  test('a frozen reader keeps its own pages and no others', async () => {
    const { database, a, b } = await twoTabs();
    await commit(a, 0, [1, 2]);
    const frozen = await b.snapshot();
    for (let round = 0; round < 20; round++) await commit(a, 2, [round, round]);
    await a.vacuum();
    expect(database.disk.pages.size).toBe(6);
    expect(await valuesOf(frozen)).toEqual([1, 2]);
    frozen.release();
    await expectNoWaste(database, a);
  });

  test('garbage goes without a vacuum', async () => {
    vi.useFakeTimers();
    const { database, a } = await twoTabs();
    for (let round = 0; round < 100; round++) await commit(a, 5, range(5));
    await vi.runAllTimersAsync();
    vi.useRealTimers();
    expect(database.disk.pages.size).toBe(6);
  });

  test('a reader is safe when a commit and a vacuum come between its look at the root and its claim', async () => {
    const { two, a, b } = await twoTabs();
    await commit(a, 0, [0]);
    const { claim } = two.peers;
    let round = 0;
    two.peers.claim = async (name) => {
      await commit(a, 1, [++round]);
      await a.vacuum();
      return claim(name);
    };
    expect(await read(b)).toEqual([1]);
  });
});

test('invariants 5 to 7: random histories in two tabs agree with a model', async () => {
  const tab = fc.nat(1);
  const name = fc.constantFrom('x', 'y');
  const statement = fc.record({
    dropped: fc.nat(4),
    values: fc.array(fc.nat(99), { maxLength: 6 }),
    undo: fc.boolean(),
  });
  const step = fc.oneof(
    {
      weight: 3,
      arbitrary: fc.tuple(fc.constantFrom('commit', 'commit', 'rollback', 'crash'), tab, fc.array(statement)),
    },
    fc.tuple(fc.constantFrom('pin', 'release', 'vacuum'), tab),
    fc.tuple(fc.constantFrom('label', 'unlabel', 'pinLabel'), tab, name),
  );
  const property = fc.asyncProperty(fc.array(step, { maxLength: 40, size: 'max' }), async (steps) => {
    const database = new TestDatabase();
    const tabs = [await database.open(), await database.open()];
    const labels = new Map();
    let pinned = [];
    let model = [];
    for (const [action, index, argument] of steps) {
      const { store } = tabs[index];
      if (action === 'pin') pinned.push({ index, snapshot: await store.snapshot(), values: model });
      else if (action === 'release') pinned.shift()?.snapshot.release();
      else if (action === 'vacuum') await store.vacuum();
      else if (action === 'pinLabel') {
        if (!labels.has(argument)) await expect(store.snapshot(argument)).rejects.toMatchObject({ code: '42704' });
        else pinned.push({ index, snapshot: await store.snapshot(argument), values: labels.get(argument) });
      } else {
        const transaction = await store.begin();
        let values = model;
        if (action === 'label') {
          transaction.setLabel(argument);
          labels.set(argument, model);
        } else if (action === 'unlabel') {
          if (labels.delete(argument)) transaction.dropLabel(argument);
        } else {
          for (const { dropped, values: added, undo } of argument) {
            const savepoint = transaction.savepoint();
            await edit(transaction, dropped, added);
            if (undo) savepoint.rollback();
            else values = [...values.slice(dropped), ...added];
            savepoint.release();
          }
        }
        expect(await valuesOf(transaction)).toEqual(values);
        if (action === 'crash') {
          tabs[index].crash();
          tabs[index] = await database.open();
          pinned = pinned.filter((pin) => pin.index !== index);
        } else if (action === 'rollback') await transaction.rollback();
        else {
          await transaction.commit();
          model = values;
        }
      }
      expect(await read(tabs[1 - index].store)).toEqual(model);
      for (const { snapshot, values } of pinned) expect(await valuesOf(snapshot)).toEqual(values);
    }
    for (const [label, values] of labels) expect(await read(tabs[0].store, label)).toEqual(values);
    for (const { snapshot } of pinned) snapshot.release();
    const transaction = await tabs[0].store.begin();
    for (const label of labels.keys()) transaction.dropLabel(label);
    await transaction.commit();
    await expectNoWaste(database, tabs[0].store);
  });
  await fc.assert(property, { seed: 1, numRuns: 120 });
});

test('invariant 7: a repeated snapshot costs one storage call, and commits are announced', async () => {
  const { one, a, b } = await twoTabs();
  const heard = [];
  b.subscribe((version) => heard.push(version));
  await commit(a, 0, [1]);
  await (await a.begin()).commit();
  const { calls } = one;
  (await a.snapshot()).release();
  expect(one.calls - calls).toBe(1);
  expect(heard).toEqual([1]);
});

describe('invariant 8', () => {
  test('every flipped bit, and another key or length, changes the checksum', () => {
    const bytes = Uint8Array.from(range(75));
    const sum = checksum(5, bytes);
    for (let bit = 0; bit < 8 * bytes.length; bit++) {
      expect(checksum(5, bytes.with(bit >> 3, bytes[bit >> 3] ^ (1 << (bit & 7))))).not.toBe(sum);
    }
    expect(checksum(5 + 2 ** 32, bytes)).not.toBe(sum);
    expect(checksum(5, new Uint8Array(16))).not.toBe(checksum(5, new Uint8Array(32)));
  });

  test.each([
    ['a missing page', (disk) => disk.pages.delete(1)],
    ['a damaged page', (disk) => disk.pages.get(1).bytes.fill(49, 20, 21)],
    ['a misplaced page', (disk) => disk.pages.set(1, disk.pages.get(2))],
    ['a damaged root', (disk) => Object.assign(disk, { root: disk.root.with(19, 0) })],
    ['a missing root', (disk) => Object.assign(disk, { root: undefined })],
  ])('%s is XX001', async (_, damage) => {
    const { database, a, b } = await twoTabs();
    await commit(a, 0, [1, 2]);
    damage(database.disk);
    await expect(read(b)).rejects.toMatchObject({ code: 'XX001' });
  });
});

test('invariant 9: a newer format is refused untouched', async () => {
  const database = new TestDatabase();
  database.disk.root = Uint8Array.of(FORMAT_VERSION + 1, 9, 9);
  await expect(database.open()).rejects.toMatchObject({ code: '0A000' });
  expect(database.disk.root).toEqual(Uint8Array.of(FORMAT_VERSION + 1, 9, 9));
});

test('an alias keeps the state of its parent', async () => {
  const { a } = await twoTabs();
  for (const [name, parent] of [['first'], ['alias', 'first']]) {
    await commit(a, 1, [name.length + (parent ? 1 : 0)]);
    const transaction = await a.begin();
    transaction.setLabel(name, parent);
    await transaction.commit();
  }
  await a.vacuum();
  expect([await read(a, 'alias'), await read(a)]).toEqual([[5], [6]]);
});

test('temporary pages read back from wherever they are, and leave nothing', async () => {
  const { a } = await twoTabs();
  const spill = a.temporary();
  const ids = [];
  for (const value of range(30)) {
    ids.push(spill.write(encode({ value, padding: '.'.repeat(300) })));
    await spill.drain();
  }
  expect((await spill.read(ids)).map((page) => decode(page).value)).toEqual(range(30));
  expect((await a.usage()).pages).toBeGreaterThan(20);
  await spill.dispose();
  expect(await a.usage()).toEqual({ pages: 0, bytes: 0 });
});
