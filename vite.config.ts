import { defineConfig } from 'vitest/config';
import { library } from './packages/client/build/library.ts';

export default defineConfig({
  ...library('dist'),
  test: {
    include: ['{packages,apps,scripts}/**/*.test.ts'],
    maxWorkers: 2,
    isolate: false,
    testTimeout: 60_000,
    hookTimeout: 60_000,
  },
});
