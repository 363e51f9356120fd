import type { ConnectionId } from '@caraway/engine/protocol';
import type * as api from './api.ts';
import { checkText } from './arguments.ts';
import { Connection } from './connection.ts';
import { invalidArgument, locate } from './errors.ts';
import { closedError, type Link } from './link.ts';

export async function openDatabase(link: Link, name?: string, memoryLimit?: number): Promise<api.Database> {
  try {
    await link.call('open', [{ name, memoryLimit }]);
    return new Database(link, await link.call('connect', []));
  } catch (error) {
    link.end(closedError('database'));
    throw error;
  }
}

/** Missing in Node and on a page that is not a secure context. */
const storageManager = (): StorageManager | undefined => globalThis.navigator?.storage;

class Database extends Connection implements api.Database {
  readonly advisor = createAdvisor(this.link, this.id);

  async connect(): Promise<api.Connection> {
    return new Connection(this.link, await this.link.call('connect', []), this);
  }

  backup(options?: api.StopOptions): Promise<Blob> {
    return this.run(options, (call) => this.link.call('backup', [call]));
  }

  async restore(backup: Blob, options?: api.StopOptions): Promise<void> {
    if (!(backup instanceof Blob)) throw invalidArgument('A backup must be a Blob or a File');
    return this.run(options, (call) => this.link.call('restore', [call, backup]));
  }

  async storage(): Promise<api.StorageReport> {
    const own = await this.run(undefined, () => this.link.call('usage', []));
    const site = await storageManager()?.estimate?.();
    return {
      ...own,
      usage: site?.usage,
      quota: site?.quota,
      persisted: (await storageManager()?.persisted()) ?? false,
    };
  }

  async persist(): Promise<boolean> {
    return (await storageManager()?.persist?.()) ?? false;
  }

  protected override async release(): Promise<void> {
    await this.link.call('close', []).catch(() => {});
    this.link.end(closedError('database'));
  }
}

function createAdvisor(link: Link, connection: ConnectionId): api.Advisor {
  const hover: api.Advisor['hover'] = async (text, cursor) => link.call('hover', [connection, checkText(text), cursor]);
  return {
    complete: async (text, cursor) => link.call('complete', [connection, checkText(text), cursor]),
    hover,
    qualifiedName: async (text, cursor) => (await hover(text, cursor))?.name ?? null,
    async validate(text) {
      const failures = await link.call('validate', [connection, checkText(text)]);
      return failures.map(({ span = { start: 0, end: text.length }, ...failure }) => ({
        ...failure,
        position: locate(text, span),
      }));
    },
  };
}
