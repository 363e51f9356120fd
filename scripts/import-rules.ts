import { isBuiltin } from 'node:module';
import { posix } from 'node:path';

/** A part of the engine may import the parts on earlier lines. Those on one line are independent of each other. */
const engineLayers = [
  ['errors'],
  ['protocol'],
  ['wasm'],
  ['memory'],
  ['types'],
  ['vector'],
  ['functions'],
  ['storage'],
  ['catalog'],
  ['plan'],
  ['binder'],
  ['advisor', 'optimizer'],
  ['exec'],
  ['formats'],
  ['connection'],
  ['index'],
];

interface Module {
  /** A folder of `packages`, or 'apps'. */
  readonly owner: string;
  /** The first name below `src`, without an extension. */
  readonly part: string;
}

function moduleAt(path: string): Module {
  const [top, name, , part = ''] = path.split('/');
  return { owner: top === 'packages' ? name : top, part: part.replace(/\..*/, '') };
}

function resolve(file: string, specifier: string): Module | undefined {
  if (specifier.startsWith('.')) return moduleAt(posix.join(posix.dirname(file), specifier));
  const [, owner, part = 'index'] = specifier.match(/^@caraway\/([^/]+)(?:\/([^/]+))?/) ?? [];
  return owner ? { owner: owner === 'app-shared' ? 'apps' : owner, part } : undefined;
}

function layerOf(part: string): number {
  return engineLayers.findIndex((layer) => layer.includes(part));
}

function mayImport(from: Module, to: Module, typesOnly: boolean): boolean {
  switch (from.owner) {
    case 'engine': {
      if (to.owner !== 'engine') return to.owner === 'sql';
      return from.part === to.part || (layerOf(to.part) >= 0 && layerOf(to.part) < layerOf(from.part));
    }
    case 'client':
      // `host` is the worker's side of the SDK. The page's side must not pull in the engine.
      if (from.part === 'host') return ['client', 'engine', 'sql'].includes(to.owner);
      return to.owner === 'client' || (to.owner === 'engine' && to.part === 'protocol' && typesOnly);
    case 'apps':
      return to.owner === 'apps' || (['client', 'sql'].includes(to.owner) && ['index', 'react'].includes(to.part));
    default:
      return to.owner === from.owner;
  }
}

const importPattern = /^(?:import|export)(\s+type\b)?(?:[\w\s,{}*$]+from)?\s*'([^']+)'|\bimport\('([^']+)'\)/gm;

/** The imports of a product source file that point the wrong way. `file` is relative to the project's root. */
export function forbiddenImports(file: string, source: string): string[] {
  const from = moduleAt(file);
  return [...source.matchAll(importPattern)].flatMap(([, typeKeyword, declared, dynamic]) => {
    const specifier = declared ?? dynamic;
    if (isBuiltin(specifier)) return `${file} imports ${specifier}, which browsers do not have`;
    const to = resolve(file, specifier);
    if (!to || mayImport(from, to, typeKeyword !== undefined)) return [];
    return `${file} imports ${specifier}, but ${from.owner}/${from.part} may not depend on ${to.owner}/${to.part}`;
  });
}
