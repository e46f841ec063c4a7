import { readdirSync, readFileSync } from 'node:fs';
import { join, sep } from 'node:path';
import { expect, it } from 'vitest';
import { ROOT } from '../../support/needs.js';

const LIBRARY = join(ROOT, 'engine', 'library');
const namesIn = (list) => list.split(',').map((name) => name.replace(/\btype /, '').trim());

const PROMISED = readFileSync(join(ROOT, 'test', 'api', 'promised.txt'), 'utf8');
const EXPORTS = PROMISED.split(/^## /m).find((section) => section.startsWith('The exports of the package'));
const PUBLIC_NAMES = [...EXPORTS.matchAll(/^(?:function|class|interface|type|const) (\w+)/gm)].map(([, name]) => name);

/** These two hold no equation: one checks the options of a call, and the other converts old files. */
const SUPPORT_FILES = ['teaching/options.ts', 'mhydas/migrations.ts'];
const MODEL_FILES = readdirSync(LIBRARY, { recursive: true })
  .map((file) => file.replaceAll(sep, '/'))
  .filter((file) => /^(mhydas\/|teaching\/|primitives|unit-hydrograph|check-attributes)/.test(file))
  .filter((file) => !SUPPORT_FILES.includes(file));

it('writes the models with only those names of the engine that a user can import', () => {
  const imported = MODEL_FILES.flatMap((file) =>
    [...readFileSync(join(LIBRARY, file), 'utf8').matchAll(/^import [^{\n]*\{([^}]*)\} from '(.*)'/gm)]
      .filter(([, , path]) => !join(LIBRARY, file, '..', path).startsWith(LIBRARY))
      .flatMap(([, list]) => namesIn(list).map((name) => ({ file, name }))),
  );
  expect(imported).toContainEqual({ file: 'mhydas/morel-seytoux.ts', name: 'defineFunction' });
  expect(imported.filter(({ name }) => name && !PUBLIC_NAMES.includes(name))).toEqual([]);
});
