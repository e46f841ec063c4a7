import { defineConfig } from 'vitest/config';
import all from './vitest.config.js';

const NEED_A_SERVER = ['gis/notebook', 'experiments/queue*'];
/** Long random searches, very large landscapes, and calibrations. */
const SLOW = [
  'time-travel*',
  'history/random-histories',
  '**/fuzz',
  'views/large',
  'experiments/analyses',
  'library/references',
];

// npm run test:engine: a quick check between edits. npm test runs every test, those left out here included.
export default defineConfig({
  test: {
    ...all.test,
    include: ['test/engine/**/*.test.ts'],
    exclude: [...NEED_A_SERVER, ...SLOW].map((name) => `test/engine/${name}.test.ts`),
    // No Jupyter is set up, and a worker loads the dependencies once instead of once for each file.
    globalSetup: [],
    isolate: false,
    setupFiles: ['test/support/reset-modules.ts'],
  },
});
