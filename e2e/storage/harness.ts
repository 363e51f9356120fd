/** Runs in a worker, as the engine does. The state is a btree of numbered rows that all hold the same round. */
import { dropTree, readRange, update } from '@caraway/engine/storage/btree/btree';
import { deleteIndexedDbStore, openIndexedDbStore } from '@caraway/engine/storage/pages/open';
import type { PageStore, Snapshot, Transaction } from '@caraway/engine/storage/pages/store';

let store: PageStore;
let pinned: Snapshot;
const events: (number | string)[] = [];

/** Incompressible, so that it takes its full size on disk. */
function payload(round: number, size: number): Uint8Array {
  const bytes = new Uint8Array(size);
  for (let at = 0; at < size; at += 65_536) crypto.getRandomValues(bytes.subarray(at, at + 65_536));
  new DataView(bytes.buffer).setUint32(0, round);
  return bytes;
}

async function rounds(view: Snapshot | Transaction): Promise<number[]> {
  const rows = await readRange(view, view.catalog);
  return rows.map(({ value }) => new DataView(value.buffer, value.byteOffset).getUint32(0));
}

async function rewrite(transaction: Transaction, rows: number, size: number): Promise<number> {
  const round = transaction.version + 1;
  await dropTree(transaction, transaction.catalog);
  transaction.catalog = 0;
  for (let row = 0; row < rows; row++) {
    const change = { key: Uint8Array.of(row >> 8, row), value: payload(round, size) };
    transaction.catalog = await update(transaction, transaction.catalog, [change]);
  }
  return round;
}

const commands = {
  async open() {
    store = await openIndexedDbStore('test');
    store.subscribe((version) => events.push(version));
    store.onClosed((error) => events.push(error.code));
  },
  async commit(rows: number, size: number, timeout?: number) {
    const transaction = await store.begin({ timeout });
    try {
      const round = await rewrite(transaction, rows, size);
      await transaction.commit();
      return round;
    } finally {
      await transaction.rollback();
    }
  },
  async replaceFirst(size: number) {
    const transaction = await store.begin();
    const change = { key: Uint8Array.of(0, 0), value: payload(transaction.version + 1, size) };
    transaction.catalog = await update(transaction, transaction.catalog, [change]);
    await transaction.commit();
  },
  async leaveOpen(rows: number, size: number) {
    await rewrite(await store.begin(), rows, size);
  },
  async read() {
    const snapshot = await store.snapshot();
    return rounds(snapshot).finally(() => snapshot.release());
  },
  async pin() {
    pinned = await store.snapshot();
  },
  readPinned: () => rounds(pinned),
  unpin: () => pinned.release(),
  async storedPages() {
    await store.vacuum();
    return (await store.usage()).pages;
  },
  events: () => events,
  remove: () => deleteIndexedDbStore('test'),
  /** Makes the next page that is stored on its own find no space. */
  refuseNextPage() {
    const { put } = IDBObjectStore.prototype;
    IDBObjectStore.prototype.put = function (...args) {
      if (this.name !== 'pages') return put.apply(this, args);
      IDBObjectStore.prototype.put = put;
      events.push('refused');
      throw new DOMException('No space', 'QuotaExceededError');
    };
  },
  /** Closes the store's connection behind its back the next time that it is used, as iOS does. */
  dropConnection() {
    const { transaction } = IDBDatabase.prototype;
    IDBDatabase.prototype.transaction = function (...args) {
      IDBDatabase.prototype.transaction = transaction;
      this.close();
      return transaction.apply(this, args);
    };
  },
};

self.onmessage = async ({ data: [name, ...args], ports: [reply] }) => {
  try {
    reply.postMessage({ value: await Reflect.apply(commands[name as keyof typeof commands], undefined, args) });
  } catch (error) {
    reply.postMessage({ error: `${(error as { code?: string }).code}: ${error}` });
  }
};
