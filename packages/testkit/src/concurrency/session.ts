import type { Connection, Statement } from '@caraway/client';
import type { JSHandle } from '@playwright/test';
import { type Table, toTable } from '../engines/engine.ts';

/** A connection as a thread of a scenario uses it. It has at most one prepared statement. */
export interface Session {
  query(sql: string, timeout?: number): Promise<Table>;
  prepare(sql: string): Promise<void>;
  fetch(): Promise<Table>;
  closeStatement(): Promise<void>;
  close(): Promise<void>;
}

type Request =
  | { readonly kind: 'query'; readonly sql: string; readonly timeout?: number }
  | { readonly kind: 'prepare'; readonly sql: string }
  | { readonly kind: 'fetch' | 'closeStatement' | 'close' };

interface State {
  readonly connection: Connection;
  prepared?: Statement;
}

interface Reply {
  readonly result?: Parameters<typeof toTable>[0];
  readonly failure?: { readonly message: string; readonly code?: string };
}

/** Refers to nothing outside itself and returns errors as data, so that it can also be sent into a page. */
async function perform(state: State, request: Request): Promise<Reply> {
  const options = { rowMode: 'array', exact: true } as const;
  try {
    if (request.kind === 'query') {
      const { sql, timeout } = request;
      const { columns, rows } = await state.connection.query<unknown[]>(sql, [], { ...options, timeout });
      return { result: { columns, rows } };
    }
    if (request.kind === 'prepare') state.prepared = await state.connection.prepare(request.sql);
    else if (request.kind === 'close') await state.connection.close();
    else if (!state.prepared) throw new Error('No statement is prepared');
    else if (request.kind === 'closeStatement') await state.prepared.close();
    else {
      const { columns, rows } = await state.prepared.query<unknown[]>([], options);
      return { result: { columns, rows } };
    }
    return {};
  } catch (error) {
    const { message, code } = error as Error & { code?: string };
    return { failure: { message, code } };
  }
}

function sessionOver(send: (request: Request) => Promise<Reply>): Session {
  const ask = async (request: Request) => {
    const { result = { columns: [], rows: [] }, failure } = await send(request);
    if (failure) throw Object.assign(new Error(failure.message), failure.code && { code: failure.code });
    return toTable(result);
  };
  const tell = async (request: Request) => void (await ask(request));
  return {
    query: (sql, timeout) => ask({ kind: 'query', sql, timeout }),
    prepare: (sql) => tell({ kind: 'prepare', sql }),
    fetch: () => ask({ kind: 'fetch' }),
    closeStatement: () => tell({ kind: 'closeStatement' }),
    close: () => tell({ kind: 'close' }),
  };
}

export function localSession(connection: Connection): Session {
  const state = { connection };
  return sessionOver((request) => perform(state, request));
}

/** A session on a connection that lives in a browser tab. */
export async function tabSession(connection: JSHandle<Connection>): Promise<Session> {
  const state = await connection.evaluateHandle((opened): State => ({ connection: opened }));
  return sessionOver((request) => state.evaluate(perform, request));
}
