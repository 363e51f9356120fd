import type { Database, OpenOptions } from './api.ts';
import { checkName, checkOpen } from './arguments.ts';
import { openDatabase } from './database.ts';
import { closedError } from './link.ts';
import { cannotStart, linkToWorker } from './worker-link.ts';

export * from './shared.ts';

/**
 * Opens a database in a worker of its own. A named one is kept in IndexedDB; one with no name is in memory.
 * @example
 * const db = await open('shop');
 */
export async function open(name?: string, options: OpenOptions = {}): Promise<Database> {
  checkOpen(name, options);
  return openDatabase(await linkToWorker(options.worker ?? startWorker()), name, options.memoryLimit);
}

/** Deletes a database. Wherever it is open, in any tab, pending and later calls fail. */
export async function deleteDatabase(name: string): Promise<void> {
  checkName(name);
  const link = await linkToWorker(startWorker());
  try {
    await link.call('deleteDatabase', [name]);
  } finally {
    link.end(closedError('database'));
  }
}

function startWorker(): Worker {
  try {
    // Bundlers find the worker by this exact shape of expression.
    return new Worker(new URL('./host/worker-entry.ts', import.meta.url), { type: 'module' });
  } catch (error) {
    throw cannotStart(error);
  }
}
