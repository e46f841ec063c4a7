import { beforeEach, describe, expect, it } from 'vitest';
import {
  columnsGenerator,
  fixedGenerator,
  randomGenerator,
  seriesGenerator,
  simulation,
} from '../../../engine/index.js';
import { nextRandom, createTwister } from '../../../engine/library/generators/mersenne-twister.js';
import { BEGIN, relativeError, checkMessages, seriesOf, silenceWarnings, STORM, sum, valuesOf } from './support.js';

beforeEach(silenceWarnings);

const X = { unitClass: 'SU', name: 'x' };

function oneUnit(fn, options = {}) {
  const sim = simulation({ begin: BEGIN, steps: 3, deltaT: 60, ...options });
  sim.addUnit('SU', 1);
  sim.register(fn);
  return sim;
}

function generated(fn, options = {}) {
  const sim = oneUnit(fn, options);
  sim.run();
  return valuesOf(sim.unit('SU', 1), 'x');
}

describe('fixedGenerator', () => {
  it.each([
    [2.5, {}, 0, 2.5],
    ['vine', {}, '', 'vine'],
    [true, {}, false, true],
    [[1, 2], {}, [0, 0], [1, 2]],
    [7, { size: 2 }, [0, 0], [7, 7]],
    [7, { size: [2, 1] }, [[0, 0]], [[7, 7]]],
    [[[1], [2]], {}, [[0], [0]], [[1], [2]]],
  ])('gives %j %j, after a zero under the 2.x rule', (given, more, zero, value) => {
    expect(generated(fixedGenerator(given, { ...X, ...more }))).toEqual([value, value, value]);
    expect(generated(fixedGenerator(given, { ...X, ...more }), { timeRule: '2.x' })).toEqual([
      zero,
      value,
      value,
      value,
    ]);
  });

  it('has its own period, and takes a new value in mid-run', () => {
    const sim = oneUnit(fixedGenerator(1, { ...X, period: '2min' }), { steps: 6 });
    sim.step();
    sim.setParams('generator.SU.x', { fixedvalue: 2 });
    sim.step(2);
    sim.register(fixedGenerator(3, { ...X, period: '2min' }));
    sim.run();
    expect(valuesOf(sim.unit('SU', 1), 'x')).toEqual([1, 2, 3]);
  });

  it('refuses what does not fit', () => {
    expect(checkMessages(oneUnit(fixedGenerator([1, 2], { ...X, size: 3 })))).toContain('a list of 3');
    expect(() => fixedGenerator(1, { ...X, mesure: 'm' })).toThrow("Did you mean 'measure'");
    expect(() => fixedGenerator(undefined, X)).toThrow('Give a number');
  });
});

describe('randomGenerator', () => {
  it('has the 10,000th draw that the C++ standard gives for mt19937_64', () => {
    const stream = createTwister(5489);
    expect(Array.from({ length: 10_000 }, () => nextRandom(stream)).at(-1)).toBe(
      Number(9981545732273789042n) / 2 ** 64,
    );
  });

  it('draws from a seed, a matrix column by column', () => {
    const [a, b, c] = [0.13387664401, 0.13640703637, 0.45121490384];
    const seeded = { ...X, min: 0, max: 1, seed: 1 };
    expect(
      relativeError(
        generated(randomGenerator({ ...seeded, min: 5, max: 7 })),
        [a, b, c].map((u) => 5 + 2 * u),
      ),
    ).toBeLessThan(1e-11);
    expect(relativeError(generated(randomGenerator({ ...seeded, size: 2 }))[1], [b, b])).toBeLessThan(1e-10);
    const [matrix] = generated(randomGenerator({ ...seeded, size: [2, 2], identicalcells: false }));
    expect(relativeError([matrix[0][0], matrix[1][0], matrix[0][1]], [a, b, c])).toBeLessThan(1e-10);
  });

  it("follows the simulation's seed otherwise", () => {
    const draws = (randomSeed) => generated(randomGenerator({ ...X, min: 0, max: 1 }), { randomSeed });
    expect(draws(1)).toEqual(draws(1));
    expect(new Set([...draws(1), ...draws(2)]).size).toBe(6);
  });

  it('reaches both bounds of whole numbers, and both booleans', () => {
    const seen = (more) => [...new Set(generated(randomGenerator({ ...X, ...more }), { steps: 100 }))].sort();
    expect(seen({ type: 'integer', min: 1, max: 3 })).toEqual([1, 2, 3]);
    expect(seen({ type: 'boolean' })).toEqual([false, true]);
    expect(seen({ min: 4, max: 4 })).toEqual([4]);
    expect(checkMessages(oneUnit(randomGenerator({ ...X, min: 2, max: 1 })))).toContain('Swap them');
    expect(checkMessages(oneUnit(randomGenerator({ ...X, min: 2 })))).toContain('needs the parameter max');
  });
});

