import type { Database, OpenOptions } from './api.ts';
import { checkName, checkOpen } from './arguments.ts';
import { openDatabase } from './database.ts';
import { CarawayError } from './errors.ts';
import { closedError, type Link } from './link.ts';
import { cannotStart, linkToWorker } from './worker-link.ts';

export * from './shared.ts';

/**
 * Opens a database in a worker of its own. A named one is kept in IndexedDB; one with no name is in memory.
 * @example
 * const db = await open('shop');
 */
export async function open(name?: string, options: OpenOptions = {}): Promise<Database> {
  checkOpen(name, options);
  const link = await (options.worker ? linkToWorker(options.worker) : linkToOwnWorker());
  return openDatabase(link, name, options.memoryLimit);
}

/** Deletes a database. Wherever it is open, in any tab, pending and later calls fail. */
export async function deleteDatabase(name: string): Promise<void> {
  checkName(name);
  const link = await linkToOwnWorker();
  try {
    await link.call('deleteDatabase', [name]);
  } finally {
    link.end(closedError('database'));
  }
}

async function linkToOwnWorker(): Promise<Link> {
  try {
    // Bundlers find the worker by this exact shape of expression.
    return await linkToWorker(new Worker(new URL('./host/worker-entry.ts', import.meta.url), { type: 'module' }));
  } catch (error) {
    // Before version 8, Vite's development server moves this file into its cache and leaves the worker behind.
    const original = import.meta.url.replace(/\.vite\/deps\/.*/, 'caraway/dist/worker-entry.js');
    if (original !== import.meta.url) return linkToWorker(new Worker(original, { type: 'module' }));
    throw error instanceof CarawayError ? error : cannotStart(error);
  }
}
