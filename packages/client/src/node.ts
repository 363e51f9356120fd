import type { Database, OpenOptions } from './api.ts';
import { checkOpen } from './arguments.ts';
import { openDatabase } from './database.ts';
import { CarawayError, sqlState } from './errors.ts';
import { Link } from './link.ts';
import { linkToWorker } from './worker-link.ts';

export * from './shared.ts';

/** Opens a database in memory, on the calling thread. */
export async function open(name?: string, options: OpenOptions = {}): Promise<Database> {
  checkOpen(name, options);
  if (name !== undefined) throw needsBrowser(name);
  const link = options.worker ? await linkToWorker(options.worker) : await linkInThread();
  return openDatabase(link, name, options.memoryLimit);
}

export async function deleteDatabase(name: string): Promise<void> {
  throw needsBrowser(name);
}

/** The engine loads on first use, so that server rendering, which imports and never opens, does not pay for it. */
async function linkInThread(): Promise<Link> {
  const { createServed } = await import('./host/served.ts');
  return new Link(createServed());
}

function needsBrowser(name: string): CarawayError {
  return new CarawayError(sqlState.notSupported, `The named database "${name}" needs IndexedDB, which Node lacks`, {
    hint: 'Call open() with no name for a database in memory, and keep it with backup() and restore().',
  });
}
