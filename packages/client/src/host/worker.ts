import type { EngineOptions, Progress, Served } from '@caraway/engine/protocol';
import { type Endpoint, expose, releaseProxy } from 'comlink';
import type { WorkerLike } from '../api.ts';
import type { Handshake } from '../worker-link.ts';
import { createServed } from './served.ts';

export type { UserAggregate, UserFunction, UserScalar, Value } from '@caraway/engine/protocol';

export interface ServeOptions extends EngineOptions {
  /** Where calls come from. The default is the worker's own scope. */
  readonly port?: WorkerLike;
}

/**
 * Makes this worker a database, for `open(name, { worker })`.
 * @example
 * serve({ functions: [{ kind: 'scalar', name: 'twice', parameters: ['DOUBLE'], returns: 'DOUBLE', evaluate: (x) => Number(x) * 2 }] });
 */
export function serve({ port, ...options }: ServeOptions = {}): void {
  const served = createServed(options);
  const lock = port ? Promise.resolve(undefined) : holdLockForLife();
  const exposed: Served & Handshake = { ...served, import: withRemoteCallbacks(served.import), hello: () => lock };
  expose(exposed, (port ?? globalThis) as Endpoint);
}

/** The SDK learns of this worker's death by waiting for the lock. Without Web Locks there is no name to give. */
function holdLockForLife(): Promise<string | undefined> {
  return new Promise<string | undefined>((resolve, reject) => {
    const name = `caraway-worker:${crypto.randomUUID()}`;
    const hold = () => new Promise(() => resolve(name));
    navigator.locks.request(name, hold).catch(reject);
  }).catch(() => undefined);
}

/** Each callback has a channel of its own, which must be closed, and whose last message must not trail the reply. */
function withRemoteCallbacks(load: Served['import']): Served['import'] {
  return async (call, table, source, settings, onProgress) => {
    let delivered: unknown;
    const report = (progress: Progress) => {
      delivered = onProgress?.(progress);
    };
    const reply = await load(call, table, source, settings, report);
    await delivered;
    for (const callback of [source, onProgress]) {
      if (typeof callback === 'function') Reflect.get(callback, releaseProxy)();
    }
    return reply;
  };
}
