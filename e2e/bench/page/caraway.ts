import { toTable } from '@caraway/testkit/engines/engine';
import type { Contender, StartOptions } from './contender.ts';

/** The published build, which is kept out of this page's bundle. */
const libraryUrl = '/library/index.js';

export const loadLibrary = (): Promise<typeof import('@caraway/client')> => import(/* @vite-ignore */ libraryUrl);

export async function startCaraway({ name, memoryLimit }: StartOptions): Promise<Contender> {
  const { open } = await loadLibrary();
  const database = await open(name, { memoryLimit });
  return {
    execute: (script) => database.exec(script),
    load: (table, file, options) => database.import(table, file, options),
    async query(text) {
      const { columns, rows } = await database.query<unknown[]>(text, [], { rowMode: 'array', exact: true });
      return () => toTable({ columns, rows });
    },
    close: () => database.close(),
  };
}
