import { DirectoryStore } from '../catalog/directory-store.ts';
import { DatabaseError } from '../errors.ts';
import type { FunctionRegistry } from '../functions/registry.ts';
import { MAX_MEMORY_LIMIT } from '../memory/heap.ts';
import { Runtime } from '../memory/runtime.ts';
import { TableStorage } from '../storage/cluster/index.ts';
import type { PageStore } from '../storage/pages/store.ts';
import { PlanCache } from './plan-cache.ts';

/** What the connections of one engine share. */
export interface Database {
  readonly store: PageStore;
  readonly runtime: Runtime;
  readonly tables: TableStorage;
  readonly directories: DirectoryStore;
  readonly plans: PlanCache;
  readonly functions: FunctionRegistry;
}

const DEFAULT_MEMORY_LIMIT = 2 ** 30;
const MIN_MEMORY_LIMIT = 2 ** 20;
/** Btree nodes are cached outside the linear memory, up to this share of its limit. */
const NODE_CACHE_SHARE = 1 / 4;

export function createRuntime(memoryLimit = DEFAULT_MEMORY_LIMIT): Runtime {
  if (!(memoryLimit >= MIN_MEMORY_LIMIT)) {
    throw new DatabaseError('invalidParameter', `memoryLimit is in bytes, and must be at least ${MIN_MEMORY_LIMIT}`);
  }
  return new Runtime(Math.min(Math.floor(memoryLimit), MAX_MEMORY_LIMIT));
}

export function createDatabase(store: PageStore, runtime: Runtime, functions: FunctionRegistry): Database {
  store.cache.capacity = runtime.heap.limit * NODE_CACHE_SHARE;
  return {
    store,
    runtime,
    tables: new TableStorage(runtime),
    directories: new DirectoryStore(),
    plans: new PlanCache(),
    functions,
  };
}
