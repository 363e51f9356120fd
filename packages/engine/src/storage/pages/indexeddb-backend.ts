import { entries, promisifyRequest, type UseStore } from 'idb-keyval';
import { DatabaseError } from '../../errors.ts';
import { type Backend, type Batch, type IdRange, type Sealed, sameBytes } from './backend.ts';
import { corruption } from './checksum.ts';
import { asPack, chooseForPack, isWithin, putPack, requestPacks, unpack } from './packs.ts';
import type { PageId } from './page.ts';
import { emptyRoot, FORMAT_VERSION, newerFormat } from './root.ts';

/** The root has an object store to itself, so that reading it never waits behind a load's pages. */
const storeNames = ['root', 'pages', 'packs', 'garbage'] as const;
type StoreName = (typeof storeNames)[number];
const ROOT_KEY = 0;

/** The prefix keeps us away from the application's own IndexedDB databases. */
function physicalName(name: string): string {
  return `caraway:${name}`;
}

export class IndexedDbBackend implements Backend {
  private connection?: Promise<IDBDatabase>;
  private hasConnected = false;
  private lostListener?: () => void;
  private readonly root = this.useStore('root');
  private readonly garbage = this.useStore('garbage');

  constructor(private readonly name: string) {}

  readRoot(): Promise<Uint8Array | undefined> {
    return this.root('readonly', (store) => {
      const request = store.get(ROOT_KEY);
      // Otherwise the transaction, which holds up commits, would last until this thread is free to hear the answer.
      store.transaction.commit();
      return promisifyRequest(request);
    });
  }

  readPages(ids: readonly PageId[]): Promise<(Sealed | undefined)[]> {
    return this.withPages((pages, packs) => {
      const readPacked = async (id: PageId) =>
        asPack(await promisifyRequest(packs.get(IDBKeyRange.lowerBound(id)))).get(id);
      return Promise.all(ids.map(async (id) => (await promisifyRequest(pages.get(id))) ?? readPacked(id)));
    });
  }

  async listPages(range: IdRange): Promise<PageId[]> {
    if (range.first > range.last) return [];
    const [ids, records] = await this.withPages((pages, packs) =>
      Promise.all([
        promisifyRequest(pages.getAllKeys(keyRange(range))),
        promisifyRequest(requestPacks(packs, range.first)),
      ]),
    );
    const packed = records.flatMap((record) => [...asPack(record).keys()]).filter((id) => isWithin(range, id));
    return packed.concat(ids as PageId[]).sort((left, right) => left - right);
  }

  async readGarbage(): Promise<Map<number, Sealed>> {
    return new Map(await entries<number, Sealed>(this.garbage));
  }

  async write(batch: Batch): Promise<boolean> {
    try {
      return await this.apply(batch, true);
    } catch (error) {
      const { expectedRoot, deletedPages } = batch;
      if ((error as DatabaseError).condition !== 'quota' || !deletedPages?.length || batch.root) throw error;
      // Unpacking takes space, which the deletes of whole records may give back. Nothing reaches those pages anyway.
      await this.apply({ durable: false, expectedRoot, deletedPages }, false);
      return this.apply(batch, true);
    }
  }

  onLost(listener: () => void): void {
    this.lostListener = listener;
  }

  close(): void {
    this.connection?.then(
      (database) => database.close(),
      () => {},
    );
    this.connection = undefined;
  }

  private apply(batch: Batch, unpacks: boolean): Promise<boolean> {
    const scope: StoreName[] = ['pages', 'packs'];
    if (batch.expectedRoot || batch.root) scope.push('root');
    if (batch.garbage) scope.push('garbage');
    const durability = batch.durable ? 'strict' : 'relaxed';
    return this.withConnection((database) =>
      applyBatch(database.transaction(scope, 'readwrite', { durability }), batch, unpacks ? batch.deletedPages : []),
    );
  }

  /** One transaction sees a page either in its pack or on its own. */
  private withPages<T>(read: (pages: IDBObjectStore, packs: IDBObjectStore) => Promise<T>): Promise<T> {
    return this.withConnection((database) => {
      const transaction = database.transaction(['pages', 'packs']);
      return read(transaction.objectStore('pages'), transaction.objectStore('packs'));
    });
  }

  /** Unlike the one from `createStore`, this can be closed, reconnects, and does not block deletion. */
  private useStore(name: StoreName): UseStore {
    return (mode, callback) =>
      this.withConnection(async (database) => callback(database.transaction(name, mode).objectStore(name)));
  }

