import { defineConfig } from 'vitest/config';
import all from './vitest.config.js';

/** These start a kernel, Redis, worker threads or other processes. */
const START_PROCESSES = ['gis/notebook', 'experiments/*', 'formats/atomic', 'archive/saving'];
/** These try very many cases, or very large inputs. A file that takes over five seconds belongs here. */
const SLOW = [
  ...['time-travel*', 'history/random-*', 'history/state-kinds', 'capture', 'store', '**/fuzz', 'formats/limits'],
  ...['views/large', 'views/map', 'views/text', 'library/references'],
];

// npm run test:engine: a quick check between edits. npm test runs every test, those left out here included.
export default defineConfig({
  test: {
    ...all.test,
    include: ['test/engine/**/*.test.ts'],
    exclude: [...START_PROCESSES, ...SLOW].map((name) => `test/engine/${name}.test.ts`),
    // No Jupyter is set up, and a worker loads the dependencies once instead of once for each file.
    globalSetup: [],
    isolate: false,
    setupFiles: ['test/support/reset-modules.ts'],
  },
});
