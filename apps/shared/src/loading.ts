import type { Connection, Database } from '@caraway/client';

/** Lends `work` a connection of its own, so that queries need not wait while it loads data. */
export async function withOwnConnection<T>(db: Database, work: (connection: Connection) => Promise<T>): Promise<T> {
  const connection = await db.connect();
  try {
    return await work(connection);
  } finally {
    await connection.close();
  }
}

/** Call it before a transaction starts, so that a slow network holds up no other writer. */
export async function fetchSample(url: URL): Promise<Blob> {
  try {
    const response = await fetch(url);
    if (!response.ok) throw new Error(`the server answered ${response.status}`);
    return await response.blob();
  } catch (cause) {
    throw new Error(`The download failed (${(cause as Error).message}). The first visit needs a connection.`, {
      cause,
    });
  }
}
