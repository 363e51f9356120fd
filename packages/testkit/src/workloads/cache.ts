import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { projectRoot } from '../files.ts';

/** The folder `.cache/<name>`, which `fill` makes on first use. It appears whole or not at all. */
export async function cachedFolder(name: string, fill: (folder: string) => void | Promise<void>): Promise<string> {
  const cache = join(projectRoot, '.cache');
  const folder = join(cache, name);
  if (existsSync(folder)) return folder;
  mkdirSync(cache, { recursive: true });
  const draft = mkdtempSync(`${folder}-draft-`);
  try {
    await fill(draft);
    if (!existsSync(folder)) renameSync(draft, folder);
  } finally {
    rmSync(draft, { recursive: true, force: true });
  }
  return folder;
}
