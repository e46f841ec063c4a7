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
  ['engine/run/history/x.ts', `export type { A } from '../../analysis/scores.js';`, 'only those before it'],
  ['engine/model/x.ts', `export type A = import('../run/world.js').World;`, 'only those before it'],
  ['engine/x.ts', `import './time/dates.js';`, 'only those before it'],
  ['engine/library/teaching/x.ts', `import '../../index.js';`, 'only those before it'],
  ['engine/run/x.ts', `import 'thalweg';`, 'only those before it'],
  ['engine/formats/x.ts', `await import('../node/host.js');`, 'only those before it'],
  ['engine/internal.ts', `import './node/host.js';`, 'only those before it'],
  ['kernel/protocol/x.ts', `import '../cells/runner.js';`, 'only those before it'],
  ['kernel/notebook/x.ts', `import '../node/log.js';`, 'only those before it'],
  ['labextension/draw/x.ts', `import '../outputs/live.js';`, 'only those before it'],
  ['engine/views/x.ts', `await import('../../kernel/main.js');`, 'nothing of Jupyter'],
  ['engine/node/x.ts', `export type { A } from '../../labextension/index.js';`, 'nothing of Jupyter'],
  ['engine/x.ts', `import 'fs';`, 'no Node'],
  ['engine/index.ts', `import 'node:fs';`, 'no Node'],
  ['engine/formats/gis/x.ts', `import 'node:fs';`, 'no Node'],
  ['engine/experiments/x.ts', `await import('node:worker_threads');`, 'no Node'],
  ['engine/experiments/x.ts', `await import('bullmq');`, 'no Node'],
  ['engine/views/x.ts', `export const bytes = Buffer.from('');`, 'no Node'],
  ['engine/library/x.ts', `export const home = globalThis.process.env.HOME;`, 'no Node'],
  ['engine/x.ts', `export const found = (globalThis as { Buffer?: object }).Buffer;`, 'no Node'],
  ['kernel/x.ts', `export const here = import.meta.dirname;`, 'no Node'],
  ['kernel/cells/x.ts', `import 'node:vm';`, 'no Node'],
  ['kernel/inspector/x.ts', `export const home = process.env.HOME;`, 'no Node'],
  ['kernel/notebook/x.ts', `import '../../engine/node/host.js';`, 'no Node'],
  ['labextension/x.ts', `import 'node:path';`, 'no Node'],
  ['engine/views/x.ts', `import { sim } from './y.js'; export const { store } = sim.world;`, 'readRun'],
  ['kernel/node/x.ts', `import { sim } from './y.js'; export const { world } = sim;`, 'readRun'],
  ['labextension/x.ts', `export type { Unit } from '../engine/index.js';`, 'never the engine'],
  ['labextension/x.ts', `export { plot } from '../engine/views/index.js';`, 'never the engine'],
  ['labextension/x.ts', `export type { A } from '../kernel/cells/runner.js';`, 'never the engine or the kernel'],
  ['labextension/x.ts', `export { a } from '../engine/views/stored/chart.js';`, 'only the types'],
  ['engine/views/shared/x.ts', `import '../../run/simulation.js';`, 'must not load the engine'],
  ['engine/views/shared/x.ts', `import '../index.js';`, 'must not load the engine'],
  ['kernel/x.ts', `export type { A } from '../labextension/index.js';`, 'not depend on the extension'],
  ['kernel/x.ts', `import '../test/support/needs.js';`, 'from its tests'],
  ['engine/values.ts', `import './value-text.js';`, 'engine/values.ts → engine/value-text.ts → engine/values.ts'],
  ['engine/landscape/links.ts', `import './editor.js';`, 'landscape/editor.ts → engine/landscape/dot.ts'],
])('refuses in %s: %s', async (file, code, words) => {
  expect(await complaints(file, code)).toEqual([expect.stringContaining(words)]);
});

it.each([
  ['engine/formats/gis/x.ts', `import '../../run/world.js'; import '../../errors.js';`],
  ['engine/node/x.ts', `import 'node:fs'; import 'bullmq'; import '../views/index.js'; process.exit();`],
  ['kernel/node/cli/x.ts', `import 'node:fs'; import '../../../engine/node/host.js'; process.exit();`],
  ['kernel/cli/main.ts', `import '../node/cli/main.js';`],
  ['engine/values.ts', `export type { A } from './value-text.js';`],
  ['engine/views/shared/x.ts', `import '../../time/dates.js'; export type { A } from '../stored/chart.js';`],
  ['labextension/x.ts', `export type { A } from '../engine/views/stored/chart.js';`],
  ['labextension/x.ts', `import '../engine/views/shared/format.js';`],
])('allows in %s: %s', async (file, code) => {
  expect(await complaints(file, code)).toEqual([]);
});

it.each(Object.entries(LAYERS))('knows each folder of %s, in the order of CONTRIBUTING.md', (part, layers) => {
  const folders = layers.filter((name) => !name.endsWith('.ts'));
  const hasCode = (name) => readdirSync(join(ROOT, part, name), { recursive: true }).some((f) => f.endsWith('.ts'));
  const found = readdirSync(join(ROOT, part), { withFileTypes: true }).filter((entry) => entry.isDirectory());
  expect(new Set(found.map(({ name }) => name).filter(hasCode))).toEqual(new Set(folders));

  const page = readFileSync(join(ROOT, 'CONTRIBUTING.md'), 'utf8');
  // The words may head the table's first column, or stand in a heading above it.
  const afterHeading = page.split(new RegExp(`^(?:\\||#+) In \`${part}/\`.*$`, 'm'))[1];
  const [table] = /(^\|.*\n)+/m.exec(afterHeading);
  expect([...table.matchAll(/^\| `(\w+)\/`/gm)].map(([, name]) => name)).toEqual(folders);
});
