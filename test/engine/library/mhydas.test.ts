import { beforeEach, describe, expect, it } from 'vitest';
import {
  fixedGenerator,
  gaugeRain,
  hayamiField,
  hayamiReach,
  morelSeytoux,
  simulation,
} from '../../../engine/index.js';
import { directMhydas } from './direct-mhydas.js';
import {
  BEGIN,
  catchment,
  CATCHMENT,
  relativeError,
  checkMessages,
  FIELD,
  NAMES,
  REACH,
  TIME_RULES,
} from './support.js';
import { seriesOf, silenceWarnings, STORM, sum, totalOf, valuesOf } from './support.js';

beforeEach(silenceWarnings);

const RAIN_ID = 'water.atm-surf.rain-su.files';
const DEFAULTS = {
  rain: { threshold: 1e-5 },
  soil: { CoeffMultiKs: 1, CoeffMultiThetaIni: 1, resstep: 5e-6 },
  field: { meancel: 0.045, meansigma: 500, maxsteps: 100 },
  reach: { meancel: 0.49, meansigma: 500, maxsteps: 100, calibstep: 0.01, rsbuffer: 0 },
};
const OTHER = {
  rain: { threshold: 4e-5 },
  soil: { CoeffMultiKs: 0.6, CoeffMultiThetaIni: 1.3, resstep: 3e-5 },
  field: { meancel: 0.2, meansigma: 0.05, maxsteps: 30 },
  reach: { meancel: 1.1, meansigma: 2, maxsteps: 55, calibstep: 0.004, rsbuffer: 0.5 },
};

function oneUnit(unitClass, attributes, functions, options = {}) {
  const sim = simulation({ begin: BEGIN, steps: 4, deltaT: 60, ...options });
  const unit = sim.addUnit(unitClass, 1, { attributes });
  for (const fn of functions) sim.register(fn);
  return { sim, unit };
}
const steady = (value, name, unitClass = 'SU') => fixedGenerator(value, { unitClass, name });
const area = (u) => u.attribute('area');

/** The error of the water balance, as a fraction of the rain: rain less infiltration less outflow. */
function imbalance(sim) {
  const fallen = totalOf(sim.units('SU'), NAMES.P, area);
  const gone = totalOf(sim.units('SU'), NAMES.I, area) + totalOf([sim.unit('RS', 3)], NAMES.Qrs) * sim.deltaT;
  return Math.abs(fallen - gone) / fallen;
}

