import type { Call, ConnectionId, ImportResult, Progress } from '@caraway/engine/protocol';
import { proxy } from 'comlink';
import type * as api from './api.ts';
import { checkImport, checkOptions, checkText, toQuery, toValues } from './arguments.ts';
import { CarawayError, invalidArgument, notify, sqlState } from './errors.ts';
import { Interrupt } from './interrupt.ts';
import { closedError, type Link } from './link.ts';
import { subscribe } from './live.ts';
import { Queue } from './queue.ts';
import { Upload } from './source.ts';
import { toResult } from './values/result.ts';

const defaultFetchSize = 8192;

/** Safari has no `Symbol.asyncDispose`, and compilers that rewrite `await using` look for this one instead. */
const asyncDispose: typeof Symbol.asyncDispose = Symbol.asyncDispose ?? Symbol.for('Symbol.asyncDispose');

export class Connection implements api.Connection {
  protected readonly link: Link;
  protected readonly id: ConnectionId;
  /** The connection that this one is a transaction on, or the database that it was opened from. */
  readonly #parent?: Connection;
  readonly #queue = new Queue();
  /** What a new call gets, once the connection takes none. */
  #refusal?: CarawayError;
  #closing?: Promise<void>;

  constructor(link: Link, id: ConnectionId, parent?: Connection) {
    this.link = link;
    this.id = id;
    this.#parent = parent;
  }

  async query<Row>(text: api.QueryText, params?: api.Params, options?: api.QueryOptions): Promise<api.Result<Row>> {
    const query = toQuery(text, params, options);
    return toResult(await this.run(options, (call) => this.link.call('query', [call, query], query.text)), options);
  }

  async exec<Row>(script: string, options: api.QueryOptions = {}): Promise<api.Result<Row>[]> {
    checkText(script);
    checkOptions(options);
    const maxRows = options.maxRows || undefined;
    const results = await this.run(options, (call) => this.link.call('exec', [call, script, maxRows], script));
    return results.map((result) => toResult<Row>(result, options));
  }

  async *stream<Row>(
    text: api.QueryText,
    params?: api.Params,
    options?: api.QueryOptions,
  ): AsyncGenerator<api.Result<Row>> {
    const query = toQuery(text, params, options);
    const fetchSize = options?.fetchSize || defaultFetchSize;
    const call = this.#newCall();
    const interrupt = new Interrupt(options);
    const { link } = this;
    try {
      let batch = await this.#turn(call, interrupt, () => link.call('stream', [call, query, fetchSize], query.text));
      yield toResult(batch, options);
      while (!batch.done) {
        batch = await this.#turn(call, interrupt, () => link.call('fetch', [call.request], query.text));
        if (batch.rowCount > 0 || batch.warnings.length > 0) yield toResult(batch, options);
      }
    } finally {
      interrupt.release();
      link.cancel(call.request);
    }
  }

  async prepare(text: string): Promise<api.Statement> {
    checkText(text);
    const description = await this.run(undefined, (call) => this.link.call('describe', [call, text], text));
    let closed = false;
    const use = () => {
      if (closed) throw new CarawayError(sqlState.closedStatement, 'The statement is closed');
      return this;
    };
    const close = async () => {
      closed = true;
    };
    return {
      ...description,
      query: async (params, options) => use().query(text, params, options),
      async *stream(params, options) {
        yield* use().stream(text, params, options);
      },
      batch: async (paramSets, options) => use().#batch(text, paramSets, options),
      close,
      [asyncDispose]: close,
    };
  }

  transaction<T>(work: (tx: api.Connection) => Promise<T>): Promise<T> {
    return this.run(undefined, async () => {
      await this.#control('BEGIN');
      const tx = new Transaction(this.link, this.id, this);
      const endWatch = this.#queue.failWhenStalled(tx.#queue);
      // The end takes its turn after any calls that `work` made and did not await.
      const end = (statement: string) => {
        tx.#refusal = new CarawayError(sqlState.noTransaction, 'The transaction is over');
        return tx.#queue.run(() => this.#control(statement));
      };
      try {
        const value = await work(tx);
        await end('COMMIT');
        return value;
      } catch (error) {
        // A failed commit or a lost worker leaves nothing to roll back, and the first error is the one that explains.
        await end('ROLLBACK').catch(() => {});
        throw error;
      } finally {
        endWatch();
      }
    });
  }

