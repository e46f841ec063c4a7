import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    globalSetup: ['test/support/setup.ts'],
    reporters: ['default', './test/support/skip-reporter.ts'],
    testTimeout: 60_000,
    hookTimeout: 180_000,
    maxWorkers: 2,
    // Functions are sent to workers as source text, which must be what Node would load.
    server: { deps: { external: [/test\/engine\/experiments\/.*\.mjs$/] } },
  },
});
