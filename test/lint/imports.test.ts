import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ESLint } from 'eslint';
import { expect, it } from 'vitest';
import { ROOT } from '../support/needs.js';
import { LAYERS } from './imports.js';

const eslint = new ESLint({ cwd: ROOT });

async function complaints(filePath: string, code: string) {
  const [{ messages }] = await eslint.lintText(code, { filePath });
  return messages.map(({ message }) => message);
}

it.each([
  ['engine/time/x.ts', `export * from '../run/world.js';`, 'only those before it'],
  ['engine/run/debug/x.ts', `export type { A } from '../../library/scores.js';`, 'only those before it'],
  ['engine/model/x.ts', `export type A = import('../run/world.js').World;`, 'only those before it'],
  ['engine/x.ts', `import './time/dates.js';`, 'only those before it'],
  ['engine/library/teaching/x.ts', `import '../../index.js';`, 'only those before it'],
  ['kernel/protocol/x.ts', `import '../cells/runner.js';`, 'only those before it'],
  ['engine/views/x.ts', `import 'thalweg';`, 'only those before it'],
  ['labextension/draw/x.ts', `import '../outputs/live.js';`, 'only those before it'],
  ['engine/formats/x.ts', `await import('../../engine/index.js');`, 'nothing of Jupyter'],
  ['engine/internal.ts', `import '../engine/index.js';`, 'nothing of Jupyter'],
  ['engine/run/x.ts', `import 'thalweg';`, 'nothing of Jupyter'],
  ['engine/run/x.ts', `import 'node:fs';`, 'no Node'],
  ['engine/x.ts', `import 'fs';`, 'no Node'],
  ['engine/library/x.ts', `await import('node:fs');`, 'no Node'],
  ['engine/library/x.ts', `export const home = process.env.HOME;`, `'process'`],
  ['labextension/x.ts', `import 'node:path';`, 'no Node'],
  ['labextension/x.ts', `export type { Unit } from '../engine/index.js';`, 'never the engine'],
  ['labextension/x.ts', `export { plot } from '../engine/views/index.js';`, 'only the types'],
  ['kernel/x.ts', `export type { A } from '../labextension/index.js';`, 'not depend on the extension'],
  ['kernel/x.ts', `import '../test/support/needs.js';`, 'from its tests'],
  ['engine/values.ts', `import './value-text.js';`, 'engine/values.ts → engine/value-text.ts → engine/values.ts'],
  ['engine/library/pairs.ts', `import './index.js';`, 'library/index.ts → engine/library/scores.ts'],
])('refuses in %s: %s', async (file, code, words) => {
  expect(await complaints(file, code)).toEqual([expect.stringContaining(words)]);
});

it.each([
  ['engine/formats/gis/x.ts', `import 'node:fs'; import '../../run/world.js'; import '../../errors.js';`],
  ['engine/values.ts', `export type { A } from './value-text.js';`],
  ['labextension/x.ts', `export type { A } from '../engine/views/stored/chart.js';`],
])('allows in %s: %s', async (file, code) => {
  expect(await complaints(file, code)).toEqual([]);
});

it.each(Object.entries(LAYERS))('knows each folder of %s, in the order of docs/architecture.md', (part, layers) => {
  const folders = layers.filter((name) => !name.endsWith('.ts'));
  const hasCode = (name) => readdirSync(join(ROOT, part, name), { recursive: true }).some((f) => f.endsWith('.ts'));
  const found = readdirSync(join(ROOT, part), { withFileTypes: true }).filter((entry) => entry.isDirectory());
  expect(new Set(found.map(({ name }) => name).filter(hasCode))).toEqual(new Set(folders));

  const page = readFileSync(join(ROOT, 'docs', 'architecture.md'), 'utf8');
  const table = page.split(`| In \`${part}/\``)[1].split('\n\n')[0];
  expect([...table.matchAll(/^\| `(\w+)\/`/gm)].map(([, name]) => name)).toEqual(folders);
});
