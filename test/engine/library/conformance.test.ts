import { beforeEach, describe, expect, it } from 'vitest';
import { simulation } from '../../../engine/index.js';
import * as library from '../../../engine/library/index.js';
import { fromRecipe, recipeOf } from '../../../engine/library/recipes.js';
import { equip, wholeLibrary } from './models.js';
import { BEGIN, TIME_RULES, silenceWarnings, valuesOf } from './support.js';

beforeEach(silenceWarnings);

const functions = wholeLibrary().map(([, fn]) => fn);
const make = (options, model = functions) =>
  equip(simulation({ begin: BEGIN, steps: 120, deltaT: 60, ...options }), model);
const latest = (sim) => sim.units().map((u) => u.variables.map((name) => u.hasValue(name, 118) && u.value(name, 118)));
function finalFingerprint(sim) {
  sim.run();
  return sim.fingerprint();
}

it('covers every public name of the library', () => {
  const models = Object.keys(library);
  expect([...new Set(wholeLibrary().map(([name]) => name))].sort()).toEqual(models.sort());
});

it.each(make({}).functions.map((info, i) => [info.id, info, functions[i]]))('%s describes itself', (_, info, fn) => {
  expect(info.description).toBeTruthy();
  expect(info.declared.filter(({ measure }) => !measure)).toEqual([]);
  expect(Object.values(fn.params ?? {}).filter(({ description }) => !description)).toEqual([]);
  if (info.domain !== 'generators') expect(info.references[0]).toMatch(/\(\d{4}\)/);
});

it('has no recipe for a changed copy, and refuses one that it does not know', () => {
  expect(recipeOf({ ...library.hayamiField, period: 120 })).toBeUndefined();
  for (const recipe of [null, { version: 1, maker: 'toString', input: {} }, { ...recipeOf(functions[0]), version: 2 }])
    expect(() => fromRecipe(recipe)).toThrow('update Thalweg');
});

describe.each(TIME_RULES)('the library under the %s rule', (timeRule) => {
  it('passes the check, and gives the same results after a reset', () => {
    const sim = make({ timeRule });
    expect(sim.check()).toEqual([]);
    const first = finalFingerprint(sim);
    sim.reset();
    expect(finalFingerprint(sim)).toBe(first);
  });

  it('is made again from its recipes', () => {
    const remade = functions.map((fn) => fromRecipe(structuredClone(recipeOf(fn))));
    expect(finalFingerprint(make({ timeRule }, remade))).toBe(finalFingerprint(make({ timeRule })));
  });

  it('needs no history', () => {
    const [whole, short] = [make({ timeRule }), make({ timeRule, keep: 3 })];
    [whole, short].forEach(finalFingerprint);
    expect(latest(short)).toEqual(latest(whole));
  });

  it('runs in two simulations at once, through a failed step and functions registered again', () => {
    const [sim, other] = [make({ timeRule }), make({ timeRule, randomSeed: 5, deltaT: 120, steps: 60 })];
    let armed = true;
    sim.register({ id: 'trap', runStep: ({ step, fail }) => void (armed && step === 50 && fail('Sprung.')) });
    sim.step(30);
    other.step(40);
    expect(() => sim.run()).toThrow('Sprung');
    armed = false;
    sim.step(45);
    for (const fn of functions) sim.register(fn);
    expect(finalFingerprint(sim)).toBe(finalFingerprint(make({ timeRule })));
  });

  it('computes the Primitives as by hand', () => {
    const sim = make({ timeRule, steps: 3 });
    sim.setParams(library.primitives.updateA.id, { gmult: 3 });
    sim.run();
    const expected = timeRule === '1.6' ? [0, 6.05, 8.05] : [0, 0, 6.8, 8.8];
    expect(valuesOf(sim.unit('unitsB', 2), 'var5')).toEqual(expected.map((value) => expect.closeTo(value, 12)));
  });
});
