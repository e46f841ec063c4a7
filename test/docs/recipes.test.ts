// Follows the three recipes of CONTRIBUTING.md in a copy of the source, as a new contributor would.
import { spawnSync } from 'node:child_process';
import { cpSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { ROOT } from '../support/needs.js';

const page = readFileSync(join(ROOT, 'CONTRIBUTING.md'), 'utf8');
const copy = mkdtempSync(join(tmpdir(), 'thalweg-recipes-'));
const long = { timeout: 300_000 };

/** Each hunk is one line of the file, and the lines to add after it. */
function addLines(file: string, diff: string) {
  const lines = readFileSync(join(copy, file), 'utf8').split('\n');
  for (const hunk of diff.split('@@\n')) {
    const [context, ...added] = hunk
      .trimEnd()
      .split('\n')
      .map((line) => line.slice(1));
    expect(
      lines.filter((line) => line === context),
      file,
    ).toEqual([context]);
    // A contributor who is trying the recipe has added them already.
    lines.splice(lines.indexOf(context) + 1, 0, ...added.filter((line) => !lines.includes(line)));
  }
  writeFileSync(join(copy, file), lines.join('\n'));
}

function node(...args: string[]) {
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { cwd: copy, encoding: 'utf8' });
  expect(status, stdout + stderr).toBe(0);
  return stdout;
}

beforeAll(() => {
  for (const part of ['engine', 'kernel', 'labextension', 'test/engine/library', 'package.json', 'tsconfig.json'])
    cpSync(join(ROOT, part), join(copy, part), { recursive: true });
  symlinkSync(join(ROOT, 'node_modules'), join(copy, 'node_modules'), 'junction');
  for (const [, file, code] of page.matchAll(/^```ts\n\/\/ (\S+)\n(.*?)^```/gms)) writeFileSync(join(copy, file), code);
  for (const [, file, diff] of page.matchAll(/^```diff\n--- (\S+)\n(.*?)^```/gms)) addLines(file, diff);
});
afterAll(() => rmSync(copy, { recursive: true }));

it('the model, the format and the view compile, and work together', long, () => {
  node('node_modules/typescript/bin/tsc');
  writeFileSync(join(copy, 'rain.json'), '[["2024-06-01", 1.5], ["2024-06-02", 3]]');
  const script = `import * as t from 'thalweg';
    const sim = t.simulation({ begin: '2024-06-01', steps: 2, deltaT: '1d' });
    sim.addUnit('SU', 1);
    const options = { unitClass: 'SU', name: 'rain', measure: 'mm', method: 'inject' };
    sim.register(t.seriesGenerator(await t.readJsonSeries('rain.json'), options));
    sim.register(t.interception({ unitClass: 'SU' }));
    sim.step();
    await t.saveSimulation(sim, 'canopy.thalweg');
    const loaded = await t.loadSimulation('canopy.thalweg');
    loaded.run();
    loaded.setParams('interception', { capacity: 1 });
    t.latest(loaded, 'throughfall');`;
  expect(node('--input-type=module', '--eval', script)).toMatch(/^Out of date: .*\nSU#1: 2\.5\n$/);
});

it('the drawing of the view compiles', long, () => {
  node('node_modules/typescript/bin/tsc', '--noEmit', '-p', 'labextension');
});

it("the model passes the library's conformance tests", long, () => {
  expect(
    node('node_modules/vitest/vitest.mjs', 'run', 'library/conformance', '--reporter=verbose', '--testTimeout=60000'),
  ).toContain('interception describes itself');
});