describe.each(TIME_RULES)('MHYDAS under the %s rule', (timeRule) => {
  it.each([
    [60, 'usual', DEFAULTS],
    [17, 'usual', DEFAULTS],
    [600, 'usual', DEFAULTS],
    [60, 'other', OTHER],
    [225, 'other', OTHER],
  ])('follows the equations with steps of %i s and the %s parameters', (deltaT, _, params) => {
    const sim = catchment({ timeRule, deltaT });
    sim.setParams(RAIN_ID, params.rain);
    sim.setParams(morelSeytoux.id, params.soil);
    sim.setParams(hayamiField.id, params.field);
    sim.setParams(hayamiReach.id, params.reach);
    sim.run();
    const gauge = STORM.map(([minutes, depth]) => [minutes * 60, depth]);
    for (const direct of directMhydas(CATCHMENT, gauge, deltaT, 400, params)) {
      const keys = direct.unitClass === 'SU' ? { P: 'P', R: 'R', I: 'I', Qsu: 'Q' } : { Qrs: 'Q', h: 'h' };
      for (const [key, own] of Object.entries(keys)) {
        const expected = direct[own].slice(timeRule === '1.6' ? 1 : 0);
        const actual = valuesOf(sim.unit(direct.unitClass, direct.id), NAMES[key]);
        expect(relativeError(actual, expected), `${key} of ${direct.unitClass}#${direct.id}`).toBeLessThan(1e-10);
      }
    }
    expect(Math.max(...valuesOf(sim.unit('RS', 3), NAMES.Qrs))).toBeGreaterThan(0.05);
  });

  it('loses no water', () => {
    const sim = catchment({ timeRule, steps: 600 });
    sim.run();
    expect(imbalance(sim)).toBeLessThan(1e-12);
  });

  it('takes in the units that a function adds in mid-run', () => {
    const sim = catchment({ timeRule, steps: 900 });
    sim.register({
      id: 'builder',
      runStep({ step, landscape }) {
        if (step !== 30) return;
        const reach = landscape.addUnit('RS', 9, { attributes: REACH });
        landscape.addUnit('SU', 9, { attributes: FIELD }).connectTo(reach).connectTo(landscape.unit('RS', 3));
      },
    });
    sim.run();
    expect(imbalance(sim)).toBeLessThan(1e-12);
    expect(totalOf([sim.unit('RS', 9)], NAMES.Qrs)).toBeGreaterThan(0);
  });

  it('keeps a fork apart from its origin when they step in turn', () => {
    const [sim, straight, changed] = [0, 1, 2].map(() => catchment({ timeRule, steps: 90 }));
    for (const each of [sim, changed]) each.step(33);
    const fork = sim.fork();
    for (const each of [fork, changed]) each.unit('SU', 1).setAttribute('area', 50);
    for (let step = 33; step < 90; step++) for (const each of [sim, fork]) each.step();
    for (const each of [straight, changed]) each.run();
    expect([sim.fingerprint(), fork.fingerprint()]).toEqual([straight.fingerprint(), changed.fingerprint()]);
    expect(fork.fingerprint()).not.toBe(sim.fingerprint());
  });

  it('takes new parameters and units in mid-run, and still loses no water', () => {
    const [sim, unchanged] = [0, 1].map(() => catchment({ timeRule, steps: 900 }));
    unchanged.run();
    sim.step(35);
    sim.setParams(morelSeytoux.id, { CoeffMultiKs: 0.3, resstep: 2e-5 });
    sim.setParams(hayamiField.id, { meancel: 0.2, maxsteps: 10 });
    sim.step(5);
    sim.setParams(hayamiReach.id, { meancel: 0.1, maxsteps: 250 });
    sim.step(3);
    const added = sim.addUnit('SU', 9, { attributes: FIELD });
    added.connectTo(sim.addUnit('RS', 9, { attributes: REACH })).connectTo(sim.unit('RS', 3));
    sim.step(4);
    sim.register(hayamiReach);
    sim.register(morelSeytoux);
    sim.run();
    expect(imbalance(sim)).toBeLessThan(1e-12);
    expect(totalOf([sim.unit('RS', 9)], NAMES.Qrs)).toBeGreaterThan(0);
    const [now, before] = [sim, unchanged].map((each) => valuesOf(each.unit('SU', 1), NAMES.I));
    expect(now.slice(0, 35)).toEqual(before.slice(0, 35));
    // Less goes in, by far more than the coarser resolution could explain.
    expect(sum(before.slice(36)) - sum(now.slice(36))).toBeGreaterThan(10 * 2e-5);
    expect(Math.min(...now)).toBeGreaterThanOrEqual(0);
    expect(sim.messages.filter(({ text }) => !text.includes('overflows'))).toEqual([]);
  });
});