  private async withConnection<T>(work: (database: IDBDatabase) => Promise<T>): Promise<T> {
    this.connection ??= this.connect();
    const { connection } = this;
    try {
      return await work(await connection);
    } catch (cause) {
      const error = translate(cause);
      // A browser may drop a connection without a word, so the next call starts on a new one.
      if (error.condition === 'io' && this.connection === connection) this.close();
      throw error;
    }
  }

  private async connect(): Promise<IDBDatabase> {
    const request = indexedDB.open(physicalName(this.name), FORMAT_VERSION);
    request.onupgradeneeded = () => {
      if (this.hasConnected) {
        // Deleted while we were away: carrying on in an empty database would reuse the ids of cached pages.
        request.transaction?.abort();
        this.lostListener?.();
        return;
      }
      for (const name of storeNames) request.result.createObjectStore(name);
      request.transaction?.objectStore('root').put(emptyRoot().bytes, ROOT_KEY);
    };
    const database = await promisifyRequest(request);
    this.hasConnected = true;
    database.onversionchange = () => {
      database.close();
      this.lostListener?.();
    };
    return database;
  }
}

/** Resolves when the database is gone. Stores that have it open close themselves. */
export async function deleteIndexedDb(name: string): Promise<void> {
  try {
    await promisifyRequest(indexedDB.deleteDatabase(physicalName(name)));
  } catch (cause) {
    throw translate(cause);
  }
}

/** Sends every request at once, and aborts if the root turns out not to be the expected one. */
function applyBatch(transaction: IDBTransaction, batch: Batch, unpacked: readonly IdRange[] = []): Promise<boolean> {
  return new Promise((resolve, reject) => {
    transaction.oncomplete = () => resolve(true);
    transaction.onabort = () => reject(transaction.error);
    // Left alone, the requests made before one that throws would commit.
    const guarded = (work: () => void) => () => {
      try {
        work();
      } catch (error) {
        reject(error);
        transaction.abort();
      }
    };
    guarded(() => {
      const { expectedRoot } = batch;
      const [pages, packs] = [transaction.objectStore('pages'), transaction.objectStore('packs')];
      const least = unpacked.reduce((id, { first }) => Math.min(id, first), Infinity);
      const found = unpacked.length > 0 ? requestPacks(packs, least) : undefined;
      const check = expectedRoot && transaction.objectStore('root').get(ROOT_KEY);
      requestChanges(transaction, batch);
      // An explicit commit saves a round trip, and lets pages be stored while this thread encodes the next.
      const lastRead = check ?? found;
      if (!lastRead) return transaction.commit();
      lastRead.onsuccess = guarded(() => {
        if (expectedRoot && !sameBytes(check?.result, expectedRoot)) {
          transaction.abort();
          return resolve(false);
        }
        if (found) unpack(packs, pages, found.result, unpacked);
        transaction.commit();
      });
    })();
  });
}

function requestChanges(transaction: IDBTransaction, batch: Batch): void {
  const pages = transaction.objectStore('pages');
  const pack = chooseForPack((batch.root && batch.pages) ?? new Map());
  for (const range of batch.deletedPages ?? []) pages.delete(keyRange(range));
  for (const [id, page] of batch.pages ?? []) if (!pack.has(id)) pages.put(page, id);
  putPack(transaction.objectStore('packs'), pack);
  for (const [version, list] of batch.garbage ?? []) {
    if (list) transaction.objectStore('garbage').put(list, version);
    else transaction.objectStore('garbage').delete(version);
  }
  if (batch.root) transaction.objectStore('root').put(batch.root, ROOT_KEY);
}

function keyRange({ first, last }: IdRange): IDBKeyRange {
  return IDBKeyRange.bound(first, last);
}

/** IndexedDB's errors are told apart by name, and an aborted transaction may give none. */
function translate(cause: unknown): DatabaseError {
  const { name, message } = cause instanceof Error ? cause : { name: 'AbortError', message: 'aborted' };
  switch (name) {
    case 'QuotaExceededError':
      return new DatabaseError('quota', 'The browser has no more storage for this site', {
        hint: 'Drop tables or labels, or free disk space.',
        cause,
      });
    case 'VersionError':
      return newerFormat();
    case 'NotReadableError':
    case 'NotFoundError':
      return corruption(`The browser has lost part of the database: ${message}`, cause);
    default:
      return new DatabaseError('io', `IndexedDB failed with ${name}: ${message}`, { cause });
  }
}
