import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { type BrowserContext, chromium, type LaunchOptions } from '@playwright/test';

const commandNames = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable'];

/** The browser named by `CHROMIUM_PATH` or found on PATH. Without one, Playwright uses its own. */
export function findChromium(environment = process.env): string | undefined {
  const named = environment.CHROMIUM_PATH;
  if (named) {
    if (!existsSync(named)) throw new Error(`CHROMIUM_PATH names ${named}, which does not exist`);
    return named;
  }
  const folders = (environment.PATH ?? '').split(delimiter);
  return commandNames.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
}

export function launchOptions(): LaunchOptions {
  return { executablePath: findChromium(), args: ['--disable-gpu', '--disable-quic'] };
}

/** Starts Chromium on a profile in `folder`, so that IndexedDB is on disk and survives a restart. */
export function launchProfile(folder: string): Promise<BrowserContext> {
  return chromium.launchPersistentContext(folder, launchOptions());
}
