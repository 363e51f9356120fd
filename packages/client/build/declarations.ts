import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { dirname, join, posix, relative, resolve, sep } from 'node:path';

const packages = resolve(import.meta.dirname, '../..');
const moduleReference = /(from |import\()['"]((?:\.|@caraway\/)[^'"]*)['"]/g;

/**
 * Writes `<entry>.d.ts` for each entry, and under `types/` the declarations that those reach.
 * The workspace packages are private, so references to them become relative.
 */
export function writeDeclarations(entries: Record<string, string>, outDir: string): void {
  const emitted = mkdtempSync(join(tmpdir(), 'caraway-types-'));
  try {
    emit(Object.values(entries), emitted);
    const modules = new Set<string>();
    for (const [name, file] of Object.entries(entries)) {
      const module = relative(packages, file).replaceAll(sep, '/').replace(/\.ts$/, '');
      modules.add(module);
      write(join(outDir, `${name}.d.ts`), `export * from './types/${module}.js';\n`);
    }
    for (const module of modules) {
      const text = readFileSync(join(emitted, `${module}.d.ts`), 'utf8');
      const rewritten = text.replace(moduleReference, (_match, keyword, specifier) => {
        const target = resolveModule(module, specifier);
        modules.add(target);
        return `${keyword}'./${posix.relative(posix.dirname(module), target)}.js'`;
      });
      write(join(outDir, 'types', `${module}.d.ts`), rewritten);
    }
  } finally {
    rmSync(emitted, { recursive: true });
  }
}

/** Checking types is the tests' job; an install only needs them written. */
function emit(files: string[], outDir: string): void {
  const project = join(outDir, 'tsconfig.json');
  const compilerOptions = { noEmit: false, noCheck: true, declaration: true, emitDeclarationOnly: true, types: [] };
  // Reached through node_modules, the engine would count as a library, and get no declarations.
  const paths = { '@caraway/engine/*': [join(packages, 'engine/src/*.ts')] };
  const config = {
    extends: join(packages, '../tsconfig.json'),
    compilerOptions: { ...compilerOptions, rootDir: packages, outDir, paths },
    files,
    include: [],
  };
  writeFileSync(project, JSON.stringify(config));
  const compiler = join(dirname(createRequire(import.meta.url).resolve('typescript/package.json')), 'bin/tsc');
  execFileSync(process.execPath, [compiler, '--project', project], { stdio: 'inherit' });
}

/** A module is named by its path under `packages/`, with no ending. */
function resolveModule(importer: string, specifier: string): string {
  if (specifier.startsWith('.')) return posix.join(posix.dirname(importer), specifier).replace(/\.ts$/, '');
  const [, name, ...path] = specifier.split('/');
  return `${name}/src/${path.join('/') || 'index'}`;
}

function write(file: string, text: string): void {
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, text);
}
