import type { StaticServer } from '@caraway/testkit/browser/server';
import type { Engine, Table } from '@caraway/testkit/engines/engine';
import type { Workload } from '@caraway/testkit/workloads/workload';
import type { Page } from '@playwright/test';
import type { LoadOptions } from './page/contender.ts';
import type { Controls } from './page/main.ts';

/** One engine's page, on an origin of its own, so that it starts with no storage and nothing cached. */
export class Tab {
  constructor(
    readonly engine: Engine['name'],
    readonly page: Page,
    readonly server: StaticServer,
    private readonly memoryLimit: number | undefined,
  ) {}

  call<Name extends keyof Controls>(name: Name, ...parameters: Parameters<Controls[Name]>) {
    const call = `controls.${name}(...${JSON.stringify(parameters)})`;
    return this.page.evaluate<Awaited<ReturnType<Controls[Name]>>>(call);
  }

  start(name = 'bench'): Promise<number> {
    return this.call('start', this.engine, { name, memoryLimit: this.memoryLimit });
  }

  async timedQuery(text: string): Promise<{ milliseconds: number; answer: Table }> {
    const { milliseconds, json } = await this.call('query', text);
    return { milliseconds, answer: JSON.parse(json) };
  }

  async query(text: string): Promise<Table> {
    return (await this.timedQuery(text)).answer;
  }

  /** Imports a file on disk, chosen in an `<input>` as a user would. */
  async load(table: string, path: string, options: LoadOptions = {}): Promise<number> {
    await this.page.setInputFiles('input', path);
    return this.call('load', table, options);
  }

  /** Gives the time that the files took. The indexes are Caraway's kind, so only it gets them. */
  async loadWorkload({ schema, files, indexes }: Workload): Promise<number> {
    await this.call('execute', schema);
    let milliseconds = 0;
    for (const { table, path, delimiter, header } of files) {
      milliseconds += await this.load(table, path, { delimiter, header });
    }
    if (indexes && this.engine === 'caraway') await this.call('execute', indexes);
    return milliseconds;
  }

  async close(): Promise<void> {
    await this.page.close();
    await this.server.close();
  }
}