describe('gaugeRain', () => {
  it('spreads each depth over the time since the record before, and drops what is under the threshold', () => {
    const { sim, unit } = oneUnit('SU', {}, [
      gaugeRain(
        seriesOf([
          [0, 99],
          [0.5, 1],
          [2.5, 4],
          [4, 0.003],
        ]),
      ),
    ]);
    sim.run();
    // The running total, near 100 mm, is kept to 15 digits.
    expect(relativeError(valuesOf(unit, NAMES.P), [0.002, 0.002, 0.001001, 0])).toBeLessThan(1e-12);
  });

  it('gives each unit its gauge, in any measure of depth', () => {
    const [north, south] = [
      seriesOf([
        [0, 0],
        [4, 8],
      ]),
      seriesOf(
        [
          [0, 0],
          [4, 2],
        ],
        { measure: 'cm' },
      ),
    ];
    const { sim, unit } = oneUnit('SU', {}, [gaugeRain({ 1: north, 2: south })]);
    const other = sim.addUnit('SU', 2);
    sim.step();
    expect([unit.value(NAMES.P), other.value(NAMES.P)]).toEqual([0.002, 0.005]);
    sim.addUnit('SU', 3);
    expect(checkMessages(sim)).toContain('No series was given for SU#3');
  });

  it('refuses a gauge that stops early, and an intensity', () => {
    const { sim } = oneUnit('SU', {}, [
      gaugeRain(
        seriesOf(
          [
            [0, 0],
            [3, 1],
          ],
          { name: 'north' },
        ),
      ),
    ]);
    expect(checkMessages(sim)).toMatch(/north covers .* 00:03, but the run needs .* 00:04/);
    expect(() => gaugeRain(seriesOf(STORM, { measure: 'mm/h' }))).toThrow('cannot be converted into mm');
  });
});

