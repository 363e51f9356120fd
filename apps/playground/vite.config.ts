import { defineConfig } from 'vite';

export default defineConfig({
  // Relative URLs let any host serve the files from any sub-path.
  base: './',
  worker: { format: 'es' },
  build: { outDir: '../dist', emptyOutDir: true, chunkSizeWarningLimit: 1000 },
  preview: { headers: { 'Content-Security-Policy': "script-src 'self' 'wasm-unsafe-eval'" } },
});
