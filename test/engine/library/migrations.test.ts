// Results and files of Thalweg 0.1. If one of these tests fails, so do users' notebooks and files: fix the code.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { unzipSync } from 'fflate';
import { beforeEach, describe, expect, it } from 'vitest';
import * as thalweg from '../../../engine/index.js';
import { farmer, flood, STOPS } from './flood.mjs';
import { TIME_RULES, tempFolder, silenceWarnings } from './support.js';

beforeEach(silenceWarnings);

const FILES = unzipSync(readFileSync(new URL('fixtures/mhydas-0.1.zip', import.meta.url)));

/** The fingerprints that version 0.1 gave at the end of the flood. */
const FINGERPRINTS = {
  '1.6': { unchanged: '8df8551f0ff0d45d331d97a7bddf37a8', changed: 'ba91dfb2a611bdf2a655dfa2a0c3f035' },
  '2.x': { unchanged: '3bca2028baeb78e1f76ef5440886107f', changed: 'd0942242c42756bc2ec0ba517f953dde' },
};
const expectedOf = (rule, stop) => FINGERPRINTS[rule][stop.startsWith('new-') ? 'changed' : 'unchanged'];

async function load(file) {
  const sim = await thalweg.loadSimulation(file);
  sim.register(farmer);
  return sim;
}

async function saveAndLoad(sim) {
  const file = join(tempFolder(), 'again.thalweg');
  await thalweg.saveSimulation(sim, file);
  return load(file);
}

function finish(sim) {
  sim.run();
  return sim.fingerprint();
}

describe.each(TIME_RULES)('MHYDAS under the %s rule', (rule) => {
  it.each(Object.keys(STOPS))('gives the bits of version 0.1, also through a save at %s', async (stop) => {
    const sim = flood(thalweg, rule);
    STOPS[stop](sim, thalweg);
    expect(finish(await saveAndLoad(sim))).toBe(expectedOf(rule, stop));
    expect(finish(sim)).toBe(expectedOf(rule, stop));
  });
});

describe.each([['1.6', 'step-13'], ...Object.keys(STOPS).map((stop) => ['2.x', stop])])(
  'a file that version 0.1 saved under the %s rule at %s',
  (rule, stop) => {
    function open() {
      const file = join(tempFolder(), 'old.thalweg');
      writeFileSync(file, FILES[`${rule}-${stop}.thalweg`]);
      return load(file);
    }

    it('runs on to the same bits, also after a rewind', async () => {
      const sim = await open();
      expect(finish(sim)).toBe(expectedOf(rule, stop));
      sim.rewind(35);
      expect(finish(sim)).toBe(expectedOf(rule, stop));
    });

    it.each([0, 1])('does so if it is saved again %i steps later', async (steps) => {
      const sim = await open();
      if (steps > 0) sim.step(steps);
      expect(finish(await saveAndLoad(sim))).toBe(expectedOf(rule, stop));
    });

    it('takes new parameters as a run that was never saved does', async () => {
      const [loaded, straight] = [await open(), flood(thalweg, rule)];
      STOPS[stop](straight, thalweg);
      for (const sim of [loaded, straight]) sim.setParams(thalweg.hayamiField.id, { meancel: 0.02, maxsteps: 40 });
      expect(finish(loaded)).toBe(finish(straight));
    });
  },
);
