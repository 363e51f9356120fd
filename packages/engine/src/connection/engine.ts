import { DatabaseError } from '../errors.ts';
import type { Call, ConnectionId, Engine, EngineOptions, RequestId, ResultSet, StreamBatch } from '../protocol.ts';
import { deleteIndexedDbStore, openIndexedDbStore, openMemoryStore } from '../storage/pages/open.ts';
import type { PageStore } from '../storage/pages/store.ts';
import { advise, checkCursor } from './advice.ts';
import { runBatch } from './batch.ts';
import { createDatabase, createRuntime, type Database } from './database.ts';
import { exportQuery, importSource } from './files.ts';
import { parseCommand, parseCommands } from './parse.ts';
import type { Request } from './request.ts';
import { type Lasting, Requests } from './requests.ts';
import { Session } from './session.ts';
import { describeCommand, requireReading, runCommand } from './statements.ts';
import { Stream } from './stream.ts';
import { registerFunctions } from './user-functions.ts';
import { Watch } from './watch.ts';

interface Options extends EngineOptions {
  /** Where the pages are kept, if not in IndexedDB or memory. */
  openStore?(name?: string): Promise<PageStore>;
}

const openStandardStore = (name?: string) => (name === undefined ? openMemoryStore() : openIndexedDbStore(name));

/** The one object that a worker exposes. `protocol.ts` says what each method does. */
export function createEngine({ functions = [], openStore = openStandardStore }: Options = {}): Engine {
  const sessions = new Map<ConnectionId, Session>();
  const requests = new Requests();
  let lastConnection = 0;
  let opened: Database | undefined;
  let closedBy: DatabaseError | undefined;

  function database(): Database {
    if (closedBy || !opened) throw closedBy ?? new DatabaseError('connectionClosed', 'The database is not open');
    return opened;
  }

  function sessionOf(connection: ConnectionId): Session {
    const session = sessions.get(connection);
    if (closedBy || !session) throw closedBy ?? new DatabaseError('connectionClosed', 'The connection is closed');
    return session;
  }

  function serve<Result>(
    call: Call,
    work: (session: Session, request: Request, keep: (lasting: Lasting) => void) => Promise<Result>,
  ): Promise<Result> {
    return requests.start(call, async (request, keep) => work(sessionOf(call.connection), request, keep));
  }

  async function fetchFrom(stream: Stream, id: RequestId): Promise<StreamBatch> {
    let batch: StreamBatch | undefined;
    try {
      batch = await stream.fetch();
      return batch;
    } finally {
      if (!batch || batch.done) await requests.finish(id);
    }
  }

  async function shutDown(reason: DatabaseError): Promise<void> {
    closedBy ??= reason;
    await requests.stopAll(reason);
    await Promise.all([...sessions.values()].map((session) => session.close()));
    sessions.clear();
  }

  return {
    async open({ name, memoryLimit }) {
      const runtime = createRuntime(memoryLimit);
      const registry = registerFunctions(functions);
      opened = createDatabase(await openStore(name), runtime, registry);
      opened.store.onClosed((reason) => void shutDown(reason));
    },
    async close() {
      await shutDown(new DatabaseError('connectionClosed', 'The database is closed'));
      await opened?.store.close();
      opened = undefined;
    },
    deleteDatabase: deleteIndexedDbStore,

    async connect() {
      sessions.set(++lastConnection, new Session(database()));
      return lastConnection;
    },
    async disconnect(connection) {
      const session = sessions.get(connection);
      sessions.delete(connection);
      await requests.stopAll(new DatabaseError('connectionClosed', 'The connection is closed'), connection);
      await session?.close();
    },
    cancel: (request) => requests.stop(request),

    query: (call, query) =>
      serve(call, (session, request) => runCommand(session, request, parseCommand(query), query.maxRows)),
    exec: (call, script, maxRows) =>
      serve(call, async (session, request) => {
        const results: ResultSet[] = [];
        for (const command of parseCommands(script)) {
          await request.pause();
          results.push(await runCommand(session, request, command, maxRows));
        }
        return results;
      }),
    describe: (call, text) =>
      serve(call, (session, request) =>
        session.read(request, (context) => describeCommand(context, parseCommand({ text }))),
      ),
    batch: (call, text, parameterSets) =>
      serve(call, (session, request) => runBatch(session, request, text, parameterSets)),

    stream: (call, query, fetchSize) =>
      serve(call, async (session, request, keep) => {
        const stream = await Stream.open(session, request, parseCommand(query), fetchSize, query.maxRows);
        keep(stream);
        return fetchFrom(stream, call.request);
      }),
    fetch: (id) =>
      closedBy ? Promise.reject(closedBy) : requests.resume(id, (stream) => fetchFrom(stream as Stream, id)),

    watch: (call, query) =>
      serve(call, async (session, request, keep) => {
        keep(new Watch(session, request, requireReading(parseCommand(query), 'A live query'), query.maxRows));
      }),
    refresh: (id) => (closedBy ? Promise.reject(closedBy) : requests.resume(id, (watch) => (watch as Watch).refresh())),

    import: (call, table, source, settings, onProgress) =>
      serve(call, (session, request) =>
        session.write(request, (context) => importSource(context, table, source, settings, onProgress)),
      ),
    export: (call, query, settings) =>
      serve(call, (session, request) => session.read(request, (context) => exportQuery(context, query, settings))),
    backup: (call) =>
      serve(call, async (session, request) => session.read(request, (await import('./backup.ts')).backUp)),
    restore: (call, backup) =>
      serve(call, async (session, request) => {
        const { restore } = await import('./backup.ts');
        return session.write(request, (context) => restore(context, backup));
      }),
    async usage() {
      const { store, runtime, tables } = database();
      return { storedBytes: (await store.usage()).bytes, memoryBytes: runtime.heap.used - tables.cache.evictableBytes };
    },

    complete: async (connection, text, cursor) =>
      advise(sessionOf(connection), ({ complete }, known) => complete(text, checkCursor(text, cursor), known)),
    validate: async (connection, text) => advise(sessionOf(connection), ({ validate }, known) => validate(text, known)),
    hover: async (connection, text, cursor) =>
      advise(sessionOf(connection), ({ hover }, known) => hover(text, checkCursor(text, cursor), known)),
  };
}
