import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { isOurName } from '../../kernel/names.js';
import { startKernel } from '../support/kernel-client.mjs';
import { ROOT } from '../support/needs.js';
import { readDeclarations } from './declarations.js';

const readJson = (name) => JSON.parse(readFileSync(join(ROOT, name), 'utf8'));
const valuesOf = (...modules) => readDeclarations(join(ROOT, 'dist'), modules).values;
const inNode = (list) =>
  JSON.parse(
    execFileSync(process.execPath, ['--input-type=module'], {
      cwd: ROOT,
      input: `console.log(JSON.stringify(${list}))`,
      encoding: 'utf8',
    }),
  );
const GLOBALS = 'Object.getOwnPropertyNames(globalThis)';

it('exports at run time just what its types say, and opens no other module', () => {
  expect(inNode(`Object.keys(await import('thalweg'))`).sort()).toEqual(valuesOf('engine/index.d.ts').sort());
  const { resolve } = createRequire(join(ROOT, 'package.json'));
  expect(() => resolve('thalweg/dist/engine/internal.js')).toThrow('not defined by "exports"');
});

it("adds to Node's globals in a notebook only what is promised, and the names that start with $thalweg", async () => {
  const kernel = await startKernel();
  onTestFinished(() => kernel.stop());
  const { stdout } = await kernel.run(`console.log(JSON.stringify(${GLOBALS}))`);
  const plain = inNode(GLOBALS);
  const added = JSON.parse(stdout).filter((name) => !plain.includes(name) && !isOurName(name));
  expect(added.sort()).toEqual(
    [...valuesOf('engine/index.d.ts', 'kernel/cells/globals.d.ts'), 'require', '__dirname'].sort(),
  );
});

it('has a lock file that agrees with it, and names no registry', () => {
  const { packages } = readJson('package-lock.json');
  const { version, engines, dependencies, devDependencies } = readJson('package.json');
  expect(packages['']).toEqual(expect.objectContaining({ version, engines, dependencies, devDependencies }));
  expect(Object.keys(packages).filter((name) => packages[name].resolved)).toEqual([]);
});
