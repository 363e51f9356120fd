import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { gunzipSync } from 'node:zlib';

export const projectRoot = fileURLToPath(new URL('../../../', import.meta.url));

/** A file of the vega-datasets package. */
export const dataFile = (name: string): string => join(projectRoot, 'node_modules/vega-datasets/data', name);

/** The files at or below `path` whose names match, in order. */
export function findFiles(path: string, pattern: RegExp): string[] {
  if (!statSync(path).isDirectory()) return [path];
  const names = readdirSync(path, { recursive: true, encoding: 'utf8' });
  return names
    .filter((name) => pattern.test(name))
    .sort()
    .map((name) => join(path, name));
}

/** Reads a text file, plain or gzipped. */
export function readText(path: string): string {
  const bytes = readFileSync(path);
  return (path.endsWith('.gz') ? gunzipSync(bytes) : bytes).toString();
}

/** The size of a file's contents, whether it is plain or gzipped. */
export function plainSize(path: string): number {
  return path.endsWith('.gz') ? gunzipSync(readFileSync(path)).length : statSync(path).size;
}
