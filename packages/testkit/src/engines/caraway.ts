import { createReadStream } from 'node:fs';
import { Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import type { Connection } from '@caraway/client';
import { type Engine, toTable } from './engine.ts';

/** A statement that runs away becomes one failure, not a run that never ends. */
const timeout = 60_000;

/** A new in-memory Caraway. It is imported on demand, so that the oracle alone works while the engine does not build. */
export async function openCaraway(): Promise<Engine> {
  const { open } = await import('@caraway/client');
  return carawayEngine(await open());
}

export function carawayEngine(connection: Connection): Engine {
  return {
    name: 'caraway',
    async query(text) {
      return toTable(await connection.query<unknown[]>(text, [], { rowMode: 'array', exact: true, timeout }));
    },
    async execute(script) {
      return (await connection.exec(script, { timeout })).at(-1)?.rowCount ?? 0;
    },
    async load(table, { path, delimiter, header }) {
      const file = createReadStream(path, { highWaterMark: 1 << 20 });
      const bytes = path.endsWith('.gz') ? file.pipe(createGunzip({ chunkSize: 1 << 20 })) : file;
      const source = Readable.toWeb(bytes) as ReadableStream<Uint8Array>;
      await connection.import(table, source, { format: 'csv', delimiter, header });
    },
    close: () => connection.close(),
  };
}
