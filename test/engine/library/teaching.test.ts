import { describe, expect, it } from 'vitest';
import { bucketSoil, degreeDaySnow, fixedGenerator, linearReservoir } from '../../../engine/index.js';
import { randomGenerator, seriesGenerator, simulation } from '../../../engine/index.js';
import { BEGIN, relativeError, checkMessages, TIME_RULES, seriesOf, totalOf, valuesOf } from './support.js';

const SU = { unitClass: 'SU' };
const daily = (name, values, measure) =>
  seriesGenerator(seriesOf(values.map((value, day) => [day * 1440, value])), { ...SU, name, measure, method: 'hold' });

function oneUnit(steps, functions, deltaT = '1d') {
  const sim = simulation({ begin: BEGIN, steps, deltaT });
  const unit = sim.addUnit('SU', 1, { attributes: { area: 1000 } });
  for (const fn of functions) sim.register(fn);
  return { sim, of: (name) => valuesOf(unit, name) };
}

describe('the teaching models', () => {
  it.each([
    [1, '12h'],
    [72, '10min'],
  ])('fill and drain a reservoir exactly, in %i steps of %s', (steps, deltaT) => {
    const rain = fixedGenerator(0.0432 / steps, { ...SU, name: 'rain', measure: 'm' });
    const { sim, of } = oneUnit(
      steps,
      [rain, linearReservoir({ ...SU, initial: 100, names: { runoff: 'rain' } })],
      deltaT,
    );
    sim.run();
    // 1 L/s for two residence times of 6 h.
    expect(of('storage').at(-1)).toBeCloseTo(100 * Math.exp(-2) + 21.6 * (1 - Math.exp(-2)), 10);
  });

  it('pile up snow in the cold, and melt no more than there is', () => {
    const weather = [
      daily('precipitation', [10, 0, 5, 0], 'mm'),
      daily('temperature', [268.15, 275.15, 274.15, 283.15], 'K'),
    ];
    const { sim, of } = oneUnit(4, [...weather, degreeDaySnow(SU)]);
    sim.run();
    expect(relativeError(of('snow'), [10, 4, 1, 0])).toBeLessThan(1e-12);
    expect(relativeError(of('rain'), [0, 6, 8, 1])).toBeLessThan(1e-12);
  });

  it('spill a full bucket, and evaporate less from a dry one', () => {
    const { sim, of } = oneUnit(3, [daily('rain', [30, 100, 0], 'mm'), bucketSoil(SU)]);
    sim.setParams('bucketSoil', { capacity: 80, pet: 4 });
    sim.step(2);
    sim.register(fixedGenerator(0.5, { ...SU, name: 'pet', measure: 'mm/h' }), { before: 'bucketSoil' });
    sim.run();
    expect([of('evaporation'), of('runoff'), of('soilWater')]).toEqual([
      [2, 4, 12],
      [0, 44, 0],
      [28, 80, 68],
    ]);
  });

  it('refuse a name that they lack, and a named variable that nothing makes', () => {
    expect(() => bucketSoil({ ...SU, names: { runof: 'r' } })).toThrow("Did you mean 'runoff'");
    expect(
      checkMessages(oneUnit(1, [daily('rain', [1], 'mm'), bucketSoil({ ...SU, names: { pet: 'etp' } })]).sim),
    ).toContain('No function produces etp');
  });

  it.each([
    ['rain', bucketSoil],
    ['precipitation', degreeDaySnow],
  ])('stop at negative %s, which is a code for a gap', (name, model) => {
    const { sim } = oneUnit(2, [daily(name, [5, -9999], 'mm'), daily('temperature', [1, 1], 'degC'), model(SU)]);
    expect(() => sim.run()).toThrow(`${name} is -9999 mm, and cannot be negative`);
    expect(sim.stepsDone).toBe(1);
  });

  it.each(TIME_RULES)('couple with their default names and lose no water, under the %s rule', (timeRule) => {
    const sim = simulation({ steps: 200, deltaT: '6h', timeRule });
    const foot = sim.addUnit('SU', 1, { attributes: { area: 3000 } });
    for (const id of [2, 3]) sim.addUnit('SU', id, { attributes: { area: 700 * id } }).connectTo(foot);
    sim.register(randomGenerator({ ...SU, name: 'precipitation', measure: 'mm', min: 0, max: 6 }));
    sim.register(randomGenerator({ ...SU, name: 'temperature', measure: 'degC', min: -9, max: 8 }));
    for (const model of [degreeDaySnow, bucketSoil, linearReservoir]) sim.register(model(SU));
    sim.run();
    const units = sim.units();
    const volume = (u) => u.attribute('area') / 1000;
    const held = units.map((u) => (u.value('snow') + u.value('soilWater')) * volume(u) + u.value('storage'));
    const [evaporated, drained] = [totalOf(units, 'evaporation', volume), totalOf([foot], 'q') * sim.deltaT];
    expect(Math.min(evaporated, drained, totalOf(units, 'melt'))).toBeGreaterThan(100);
    expect(held[0] + held[1] + held[2] + evaporated + drained).toBeCloseTo(totalOf(units, 'precipitation', volume), 8);
  });
});