describe('morelSeytoux', () => {
  it('lets a saturated soil with β = 1 take in Ks', () => {
    const soil = { ...FIELD, thetaini: 0.36, betaMS: 1, Ks: 1e-5 };
    const { sim, unit } = oneUnit('SU', soil, [steady(0.002, NAMES.P), morelSeytoux]);
    sim.setParams(morelSeytoux.id, { resstep: 1e-12 });
    sim.run();
    expect(relativeError(valuesOf(unit, NAMES.R), Array(4).fill(0.002 - 60e-5))).toBeLessThan(1e-8);
  });

  it('prefers the variable Ks, and then needs no attribute', () => {
    const soil = { ...FIELD };
    delete soil.Ks;
    const { sim, unit } = oneUnit('SU', soil, [steady(0.002, NAMES.P), morelSeytoux]);
    expect(checkMessages(sim)).toContain('needs the attribute Ks');
    sim.register(steady(0, 'soil.surf.hydraulic-conductivity-Ks'), { before: morelSeytoux.id });
    sim.step();
    expect(unit.value(NAMES.R)).toBe(0.002);
  });

  it('refuses a water content out of range, unless CoeffMultiThetaIni is given', () => {
    const { sim } = oneUnit('SU', { ...FIELD, thetaini: 0.4 }, [steady(0.002, NAMES.P), morelSeytoux]);
    expect(checkMessages(sim)).toMatch(/SU#1[^]*Correct thetaini/);
    sim.setParams(morelSeytoux.id, { CoeffMultiThetaIni: 1 });
    sim.run();
    expect(sim.messages.map(({ text }) => text)).toEqual([expect.stringContaining('The nearer of the two')]);
  });
});

describe('the Hayami transfers', () => {
  it('split the water of a short field over two steps, exfiltration included', () => {
    const inputs = [steady(0.006, NAMES.R), steady(0.25, 'water.uz-surf.Q.exfiltration')];
    const { sim, unit } = oneUnit('SU', { ...FIELD, flowdist: 0.1 }, [...inputs, hayamiField]);
    sim.run();
    expect(valuesOf(unit, NAMES.Qsu)).toEqual([0.375, 0.75, 0.75, 0.75]);
  });

  it('add interflow and baseflow in a reach, and give the level of Manning', () => {
    const inputs = [
      steady(0.01, NAMES.Qsu),
      steady(0.02, 'water.uz.Q.interflow'),
      steady(0.04, 'water.sz-surf.Q.baseflow', 'GU'),
    ];
    const { sim, unit } = oneUnit('RS', { ...REACH, length: 1 }, [...inputs, hayamiReach]);
    sim.addUnit('SU', 1).connectTo(unit).connectTo(sim.addUnit('GU', 1));
    sim.run();
    const h = unit.value(NAMES.h);
    expect(unit.value(NAMES.Qrs)).toBeCloseTo(0.07, 14);
    expect((((0.8 * h) / (0.8 + 2 * h)) ** (2 / 3) * Math.sqrt(0.01) * 0.8 * h) / 0.1).toBeCloseTo(0.07, 4);
    expect(sim.messages).toEqual([]);
    sim.reset();
    unit.setAttribute('height', 0.105);
    sim.run();
    expect(unit.value(NAMES.h)).toBeCloseTo(0.1, 12);
    expect(sim.messages.at(-1)).toMatchObject({ unit: 'RS#1', text: expect.stringContaining('overflows') });
  });

  it('refuse a baseflow that some aquifer lacks, even one that no reach is linked to', () => {
    const { sim, unit } = oneUnit('RS', REACH, [
      {
        id: 'aquifers',
        unitClass: 'GU',
        produces: { flow: { name: 'water.sz-surf.Q.baseflow', sparse: true } },
        runStep: (_, { flow }) => flow.set(sim.unit('GU', 1), 0.04),
      },
      hayamiReach,
    ]);
    unit.connectTo(sim.addUnit('GU', 1));
    sim.addUnit('GU', 2);
    expect(() => sim.run()).toThrow(/read water.sz-surf.Q.baseflow of GU#2/);
  });

  it('give no other reach the water of one that is deleted in a flood', () => {
    const [whole, cut] = [0, 1].map(() => {
      const functions = [steady(0.01, NAMES.Qsu), hayamiReach];
      const { sim, unit } = oneUnit('RS', REACH, functions, { steps: 150 });
      sim.addUnit('SU', 1).connectTo(unit);
      sim.addUnit('SU', 2).connectTo(sim.addUnit('RS', 2, { attributes: REACH }));
      sim.step(10);
      return sim;
    });
    cut.deleteUnit(cut.unit('RS', 2));
    for (const sim of [whole, cut]) sim.run();
    const [actual, expected] = [cut, whole].map((sim) => valuesOf(sim.unit('RS', 1), NAMES.Qrs));
    expect(relativeError(actual, expected)).toBeLessThan(1e-12);
  });

  it('use the new attributes of a field that a function deletes and adds again', () => {
    const { sim } = oneUnit('SU', FIELD, [], { steps: 3 });
    sim.register({
      id: 'farmer',
      runStep({ step, landscape }) {
        if (step !== 0) return;
        landscape.deleteUnit(landscape.unit('SU', 1));
        landscape.addUnit('SU', 1, { attributes: { ...FIELD, flowdist: 0.1 } });
      },
    });
    for (const fn of [steady(0.006, NAMES.R), hayamiField]) sim.register(fn);
    sim.run();
    expect(valuesOf(sim.unit('SU', 1), NAMES.Qsu)).toEqual([0.25, 0.5, 0.5]);
  });

  it('refuse a reach that is ordered before the one upstream of it', () => {
    const sim = catchment({ steps: 80 });
    sim
      .addUnit('RS', 9, { order: 99, attributes: REACH })
      .connectTo(sim.addUnit('RS', 8, { order: 98, attributes: REACH }));
    expect(() => sim.run()).toThrow(/read water.surf.Q.downstream-rs of RS#9 .* before it was written/);
  });

  it('refuse a flat field, a kernel that holds no water, and a negative discharge', () => {
    const field = (more, runoff = 0) =>
      oneUnit('SU', { ...FIELD, ...more }, [steady(runoff, NAMES.R), hayamiField]).sim;
    expect(checkMessages(field({ slope: 0 }))).toMatch(/SU#1[^]*slope is 0, and must be above 0/);
    expect(checkMessages(field({ flowdist: 1e7 }))).toContain('Raise maxsteps');
    expect(() => field({}, -1).run()).toThrow('negative');
  });
});
