import type { UserConfig } from 'vite';

/** What each app's Vite configuration starts from. Both are built into one site, `apps/dist`. */
export function siteConfig(folder: string): UserConfig {
  return {
    // Relative URLs let any host serve the files from any sub-path.
    base: './',
    appType: 'mpa',
    publicDir: '../shared/public',
    worker: { format: 'es' },
    build: {
      outDir: `../dist/${folder}`,
      emptyOutDir: true,
      chunkSizeWarningLimit: 1000,
      reportCompressedSize: false,
      rolldownOptions: { checks: { pluginTimings: false } },
    },
    preview: { headers: { 'Content-Security-Policy': "script-src 'self' 'wasm-unsafe-eval'" } },
  };
}
