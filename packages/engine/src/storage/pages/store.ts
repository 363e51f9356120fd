import type { DatabaseError } from '../../errors.ts';
import type { PageCache } from './cache.ts';
import type { PageId, PageReader, PageWriter } from './page.ts';

/** One committed state of the database. */
export interface State {
  /** Counts commits, from 0 in a new database. */
  readonly version: number;
  /** Every page of this state has a smaller id, and every page committed later has this id or a larger one. */
  readonly horizon: PageId;
  /** The page from which all others are reached, or `NO_PAGE`. */
  readonly catalog: PageId;
}

/** A name that keeps a state's pages. The store compares names exactly. */
export interface Label extends State {
  readonly name: string;
  /** The label of which this one is an alias. */
  readonly parent?: string;
  /** Milliseconds since 1970. */
  readonly createdAt: number;
}

/** A state whose pages stay readable until `release`. */
export interface Snapshot extends PageReader, State {
  /** The labels of the newest state, also when this snapshot is a label's. */
  readonly labels: readonly Label[];
  release(): void;
}

/** Savepoints nest. Ending one ends those inside it, and ending it again does nothing. */
export interface Savepoint {
  release(): void;
  /** Undoes the writes, frees, catalog and labels since the savepoint. */
  rollback(): void;
}

/** The one writer of a database. A page that it frees stays readable until its outermost savepoint ends. */
export interface Transaction extends PageWriter {
  /** The version that the transaction started from, which stays the newest until it ends. */
  readonly version: number;
  catalog: PageId;
  readonly labels: readonly Label[];
  /** Creates or replaces a label: of the state that the transaction started from, or of `parent`'s state. */
  setLabel(name: string, parent?: string): void;
  dropLabel(name: string): void;
  savepoint(): Savepoint;
  /** The stored pages that the starting state ought to reach: those that are not waiting to be reclaimed. */
  livePages(): Promise<PageId[]>;
  /** Resolves once the new state is durable. Whatever the outcome, the transaction has ended. */
  commit(): Promise<void>;
  /** Never fails, and does nothing once the transaction has ended. */
  rollback(): Promise<void>;
}

/** Pages that no state reaches, for operators that spill. Their ids are negative, and `free` takes effect at once. */
export interface TemporaryPages extends PageWriter {
  /** Frees all of them. Never fails. */
  dispose(): Promise<void>;
}

export interface LockOptions {
  /** Milliseconds to wait for another writer, after which the error is 55P03. No limit when left out. */
  readonly timeout?: number;
  /** Stops the wait with 57014. */
  readonly signal?: AbortSignal;
}

export interface Usage {
  readonly pages: number;
  readonly bytes: number;
}

export interface PageStore {
  /** Of decoded small pages. Its capacity may be changed. */
  readonly cache: PageCache;
  /** Pins the newest state, which holds every commit acknowledged in any tab, or a label's (42704 if unknown). */
  snapshot(label?: string): Promise<Snapshot>;
  /**
   * Pins the newest state that this store knows of, without waiting to hear whether there is a newer one. So a reader
   * can work while `isNewest` is found out. There is none unless the state is pinned already.
   */
  presumeSnapshot(): { readonly snapshot: Snapshot; readonly isNewest: Promise<boolean> } | undefined;
  begin(options?: LockOptions): Promise<Transaction>;
  /**
   * Begins on this store's last commit, without waiting for the lock or the root. There is none if another writer is
   * known to have come since. If one turns out to have, the transaction stores nothing and `isRefuted` once it has ended.
   */
  presumeTransaction(): { readonly transaction: Transaction; isRefuted(): boolean } | undefined;
  temporary(): TemporaryPages;
  /** Calls `listener` after commits in this tab and others. Returns the function that stops it. */
  subscribe(listener: (version: number) => void): () => void;
  /** Calls `listener` if another tab deletes the database. Every later call fails with the same error. */
  onClosed(listener: (error: DatabaseError) => void): void;
  /** Deletes the pages that no label and no reader can reach. Waits for no writer. */
  vacuum(): Promise<void>;
  /** Measures what is stored, garbage included. Reads every page. */
  usage(): Promise<Usage>;
  /** Rolls back an open transaction and releases every pin. */
  close(): Promise<void>;
}