  async import(table: string, source: api.Source, options: api.ImportOptions = {}): Promise<ImportResult> {
    checkText(table, 'The table name');
    checkImport(options);
    const { signal, timeout, onProgress, ...rest } = options;
    const upload = new Upload(source);
    const settings = { ...rest, fileName: rest.fileName ?? upload.fileName };
    const listener =
      onProgress && proxy((progress: Progress) => notify(onProgress, { ...progress, total: upload.total }));
    try {
      return await this.run({ signal, timeout }, (call) =>
        this.link.call('import', [call, table, upload.source, settings, listener]),
      );
    } catch (error) {
      // A download that was given the same signal fails too, but the cause is the cancellation.
      throw (error as CarawayError).code === sqlState.cancelled ? error : (upload.error ?? error);
    } finally {
      upload.release();
    }
  }

  async export(text: api.QueryText, options: api.ExportOptions): Promise<Blob> {
    if (!options?.format) throw invalidArgument('export needs a format', "For example: { format: 'csv' }.");
    const query = toQuery(text);
    const { signal, timeout, ...settings } = options;
    return this.run({ signal, timeout }, (call) => this.link.call('export', [call, query, settings], query.text));
  }

  live<Row>(
    text: api.QueryText,
    params: api.Params | undefined,
    onResult: (result: api.Result<Row>) => void,
    options: api.LiveOptions = {},
  ): () => void {
    const wasClosed = this.#isClosed();
    return subscribe({
      link: this.link,
      options,
      watch: async (request) => {
        const query = toQuery(text, params, options);
        await this.run(undefined, (call) => this.link.call('watch', [{ ...call, request }, query], query.text));
        return query.text;
      },
      deliver: (result) => onResult(toResult(result, options)),
      isClosed: () => !wasClosed && this.#isClosed(),
    });
  }

  close(): Promise<void> {
    this.#refusal ??= closedError('connection');
    // A stalled transaction fails the wait, but must not keep the connection open.
    this.#closing ??= this.#queue.run(() => this.release()).catch(() => this.release());
    return this.#closing;
  }

  [asyncDispose](): Promise<void> {
    return this.close();
  }

  /** If the engine has gone then so has the connection, which is all that was asked. */
  protected async release(): Promise<void> {
    await this.link.call('disconnect', [this.id]).catch(() => {});
  }

  protected async run<T>(options: api.StopOptions | undefined, send: (call: Call) => Promise<T>): Promise<T> {
    const call = this.#newCall();
    const interrupt = new Interrupt(options);
    try {
      return await this.#turn(call, interrupt, () => send(call));
    } finally {
      interrupt.release();
    }
  }

  /** A running call is settled by the engine even when it is interrupted: only the engine knows if it committed. */
  async #turn<T>(call: Call, interrupt: Interrupt, send: () => Promise<T>): Promise<T> {
    if (this.#refusal) throw this.#refusal;
    try {
      return await this.#queue.run(() => {
        interrupt.onStop = () => this.link.cancel(call.request);
        return send();
      }, interrupt);
    } catch (error) {
      throw interrupt.explain(error);
    }
  }

  #batch(text: string, paramSets: readonly api.Params[], options?: api.StopOptions): Promise<number[]> {
    if (!Array.isArray(paramSets)) throw invalidArgument('A batch must be an array of arrays of parameters');
    const sets = Array.from(paramSets, toValues);
    return this.run(options, (call) => this.link.call('batch', [call, text, sets], text));
  }

  #control(text: string): Promise<unknown> {
    return this.link.call('query', [this.#newCall(), { text, parameters: [] }]);
  }

  #newCall(): Call {
    return { connection: this.id, request: this.link.newRequest() };
  }

  #isClosed(): boolean {
    return this.#closing !== undefined || (this.#parent ? this.#parent.#isClosed() : false);
  }
}

/** The same connection of the engine's, with a queue of its own while the outer one is held. */
class Transaction extends Connection {
  override async close(): Promise<void> {
    throw new CarawayError(sqlState.activeTransaction, 'A transaction ends when its callback returns or throws');
  }
}
