import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeEach, describe, expect, it } from 'vitest';
import { openDataset, saveDataset, simulation } from '../../../engine/index.js';
import { equip } from './models.js';
import { BEGIN, checkMessages, TIME_RULES, tempFolder, silenceWarnings, valuesOf } from './support.js';

beforeEach(silenceWarnings);

const FILES = {
  'sources.xml': '<openfluid><datasources><filesource ID="a" file="gauge.dat"/></datasources></openfluid>',
  'distri.dat': '1 a\n2 a\n',
  'gauge.dat': '2024-06-01T00:00:00 0\n2024-06-01T00:02:00 4\n',
  'columns.csv': '#datetime;SU#1:x\n20240601T000000;1\n',
};
const SERIES = { sources: 'sources.xml', distribution: 'distri.dat' };
const RAIN = '<simulator ID="water.atm-surf.rain-su.files"/>';
const RAIN_FILES = { 'rainsources.xml': FILES['sources.xml'], 'SUraindistri.dat': FILES['distri.dat'] };

const paramsXml = (params) =>
  Object.entries(params)
    .map(([name, value]) => `<param name="${name}" value="${value}"/>`)
    .join('');
const generator = (method, params, more = '') =>
  `<generator varname="x" unitsclass="SU" method="${method}" ${more}>${paramsXml(params)}</generator>`;
const multicol = (variables) =>
  `<generator method="inject-multicol" variables="${variables}">${paramsXml({ datafile: 'columns.csv' })}</generator>`;

function open(item, files = {}) {
  const dir = tempFolder();
  const dataset = `<openfluid><model>\n${item}\n</model>
    <domain><definition><unit class="SU" ID="1" pcsorder="1"/><unit class="SU" ID="2" pcsorder="1"/></definition></domain>
    <run><scheduling deltat="60"/><period begin="2024-06-01 00:00:00" end="2024-06-01 00:02:00"/></run></openfluid>`;
  for (const [name, text] of Object.entries({ ...FILES, 'all.fluidx': dataset, ...files }))
    writeFileSync(join(dir, name), text);
  return openDataset(dir);
}

describe("a dataset's library items", () => {
  it.each([
    [generator('fixed', { fixedvalue: '[[1,2]]', deltat: 120 }, 'varsize="[2,1]"'), [[[0, 0]], [[1, 2]]]],
    [generator('fixed', { fixedvalue: 3 }, 'vartype="integer"'), [0, 3, 3]],
    [generator('interp', { ...SERIES, thresholdmax: 3 }), [0, 2, 3]],
    [`<gparams>${paramsXml(SERIES)}</gparams>${generator('inject', {})}`, [0, 4]],
  ])('run: %s', async (item, values) => {
    const sim = await open(item);
    sim.run();
    expect(valuesOf(sim.unit('SU', 1), 'x')).toEqual(values);
  });

  it.each([
    [generator('fixed', {}), {}, /all.fluidx, line 2: .* needs the parameter fixedvalue.*Add it as a <param>/],
    [generator('fixed', { fixedvalue: '1,5' }), {}, /line 2: .*with a decimal point/],
    [generator('fixed', { fixedvalue: '[1,2]' }, 'varsize="3"'), {}, /line 2: .*a list of 3/],
    [generator('fixed', { fixedvalue: 1 }, 'varsize="many"'), {}, /line 2: varsize is 'many'/],
    [generator('fixed', { fixedvalue: 1, deltat: 0 }), {}, /line 2: the parameter deltat/],
    [generator('random', { min: 2, max: 1 }), {}, /line 2: .*Swap them/],
    [generator('random', { min: 1, max: 2 }, 'vartype="string"'), {}, /line 2: vartype is 'string'/],
    [generator('interp', { ...SERIES, thresholdmin: 2, thresholdmax: 1 }), {}, /line 2: .*Swap them/],
    [generator('interp', { sources: 'sources.xml' }), {}, /line 2: .*needs the parameter distribution/],
    [generator('interp', { ...SERIES, sources: 'source.xml' }), {}, /line 2: source.xml was not found.*Did you mean/],
    [
      generator('interp', SERIES),
      { 'gauge.dat': '2024-06-01T00:00:00 0\n2024-06-01T00:01:00 4' },
      /gauge.dat \(lines 1 to 2\) covers/,
    ],
    [multicol('SU#*:x'), {}, /columns.csv has no column for x of SU#2/],
    [multicol('SU#1:x'), {}, /leave out x of SU#2/],
    [multicol('x'), {}, /line 2: variables holds 'x'/],
    [RAIN, {}, /line 2: rainsources.xml was not found/],
    [RAIN, { ...RAIN_FILES, 'SUraindistri.dat': '1 a' }, /SUraindistri.dat gives no source to SU#2/],
  ])('open with a fault, and name its place before the first step: %s %j', async (item, files, message) => {
    const sim = await open(item, files);
    expect(checkMessages(sim)).toMatch(message);
    expect(() => sim.step()).toThrow(message);
    expect(sim.stepsDone).toBe(0);
  });

  it('give a unit without a source only its initial zero under 2.x, with a warning', async () => {
    const sim = await open(generator('interp', SERIES), { 'distri.dat': '1 a' });
    sim.run();
    expect(valuesOf(sim.unit('SU', 2), 'x')).toEqual([0]);
    expect(sim.messages.map(({ text }) => text)).toEqual([expect.stringContaining('gives no source to SU#2')]);
  });

  it.each(TIME_RULES)('are saved and read back the same, twice over, under the %s rule', async (timeRule) => {
    let sim = equip(simulation({ begin: BEGIN, steps: 120, deltaT: 60, timeRule, randomSeed: 4 }));
    sim.setParams('linearReservoir', { residenceTime: 0.5 });
    sim.setParams('generator.SU.pet', { fixedvalue: 1.25 });
    sim.run();
    const [expected, variables] = [sim.fingerprint(), sim.variables];
    for (const dir of [tempFolder(), tempFolder()]) {
      await saveDataset(sim, dir);
      sim = await openDataset(dir);
      sim.run();
      expect(sim.variables).toEqual(variables);
      expect(sim.fingerprint()).toBe(expected);
    }
  });
});
