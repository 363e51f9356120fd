import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { launchProfile } from '@caraway/testkit/browser/chromium';
import { type StaticServer, serveFolders } from '@caraway/testkit/browser/server';
import type { Engine } from '@caraway/testkit/engines/engine';
import { projectRoot } from '@caraway/testkit/files';
import type { BrowserContext } from '@playwright/test';
import { build } from 'vite';
import { buildBrowserLibrary } from '../library.ts';
import { BareBrowser } from './bare-browser.ts';
import { Tab } from './tab.ts';

async function buildSite(folder: string): Promise<Record<string, string>> {
  await buildBrowserLibrary(join(folder, 'library'));
  const root = join(import.meta.dirname, 'page');
  await build({ root, configFile: false, logLevel: 'error', build: { outDir: folder, emptyOutDir: false } });
  return { '/': folder, '/duckdb/': join(projectRoot, 'node_modules/@duckdb/duckdb-wasm/dist') };
}

/** One Chromium on a new on-disk profile, and a site with Caraway built from the source as it stands. */
export class Arena {
  private readonly tabs = new Set<Tab>();

  private constructor(
    readonly context: BrowserContext,
    private readonly mounts: Record<string, string>,
    private readonly folder: string,
  ) {}

  static async run(work: (arena: Arena) => Promise<void>): Promise<void> {
    const folder = mkdtempSync(join(tmpdir(), 'caraway-bench-'));
    let arena: Arena | undefined;
    try {
      const mounts = await buildSite(join(folder, 'site'));
      arena = new Arena(await launchProfile(join(folder, 'profile')), mounts, folder);
      await work(arena);
    } finally {
      await arena?.closeTabs();
      await arena?.context.close();
      rmSync(folder, { recursive: true, force: true });
    }
  }

  /** The site on a new origin, for which the browser has stored and cached nothing. */
  serveSite(): Promise<StaticServer> {
    return serveFolders(this.mounts);
  }

  async startedTab(engine: Engine['name'], memoryLimit?: number): Promise<Tab> {
    const tab = new Tab(engine, await this.context.newPage(), await this.serveSite(), memoryLimit);
    this.tabs.add(tab);
    await tab.page.goto(tab.server.url);
    await tab.start();
    return tab;
  }

  async withBareBrowser(work: (browser: BareBrowser) => Promise<void>): Promise<void> {
    const browser = await BareBrowser.launch(join(this.folder, 'bare-profile'));
    await work(browser).finally(() => browser.close());
  }

  async closeTabs(): Promise<void> {
    for (const tab of this.tabs) await tab.close();
    this.tabs.clear();
  }
}
