import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: { include: ['{packages,apps,scripts}/**/*.test.ts'], testTimeout: 60_000 },
});
