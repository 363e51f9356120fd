import type { SetOption, Transaction as TransactionStatement } from '@caraway/sql';
import { bindScalar } from '../binder/index.ts';
import { sameName } from '../catalog/records.ts';
import { DatabaseError } from '../errors.ts';
import { define, project, singleRow } from '../plan/builder.ts';
import type { LockOptions } from '../storage/pages/store.ts';
import { formatValue } from '../types/format.ts';
import { Context } from './context.ts';
import type { Database } from './database.ts';
import type { Command } from './parse.ts';
import type { Request } from './request.ts';
import { findLabel } from './schema/labels.ts';
import { defaultSettings, type Settings, withSetting } from './settings.ts';
import { Transaction } from './transaction.ts';

export type Work<Result> = (context: Context) => Promise<Result>;

/** One connection: its settings, and the transaction that BEGIN opened, if any. */
export class Session {
  private open?: { readonly transaction: Transaction; readonly readOnly: boolean };

  constructor(
    readonly database: Database,
    public settings: Settings = defaultSettings,
  ) {}

  get isWriter(): boolean {
    return this.open?.transaction.isWriter ?? false;
  }

  /** Runs `work` on the open transaction, or on a snapshot of its own. */
  async read<Result>(request: Request, work: Work<Result>): Promise<Result> {
    return this.readIn(this.open?.transaction ?? (await this.snapshot()), request, work);
  }

  /**
   * The same for work that can be repeated. It starts on the last state seen while storage is asked for the newest,
   * which takes as long as a small query does, and runs again if there turns out to be a newer one.
   */
  async readEagerly<Result>(request: Request, work: Work<Result>): Promise<Result> {
    const presumed = this.open || this.settings.label ? undefined : this.database.store.presumeSnapshot();
    if (!presumed) return this.read(request, work);
    const attempt = Transaction.over(this.database, presumed.snapshot).then((transaction) =>
      this.readIn(transaction, request, work),
    );
    await Promise.allSettled([attempt, presumed.isNewest]);
    return (await presumed.isNewest) ? attempt : this.read(request, work);
  }

  /** Runs `work` as the writer. If it fails it is undone; if not, and no transaction is open, it is committed. */
  async write<Result>(request: Request, work: Work<Result>): Promise<Result> {
    this.checkWritable();
    const { open } = this;
    await open?.transaction.becomeWriter(this.lockOptions(request));
    const transaction = open?.transaction ?? (await Transaction.writing(this.database, this.lockOptions(request)));
    return this.writeIn(transaction, request, work);
  }

  /**
   * The same for work that is short and can be repeated. It starts on this tab's last commit while the lock is being
   * taken, and runs again if another writer turns out to have come first.
   */
  async writeEagerly<Result>(request: Request, work: Work<Result>): Promise<Result> {
    const presumed = this.open || this.settings.label ? undefined : this.database.store.presumeTransaction();
    if (!presumed) return this.write(request, work);
    try {
      return await this.writeIn(await Transaction.through(this.database, presumed.transaction), request, work);
    } catch (error) {
      if (presumed.isRefuted()) return this.write(request, work);
      throw error;
    }
  }

  async control(request: Request, { action, mode, span }: TransactionStatement): Promise<void> {
    const { open } = this;
    if (action === 'begin') {
      if (open) throw new DatabaseError('activeTransaction', 'A transaction is already open', { span });
      if (mode === 'immediate') this.checkWritable();
      const starting =
        mode === 'immediate' ? Transaction.writing(this.database, this.lockOptions(request)) : this.snapshot();
      this.open = { transaction: await starting, readOnly: mode === 'read only' };
      return;
    }
    if (!open) throw new DatabaseError('noTransaction', `There is no open transaction to ${action}`, { span });
    this.open = undefined;
    await (action === 'commit' ? open.transaction.commit() : open.transaction.end());
  }

  async set(request: Request, { statement, parameters }: Command<SetOption>): Promise<void> {
    const { name, value, span } = statement;
    const isLabel = sameName(name.text, 'label');
    if (isLabel && this.open) {
      throw new DatabaseError('activeTransaction', 'The label cannot be changed inside a transaction', { span });
    }
    // The newest state is read, so that a connection can leave a label that has been dropped.
    const newest = new Session(this.database, { ...this.settings, label: '' });
    const text = await newest.read(request, async (context) => {
      if (!value) return undefined;
      const output = define(name.text, bindScalar(value, [], context.bindOptions(parameters), {}));
      const [[result]] = await context.rows(project(singleRow(), [output]), [output.column]);
      if (result === null) return undefined;
      const written = formatValue(result, output.column.type);
      return isLabel && written ? findLabel(context, { text: written, span: value.span }).name : written;
    });
    this.settings = withSetting(this.settings, name, text, value?.span ?? span);
  }

  async close(): Promise<void> {
    const { open } = this;
    this.open = undefined;
    await open?.transaction.end();
  }

  private async readIn<Result>(transaction: Transaction, request: Request, work: Work<Result>): Promise<Result> {
    const isOwn = transaction !== this.open?.transaction;
    try {
      return await work(new Context(this.database, this.settings, request, transaction));
    } finally {
      if (isOwn) await transaction.end();
    }
  }

  private async writeIn<Result>(transaction: Transaction, request: Request, work: Work<Result>): Promise<Result> {
    const isOwn = transaction !== this.open?.transaction;
    try {
      const result = await transaction.atomically(async () => {
        const outcome = await work(new Context(this.database, this.settings, request, transaction));
        request.signal.throwIfAborted();
        return outcome;
      });
      if (isOwn) await transaction.commit();
      return result;
    } finally {
      if (isOwn) await transaction.end();
    }
  }

  private snapshot(): Promise<Transaction> {
    return Transaction.reading(this.database, this.settings.label || undefined);
  }

  private lockOptions({ signal }: Request): LockOptions {
    return { timeout: this.settings.lock_timeout, signal };
  }

  private checkWritable(): void {
    const { label } = this.settings;
    if (this.open?.readOnly) throw new DatabaseError('readOnly', 'The transaction is read-only');
    if (!label) return;
    throw new DatabaseError('readOnly', `The connection is read-only while it is set to the label "${label}"`, {
      hint: 'RESET label goes back to the newest state.',
    });
  }
}