describe('seriesGenerator', () => {
  const ramp = seriesOf([
    [0, 10],
    [2, 20],
    [4, 0],
  ]);
  const generatorOf = (method, more = {}, series = ramp) => seriesGenerator(series, { ...X, method, ...more });

  it.each([
    ['interp', {}, [10, 15, 20], [10, 15, 20, 10]],
    ['interp', { thresholdmin: 12, thresholdmax: 16 }, [12, 15, 16], [12, 15, 16, 12]],
    ['hold', {}, [10, 10, 20], [10, 10, 20, 20]],
    ['accumulate', {}, [10, 10, 0], [0, 10, 10, 0]],
    ['accumulate', { dated: 'start' }, [5, 5, 10], [0, 5, 5, 10]],
  ])('gives %s %j its meaning under both rules', (method, more, old, modern) => {
    expect(generated(generatorOf(method, more))).toEqual(old);
    expect(generated(generatorOf(method, more), { timeRule: '2.x' })).toEqual(modern);
  });

  it.each([7, 60, 1000, 10_000])('keeps the total depth with steps of %i s', (deltaT) => {
    const values = generated(generatorOf('accumulate', {}, seriesOf(STORM)), {
      deltaT,
      steps: Math.ceil(7200 / deltaT),
    });
    expect(sum(values)).toBeCloseTo(0.4 / 5 + 30.1, 10);
  });

  it('gives a daily value to the day that it names, the last one included', () => {
    const daily = seriesOf([
      [0, 4],
      [1440, 8],
    ]);
    expect(generated(generatorOf('accumulate', {}, daily), { deltaT: '12h', steps: 4 })).toEqual([2, 2, 4, 4]);
    expect(generated(generatorOf('hold', {}, daily), { deltaT: '12h', steps: 4 })).toEqual([4, 4, 8, 8]);
    expect(checkMessages(oneUnit(generatorOf('hold', {}, daily), { deltaT: '12h', steps: 5 }))).toContain(
      'but the run needs',
    );
  });

  it('converts from the measure of the series, or takes it over', () => {
    expect(generated(generatorOf('hold', { measure: 'cm' }, { ...ramp, measure: 'mm' }))).toEqual([1, 1, 2]);
    expect(generatorOf('hold', {}, { ...ramp, measure: 'mm' }).produces.variable.measure).toBe('mm');
  });

  it('injects on dates off the grid under the 2.x rule, and needs every date under 1.6', () => {
    const odd = seriesOf([
      [-1, 9],
      [0.5, 1],
      [2, 2],
      [2, 3],
      [8, 9],
    ]);
    const sim = oneUnit(generatorOf('inject', {}, odd), { timeRule: '2.x' });
    sim.run();
    expect(sim.unit('SU', 1).series('x')).toMatchObject(
      seriesOf([
        [0, 0],
        [0.5, 1],
        [2, 2],
      ]),
    );
    expect(sim.messages.map(({ text }) => text)).toEqual([expect.stringContaining('repeats a date')]);
    expect(checkMessages(oneUnit(generatorOf('inject')))).toContain('no value at 2024-06-01 00:01');
    expect(generated(generatorOf('inject'), { deltaT: 120 })).toEqual([10, 20, 0]);
    expect(
      generated(generatorOf('inject'), { deltaT: 120, steps: 2, timeRule: '2.x', constraint: 'dt-checked' }),
    ).toEqual([10, 20, 0]);
  });

  it('finds a gap before the first step, if the run needs that value', () => {
    const gappy = seriesOf([
      [0, 1],
      [2, 1],
      [4, NaN],
      [6, 1],
    ]);
    expect(checkMessages(oneUnit(generatorOf('interp', {}, gappy)))).toBe('');
    for (const method of ['interp', 'hold', 'accumulate'])
      expect(checkMessages(oneUnit(generatorOf(method, {}, gappy), { steps: 5 }))).toContain(
        'no value at 2024-06-01 00:04',
      );
  });

  it('refuses what is no series, disorder, and a missing method', () => {
    expect(() => generatorOf('hold', {}, Promise.resolve(ramp))).toThrow('await');
    expect(() =>
      generatorOf(
        'hold',
        {},
        seriesOf([
          [2, 1],
          [1, 1],
        ]),
      ),
    ).toThrow('Sort it');
    expect(() => generatorOf(undefined)).toThrow("'accumulate' for a depth");
  });
});

describe('columnsGenerator', () => {
  it('converts its columns into the first measure that one of them has', () => {
    const column = (unitId, measure) => ({ ...X, unitId, series: { ...seriesOf([[0, 2]]), measure } });
    const sim = oneUnit(columnsGenerator([column(1), column(2, 'mm'), column(3, 'm')]));
    for (const id of [2, 3]) sim.addUnit('SU', id);
    sim.step();
    expect([sim.variables[0].measure, ...[1, 2, 3].map((id) => sim.unit('SU', id).value('x'))]).toEqual([
      'mm',
      2,
      2,
      2000,
    ]);
  });

  it("prefers a unit's own column, and gives nothing for a gap", () => {
    const columns = [
      {
        ...X,
        series: seriesOf([
          [0, 1],
          [1.5, 2],
        ]),
      },
      {
        ...X,
        unitId: 2,
        series: seriesOf([
          [0, NaN],
          [1.5, NaN],
          [3, 7],
        ]),
      },
    ];
    const sim = oneUnit(columnsGenerator(columns), { timeRule: '2.x' });
    sim.addUnit('SU', 2);
    sim.run();
    expect(sim.unit('SU', 1).series('x')).toMatchObject(columns[0].series);
    expect(sim.unit('SU', 2).series('x')).toMatchObject(
      seriesOf([
        [0, 0],
        [3, 7],
      ]),
    );
    expect(checkMessages(oneUnit(columnsGenerator(columns.slice(1))))).toContain('no column for x of SU#1');
  });
});
