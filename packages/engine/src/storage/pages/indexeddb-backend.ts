import { entries, get, getMany, promisifyRequest, type UseStore } from 'idb-keyval';
import { DatabaseError } from '../../errors.ts';
import { type Backend, type Batch, type IdRange, type Sealed, sameBytes } from './backend.ts';
import { corruption } from './checksum.ts';
import type { PageId } from './page.ts';
import { emptyRoot, formatVersion, newerFormat } from './root.ts';

/** The root has an object store to itself, so that reading it never waits behind a load's pages. */
const storeNames = ['root', 'pages', 'garbage'] as const;
type StoreName = (typeof storeNames)[number];
const rootKey = 0;

/** The prefix keeps us away from the application's own IndexedDB databases. */
function physicalName(name: string): string {
  return `caraway:${name}`;
}

export class IndexedDbBackend implements Backend {
  private connection?: Promise<IDBDatabase>;
  private hasConnected = false;
  private lostListener?: () => void;
  private readonly root = this.useStore('root');
  private readonly pages = this.useStore('pages');
  private readonly garbage = this.useStore('garbage');

  constructor(private readonly name: string) {}

  readRoot(): Promise<Uint8Array | undefined> {
    return get(rootKey, this.root);
  }

  readPages(ids: readonly PageId[]): Promise<(Sealed | undefined)[]> {
    return getMany([...ids], this.pages);
  }

  listPages(range: IdRange): Promise<PageId[]> {
    if (range.first > range.last) return Promise.resolve([]);
    return this.pages('readonly', (store) => promisifyRequest(store.getAllKeys(keyRange(range)))) as Promise<PageId[]>;
  }

  async readGarbage(): Promise<Map<number, Sealed>> {
    return new Map(await entries<number, Sealed>(this.garbage));
  }

  write(batch: Batch): Promise<boolean> {
    const scope: StoreName[] = ['pages'];
    if (batch.expectedRoot || batch.root) scope.push('root');
    if (batch.garbage) scope.push('garbage');
    const durability = batch.durable ? 'strict' : 'relaxed';
    return this.withConnection((database) =>
      applyBatch(database.transaction(scope, 'readwrite', { durability }), batch),
    );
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
    const request = indexedDB.open(physicalName(this.name), formatVersion);
    request.onupgradeneeded = () => {
      if (this.hasConnected) {
        // Deleted while we were away: carrying on in an empty database would reuse the ids of cached pages.
        request.transaction?.abort();
        this.lostListener?.();
        return;
      }
      for (const name of storeNames) request.result.createObjectStore(name);
      request.transaction?.objectStore('root').put(emptyRoot().bytes, rootKey);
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
function applyBatch(transaction: IDBTransaction, batch: Batch): Promise<boolean> {
  return new Promise((resolve, reject) => {
    transaction.oncomplete = () => resolve(true);
    transaction.onabort = () => reject(transaction.error);
    try {
      const { expectedRoot } = batch;
      const check = expectedRoot && transaction.objectStore('root').get(rootKey);
      requestChanges(transaction, batch);
      // An explicit commit saves a round trip, and lets pages be stored while this thread encodes the next.
      if (!check) return transaction.commit();
      check.onsuccess = () => {
        if (sameBytes(check.result, expectedRoot)) return transaction.commit();
        transaction.abort();
        resolve(false);
      };
    } catch (error) {
      // Left alone, the requests made before the one that threw would commit.
      reject(error);
      transaction.abort();
    }
  });
}

function requestChanges(transaction: IDBTransaction, batch: Batch): void {
  const pages = transaction.objectStore('pages');
  for (const range of batch.deletedPages ?? []) pages.delete(keyRange(range));
  for (const [id, page] of batch.pages ?? []) pages.put(page, id);
  for (const [version, list] of batch.garbage ?? []) {
    if (list) transaction.objectStore('garbage').put(list, version);
    else transaction.objectStore('garbage').delete(version);
  }
  if (batch.root) transaction.objectStore('root').put(batch.root, rootKey);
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
