import { rmSync } from 'node:fs';
import { resolve } from 'node:path';
import type { EnvironmentOptions, Plugin, UserConfig } from 'vite';
import { writeDeclarations } from './declarations.ts';
import { lateChunksAsAssets } from './late-chunks.ts';

const source = (path: string) => resolve(import.meta.dirname, '../..', path);

/** Built apart, so that the page and its worker each start from one file, with none of what only the others use. */
const bundles = {
  page: { index: 'client/src/index.ts' },
  ownWorker: { 'worker-entry': 'client/src/host/worker-entry.ts' },
  engine: { worker: 'client/src/host/worker.ts', node: 'client/src/node.ts' },
  extras: { react: 'client/src/react.ts', kysely: 'client/src/kysely.ts', sql: 'sql/src/index.ts' },
};

const mapValues = <From, To>(record: Record<string, From>, map: (value: From, key: string) => To) =>
  Object.fromEntries(Object.entries(record).map(([key, value]) => [key, map(value, key)]));

/** The Vite settings that build the published package into `outDir`. */
export function library(outDir: string): UserConfig {
  return {
    publicDir: false,
    plugins: [leaveWorkerToConsumer(), ...['worker-entry.js', 'worker.js'].map(lateChunksAsAssets)],
    environments: mapValues<Record<string, string>, EnvironmentOptions>(bundles, (entries, name) =>
      bundle(name, mapValues(entries, source), outDir),
    ),
    builder: {
      async buildApp(builder) {
        rmSync(outDir, { recursive: true, force: true });
        for (const name of Object.keys(bundles)) await builder.build(builder.environments[name]);
        writeDeclarations(mapValues(Object.assign({}, ...Object.values(bundles)), source), outDir);
      },
    },
  };
}

function bundle(name: string, entry: Record<string, string>, outDir: string): EnvironmentOptions {
  return {
    consumer: 'client',
    build: {
      outDir,
      emptyOutDir: false,
      target: ['es2022', 'safari16.4'],
      lib: { entry, formats: ['es'] },
      rolldownOptions: {
        external: ['react', 'kysely'],
        preserveEntrySignatures: name === 'ownWorker' ? 'allow-extension' : 'strict',
        output: { entryFileNames: '[name].js', chunkFileNames: `${name}/[name]-[hash].js`, minify: true },
      },
    },
  };
}

/** Vite would bundle the worker here and leave a URL that no other bundler follows, so it is hidden from it. */
function leaveWorkerToConsumer(): Plugin {
  const placeholder = '__CARAWAY_WORKER_URL__';
  return {
    name: 'caraway:leave-worker-to-consumer',
    apply: 'build',
    enforce: 'pre',
    transform: (code) => code.replace("new URL('./host/worker-entry.ts', import.meta.url)", placeholder),
    generateBundle(_options, files) {
      for (const file of Object.values(files)) {
        if (file.type === 'chunk')
          file.code = file.code.replace(placeholder, 'new URL("./worker-entry.js",import.meta.url)');
      }
    },
  };
}
