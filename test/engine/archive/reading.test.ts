import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import fc from 'fast-check';
import { strFromU8, strToU8, unzipSync, zipSync } from 'fflate';
import { expect, it } from 'vitest';
import * as thalweg from '../../../engine/index.js';
import { folder } from '../formats/support.js';
import { capturePrints, codesOf } from '../support.js';
import { make, tank } from './fixtures/model.mjs';

capturePrints();

const FIXTURE = fileURLToPath(new URL('fixtures/format-1.thalweg', import.meta.url));
const GOOD = readFileSync(FIXTURE);

function load(bytes: Uint8Array) {
  const file = join(folder(), 'run.thalweg');
  writeFileSync(file, bytes);
  return thalweg.loadSimulation(file);
}

function edited(change: (json) => unknown, name = 'manifest.json') {
  const files = unzipSync(GOOD);
  const json = JSON.parse(strFromU8(files[name]));
  change(json);
  return zipSync({ ...files, [name]: strToU8(JSON.stringify(json)) });
}

it('opens a file of format 1, and runs on from it', async () => {
  const [sim, straight] = [await thalweg.loadSimulation(FIXTURE), make(thalweg)];
  const upper = sim.unit('SU', 1);
  expect([sim.name, sim.stepsDone, sim.fingerprint()]).toEqual(['Two plots', 20, 'bdad5feed9049dd9fbf14cd9d3f45b3a']);
  expect([upper.attributes, String(upper.to), String(upper.parents), upper.events()[0].info]).toEqual([
    { area: 200, crop: 'vine', tilled: true },
    'SU#2',
    'farm#7',
    { work: 'tillage' },
  ]);
  straight.step(20);
  expect(sim.messages).toEqual(straight.messages);
  sim.register(tank);
  for (const each of [sim, straight]) each.run();
  expect(sim.fingerprint()).toBe(straight.fingerprint());
  sim.reset();
  expect(upper.hasAttribute('tilled')).toBe(false);
});

it.each([
  ['newer-file', 'Update Thalweg', edited((m) => Object.assign(m, { version: 2, options: 0 }))],
  ['not-a-simulation', 'not a saved simulation', strToU8('date,q\n')],
  ['not-a-simulation', 'not a saved simulation', zipSync({ 'a.shp': GOOD })],
  ['damaged-file', 'it is empty', new Uint8Array()],
  ['damaged-file', 'cut short', GOOD.subarray(0, -30)],
  ['damaged-file', 'no valid stepsDone', edited((m) => (m.stepsDone = '3'))],
  ['damaged-file', '99 of 48 steps', edited((m) => (m.stepsDone = 99))],
  ['damaged-file', 'values beyond', edited((m) => (m.stepsDone = 3))],
  ['damaged-file', 'options.outputDir', edited((m) => (m.options.outputDir = 'elsewhere'))],
  ['damaged-file', 'does not fit its class', edited((m) => (m.variables[0].width = 1e9))],
  ['damaged-file', 'gone.arrow is missing', edited((m) => (m.variables[0].files = ['gone.arrow']))],
  ['damaged-file', 'no valid column', edited((m) => (m.variables[0].files = ['units.arrow']))],
  ['damaged-file', 'not valid', edited((m) => (m.functions[1].memory.state.root = { node: 99 }))],
  ['damaged-file', 'names no unit', edited((m) => (m.functions[1].memory.state.root = { unit: 99 }))],
  ['damaged-file', 'a unit that is not there', edited((d) => (d.events[0][0] = 9), 'landscape/details.json')],
])('refuses with %s: %s', async (code, words, bytes) => {
  await expect(load(bytes)).rejects.toMatchObject({ code, message: expect.stringContaining(words) });
});

it('shows the results of a library function that it does not know', async () => {
  const sim = await load(edited((m) => (m.functions[0].recipe.maker = 'constructor')));
  sim.register(tank);
  expect([sim.unit('SU', 1).series('rain').values.length, codesOf(sim)]).toEqual([20, ['missing-function']]);
});

it('never gives other numbers for a changed byte', async () => {
  const right = (await load(GOOD)).fingerprint();
  const property = fc.asyncProperty(fc.nat(GOOD.length - 1), fc.integer({ min: 1, max: 255 }), async (at, mask) => {
    const bytes = Uint8Array.from(GOOD, (byte, i) => (i === at ? byte ^ mask : byte));
    const got = await load(bytes).then(
      (sim) => sim.fingerprint(),
      (error) => error.code,
    );
    expect([right, 'damaged-file', 'not-a-simulation']).toContain(got);
  });
  await fc.assert(property, { seed: 7, numRuns: 200 });
});
