import { beforeEach, expect, it } from 'vitest';
import { morelSeytoux } from '../../../engine/index.js';
import { catchment, NAMES, TIME_RULES, silenceWarnings, valuesOf } from './support.js';

beforeEach(silenceWarnings);

const WAVE = ['slope', 'nmanning', 'meanSlope', 'meanRoughness', 'meancel', 'meansigma'];

it.each(TIME_RULES)('leads from the peak at the outlet back to the rain, under the %s rule', (timeRule) => {
  const sim = catchment({ timeRule, steps: 80 });
  sim.run();
  const flood = valuesOf(sim.unit('RS', 3), NAMES.Qrs);
  let [unit, name, step] = [sim.unit('RS', 3), NAMES.Qrs, flood.indexOf(Math.max(...flood))];
  for (const [place, cause, attribute] of [
    ['RS#1', NAMES.Qrs, 'length'],
    ['SU#3', NAMES.Qsu, 'slope'],
    ['SU#3', NAMES.R, 'flowdist'],
    ['SU#3', NAMES.P, 'Hc'],
  ]) {
    const { inputs } = sim.why(unit, name, step);
    expect(inputs.map((input) => input.name)).toContain(attribute);
    const [earlier] = inputs
      .filter((input) => String(input.unit) === place && input.name === cause && input.step < step)
      .sort((a, b) => b.value - a.value);
    expect(earlier.value).toBe(earlier.unit.value(cause, earlier.step));
    ({ unit, name, step } = earlier);
  }
  expect(unit.value(name, step)).toBeGreaterThan(0);
});

it.each(TIME_RULES)('names the neighbours that feed a unit and no others, under the %s rule', (timeRule) => {
  const sim = catchment({ timeRule, steps: 40 });
  sim.run();
  const unitsBehind = (unit, name, cause) => {
    const { inputs, alsoRead, reproduced } = sim.why(unit, name, 35);
    expect([alsoRead, reproduced]).toEqual([[], true]);
    return [...new Set(inputs.filter((input) => input.name === cause).map((input) => String(input.unit)))];
  };
  const upstream = (unit, unitClass) => unit.from.filter((v) => v.unitClass === unitClass).map(String);
  for (const field of sim.units('SU')) expect(unitsBehind(field, NAMES.R, NAMES.Qsu)).toEqual(upstream(field, 'SU'));
  for (const reach of sim.units('RS')) {
    expect(unitsBehind(reach, NAMES.Qrs, NAMES.Qrs)).toEqual(upstream(reach, 'RS'));
    expect(unitsBehind(reach, NAMES.Qrs, NAMES.Qsu)).toEqual(upstream(reach, 'SU'));
  }
});

it.each([
  ['SU', NAMES.P, ['threshold']],
  [
    'SU',
    NAMES.I,
    [
      ...[NAMES.P, NAMES.Qsu, 'area', 'Ks', 'Hc', 'betaMS', 'thetaini', 'thetares', 'thetasat'],
      ...['CoeffMultiKs', 'CoeffMultiThetaIni', 'resstep'],
    ],
  ],
  ['SU', NAMES.Qsu, [NAMES.R, 'area', 'flowdist', ...WAVE]],
  ['RS', NAMES.Qrs, [NAMES.Qrs, 'length', ...WAVE]],
  ['RS', NAMES.h, [NAMES.Qrs, 'length', ...WAVE, 'width', 'height', 'calibstep', 'rsbuffer']],
])('lists what went into %s#3 %s, and nothing else', (unitClass, name, expected) => {
  const sim = catchment({ steps: 40 });
  sim.setParams(morelSeytoux.id, { CoeffMultiThetaIni: 1 });
  sim.run();
  const { inputs } = sim.why(sim.unit(unitClass, 3), name, 35);
  expect(new Set(inputs.map((input) => input.name))).toEqual(new Set(expected));
});
