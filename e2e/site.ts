import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { type StaticServer, serveFolders } from '@caraway/testkit/browser/server';
import { test } from '@playwright/test';

/** The strictest policy that Caraway works under. */
export const policy = { 'content-security-policy': "script-src 'self' 'wasm-unsafe-eval'" };

/** Apps are served from below the root, as a static host may serve them. */
export const appPath = 'under/a/path/';

export interface Site {
  /** What is served. */
  readonly folder: string;
  /** Ends with a slash. */
  readonly url: string;
  /** A path that is removed with the site, for a browser's profile or a test's own file. */
  scratch(name: string): string;
  close(): Promise<void>;
}

/** Serves a temporary folder, once `fill` has put the files in it. */
export async function openSite(fill: (folder: string) => Promise<unknown>): Promise<Site> {
  const root = mkdtempSync(join(tmpdir(), 'caraway-site-'));
  const folder = join(root, 'public');
  await fill(folder);
  const server = await serveSite(folder);
  return {
    folder,
    url: server.url,
    scratch: (name) => join(root, name),
    async close() {
      await server.close();
      // The helpers of a browser that was killed may still be writing to its profile.
      rmSync(root, { recursive: true, force: true, maxRetries: 5 });
    },
  };
}

export const serveSite = (folder: string): Promise<StaticServer> => serveFolders({ '/': folder }, policy);

/** One site for all the tests of the calling file. Its fields are there once they start. */
export function siteOfFile(fill: (folder: string) => Promise<unknown>): Site {
  const site = {} as Site;
  test.beforeAll(async () => void Object.assign(site, await openSite(fill)));
  test.afterAll(() => site.close?.());
  return site;
}
