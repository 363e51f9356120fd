import { posix } from 'node:path';
import { type Plugin, parseAst, type Rolldown } from 'vite';

type Chunks = Record<string, Rolldown.OutputChunk>;

/**
 * Keeps the engine's rarely needed chunks, such as Parquet's, out of a consumer's first download.
 *
 * A consumer's bundler would not leave a worker's `import()` alone: Vite 7 refuses it and Vite 8 inlines it. But every
 * bundler copies a file named by `new URL(…, import.meta.url)`. The copy gets a new name, so a late chunk cannot import
 * its neighbours by path. It reads them from a table, which a small loader fills before it imports the chunk.
 */
export function lateChunksAsAssets(workerEntry: string): Plugin {
  return {
    name: 'caraway:late-chunks-as-assets',
    apply: 'build',
    generateBundle(_options, files) {
      if (!files[workerEntry]) return;
      const chunks = files as Chunks;
      const early = reachable(workerEntry, (name) => chunks[name].imports);
      const all = reachable(workerEntry, (name) => [...chunks[name].imports, ...chunks[name].dynamicImports]);
      const late = all.filter((name) => !early.includes(name));
      for (const name of late) chunks[name].code = callLoader(name, readImportsFromTable(chunks[name]), late);
      const imported = new Set(late.flatMap((name) => chunks[name].imports));
      for (const name of early) {
        const chunk = chunks[name];
        if (imported.has(name)) chunk.code = addExportsToTable(chunk);
        if (chunk.dynamicImports.some((target) => late.includes(target))) {
          chunk.code = `${callLoader(name, chunk.code, late)}\n${loader(name, chunks, late)}`;
        }
      }
    },
  };
}

const table = 'globalThis.carawayChunks';
const quote = JSON.stringify;
const resolveFrom = (importer: string, specifier: string) => posix.join(posix.dirname(importer), specifier);

function reachable(start: string, neighbours: (name: string) => string[]): string[] {
  const found = new Set([start]);
  for (const name of found) for (const next of neighbours(name)) found.add(next);
  return [...found];
}

function readImportsFromTable({ fileName, code }: Rolldown.OutputChunk): string {
  const imports = parseAst(code).body.filter((node) => node.type === 'ImportDeclaration');
  return imports.reduceRight((text, { source, specifiers, start, end }) => {
    const bindings = specifiers.map((specifier) => {
      if (specifier.type !== 'ImportSpecifier') throw new Error(`${fileName} has an import that is not by name`);
      return `${code.slice(specifier.imported.start, specifier.imported.end)}:${specifier.local.name}`;
    });
    const declaration = `const{${bindings}}=${table}[${quote(resolveFrom(fileName, source.value))}]??{};`;
    return text.slice(0, start) + declaration + text.slice(end);
  }, code);
}

/** An entry exports only what late chunks need, and a consumer's bundler would make a global of that. */
function addExportsToTable({ fileName, code, isEntry }: Rolldown.OutputChunk): string {
  const list = parseAst(code).body.find((node) => node.type === 'ExportNamedDeclaration');
  if (!list) return code;
  const text = ({ start, end }: { start: number; end: number }) => code.slice(start, end);
  const bindings = list.specifiers.map(({ exported, local }) => `${text(exported)}:${text(local)}`);
  const rest = isEntry ? code.slice(0, list.start) + code.slice(list.end) : code;
  return `${rest};(${table}??={})[${quote(fileName)}]={${bindings}};`;
}

function callLoader(importer: string, code: string, late: string[]): string {
  return code.replace(/\bimport\(["'`](\.[^"'`]+)["'`]\)/g, (call, specifier) => {
    const name = resolveFrom(importer, specifier);
    return late.includes(name) ? `${table}.load(${quote(name)})` : call;
  });
}

function loader(host: string, chunks: Chunks, late: string[]): string {
  const path = (name: string) => `./${posix.relative(posix.dirname(host), name)}`;
  // Without the query, Vite would turn a small chunk into a data URL, which a Content-Security-Policy blocks.
  const assets = late.map((name) => {
    const url = `new URL(${quote(`${path(name)}?no-inline`)},import.meta.url)`;
    return `${quote(name)}:[${url},${quote(chunks[name].imports.filter((target) => late.includes(target)))}]`;
  });
  return `${table}=Object.assign(${table}??{},{
async load(name){const[url,imports]={${assets}}[name];await Promise.all(imports.map(name=>this.load(name)));
return this[name]=await import(/* @vite-ignore *//* webpackIgnore: true */url.href)}});`;
}
