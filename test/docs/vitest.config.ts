import { defineConfig } from 'vitest/config';
import all from '../../vitest.config.js';

// npm run docs:pictures. It is no part of npm test, since it writes into docs/images.
export default defineConfig({ test: { ...all.test, include: ['test/docs/pictures.ts'], testTimeout: 600_000 } });
