import type { Directory } from '../catalog/directory.ts';
import { DatabaseError, required } from '../errors.ts';
import type { PageReader } from '../storage/pages/page.ts';
import type { Label, LockOptions, Snapshot, Transaction as Writer } from '../storage/pages/store.ts';
import type { Database } from './database.ts';

/** The tables and views that some statements have looked up, so that a later state can be checked for changes to them. */
export class ReadSet {
  readonly keys = new Set<string>();
  /** Set by a read of the catalog itself, which any commit may change. */
  everything = false;

  isUnchanged({ directories }: Database, before: Directory, after: Directory): boolean {
    return !this.everything && [...this.keys].every((key) => directories.isUnchanged(key, before, after));
  }
}

/**
 * One statement outside BEGIN, or all those inside. It reads a snapshot until it first writes, and is the database's
 * one writer from then on. Changes to the catalog stay in `directory` until the commit.
 */
export class Transaction {
  readonly reads = new ReadSet();
  directory: Directory;
  /** The transaction itself, and each stream that is still reading its snapshot. */
  private snapshotUsers = 1;
  private ended = false;

  private constructor(
    private readonly database: Database,
    /** The committed catalog that `directory` started from. */
    private base: Directory,
    private readonly snapshot?: Snapshot,
    private lockedWriter?: Writer,
  ) {
    this.directory = base;
  }

  static async reading(database: Database, label?: string): Promise<Transaction> {
    return Transaction.over(database, await database.store.snapshot(label));
  }

  /** Takes over a snapshot. */
  static async over(database: Database, snapshot: Snapshot): Promise<Transaction> {
    try {
      return new Transaction(database, await database.directories.load(snapshot, snapshot.catalog), snapshot);
    } catch (error) {
      snapshot.release();
      throw error;
    }
  }

  static async writing(database: Database, lock: LockOptions): Promise<Transaction> {
    return Transaction.through(database, await database.store.begin(lock));
  }

  /** Takes over a writer. */
  static async through(database: Database, writer: Writer): Promise<Transaction> {
    return new Transaction(database, await directoryOf(database, writer), undefined, writer);
  }

  get isWriter(): boolean {
    return this.lockedWriter !== undefined;
  }

  get writer(): Writer {
    return required(this.lockedWriter, 'write lock');
  }

  get hasChanges(): boolean {
    return this.directory !== this.base;
  }

  get state(): PageReader & { readonly version: number; readonly labels: readonly Label[] } {
    return this.lockedWriter ?? required(this.snapshot, 'snapshot');
  }

  /**
   * Takes the lock and moves to the newest state. That is the same as having begun there, provided that nothing which
   * has been read so far has changed.
   */
  async becomeWriter(lock: LockOptions): Promise<void> {
    if (this.lockedWriter) return;
    const writer = await this.database.store.begin(lock);
    const directory = await directoryOf(this.database, writer);
    if (writer.version !== this.state.version && !this.reads.isUnchanged(this.database, this.base, directory)) {
      await writer.rollback();
      const message = 'This transaction cannot write, because another has changed what it has read';
      throw new DatabaseError('serializationFailure', message, {
        hint: 'Roll back and try again, or start with BEGIN IMMEDIATE to keep other writers out.',
      });
    }
    this.lockedWriter = writer;
    this.base = directory;
    this.directory = directory;
  }

  /** Runs `work`, and undoes all that it did if it throws. */
  async atomically<Result>(work: () => Promise<Result>): Promise<Result> {
    const { directory } = this;
    const savepoint = this.writer.savepoint();
    try {
      const result = await work();
      savepoint.release();
      return result;
    } catch (error) {
      savepoint.rollback();
      this.directory = directory;
      throw error;
    }
  }

  /** Keeps the snapshot readable, even past the end of the transaction, until the result is called. */
  retainSnapshot(): () => void {
    this.snapshotUsers++;
    return () => this.releaseSnapshot();
  }

  /** Whatever the outcome, the transaction has ended. */
  async commit(): Promise<void> {
    try {
      if (!this.lockedWriter) return;
      this.database.directories.save(this.lockedWriter, this.base, this.directory);
      await this.lockedWriter.commit();
    } finally {
      await this.end();
    }
  }

  /** Rolls back whatever has not been committed. */
  async end(): Promise<void> {
    if (this.ended) return;
    this.ended = true;
    this.releaseSnapshot();
    await this.lockedWriter?.rollback();
  }

  private releaseSnapshot(): void {
    if (--this.snapshotUsers === 0) this.snapshot?.release();
  }
}

async function directoryOf(database: Database, writer: Writer): Promise<Directory> {
  try {
    return await database.directories.load(writer, writer.catalog);
  } catch (error) {
    await writer.rollback();
    throw error;
  }
}
