import { DatabaseError } from '../../errors.ts';
import { BrowserPeers } from './browser-peers.ts';
import { deleteIndexedDb, IndexedDbBackend } from './indexeddb-backend.ts';
import { MemoryBackend } from './memory-backend.ts';
import { Pager } from './pager.ts';
import { LocalHub } from './peers.ts';
import type { PageStore } from './store.ts';

export function openMemoryStore(): Promise<PageStore> {
  return Pager.open(new MemoryBackend(), new LocalHub().join());
}

/** Opens a database that lasts and that tabs share, creating it if need be. */
export async function openIndexedDbStore(name: string): Promise<PageStore> {
  requireBrowser();
  return Pager.open(new IndexedDbBackend(name), new BrowserPeers(name));
}

export async function deleteIndexedDbStore(name: string): Promise<void> {
  requireBrowser();
  await deleteIndexedDb(name);
}

function requireBrowser(): void {
  if (typeof indexedDB === 'undefined') {
    throw new DatabaseError('notSupported', 'A named database needs IndexedDB, which is not available here', {
      hint: 'Call open() with no name for a database in memory.',
    });
  }
  if (!navigator.locks) {
    throw new DatabaseError('notSupported', 'A named database needs Web Locks, which only secure pages have', {
      hint: 'Serve the page over HTTPS or from localhost, or call open() with no name for a database in memory.',
    });
  }
}
