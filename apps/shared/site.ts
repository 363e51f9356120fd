import type { Plugin, PluginOption, UserConfig } from 'vite';

/** What both pages have in their heads. */
const sharedHead: Plugin = {
  name: 'caraway:shared-head',
  transformIndexHtml: () =>
    [
      { name: 'viewport', content: 'width=device-width, initial-scale=1' },
      { name: 'color-scheme', content: 'light dark' },
      { name: 'theme-color', content: '#ffffff', media: '(prefers-color-scheme: light)' },
      { name: 'theme-color', content: '#1b201d', media: '(prefers-color-scheme: dark)' },
      { rel: 'icon', href: './icon.svg' },
      { rel: 'apple-touch-icon', href: './icon-192.png' },
    ].map((attrs) => ({ tag: attrs.rel ? 'link' : 'meta', attrs, injectTo: 'head' })),
};

/** An app's Vite configuration. Both are built into one site, `apps/dist`. */
export function siteConfig(folder: string, offline: PluginOption): UserConfig {
  return {
    // Relative URLs let any host serve the files from any sub-path.
    base: './',
    plugins: [sharedHead, offline],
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
