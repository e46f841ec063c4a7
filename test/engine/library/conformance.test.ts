import { beforeEach, describe, expect, it } from 'vitest';
import { simulation } from '../../../engine/index.js';
import * as library from '../../../engine/library/index.js';
import { fromRecipe, recipeOf } from '../../../engine/library/recipes.js';
import * as scores from '../../../engine/analysis/scores.js';
import { equip, wholeLibrary } from './models.js';
import { BEGIN, RULES, silenceWarnings, valuesOf } from './support.js';

beforeEach(silenceWarnings);

const functions = wholeLibrary().map(([, fn]) => fn);
const make = (options, model = functions) =>
  equip(simulation({ begin: BEGIN, steps: 120, deltaT: 60, ...options }), model);
const latest = (sim) => sim.units().map((u) => u.variables.map((name) => u.hasValue(name, 118) && u.value(name, 118)));
function finished(sim) {
  sim.run();
  return sim.fingerprint();
}

it('covers every public name of the library but the scores, which are not functions of a model', () => {
  const models = Object.keys(library).filter((name) => !(name in scores));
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

describe.each(RULES)('the library under the %s rule', (timeRule) => {
  it('passes the check, and gives the same results after a reset', () => {
    const sim = make({ timeRule });
    expect(sim.check()).toEqual([]);
    const first = finished(sim);
    sim.reset();
    expect(finished(sim)).toBe(first);
  });

  it('is made again from its recipes', () => {
    const remade = functions.map((fn) => fromRecipe(structuredClone(recipeOf(fn))));
    expect(finished(make({ timeRule }, remade))).toBe(finished(make({ timeRule })));
  });

  it('needs no history', () => {
    const [whole, short] = [make({ timeRule }), make({ timeRule, keep: 3 })];
    [whole, short].forEach(finished);
    expect(latest(short)).toEqual(latest(whole));
  });

  it('serves two simulations at once, through a failed step and functions registered again', () => {
    const [sim, other] = [make({ timeRule }), make({ timeRule, randomSeed: 5, deltaT: 120, steps: 60 })];
    let armed = true;
    sim.register({ id: 'trap', runStep: ({ step, fail }) => void (armed && step === 50 && fail('Sprung.')) });
    sim.step(30);
    other.step(40);
    expect(() => sim.run()).toThrow('Sprung');
    armed = false;
    sim.step(45);
    for (const fn of functions) sim.register(fn);
    expect(finished(sim)).toBe(finished(make({ timeRule })));
  });

  it('computes the Primitives as by hand', () => {
    const sim = make({ timeRule, steps: 3 });
    sim.setParams(library.primitives.updateA.id, { gmult: 3 });
    sim.run();
    const wanted = timeRule === '1.6' ? [0, 6.05, 8.05] : [0, 0, 6.8, 8.8];
    expect(valuesOf(sim.unit('unitsB', 2), 'var5')).toEqual(wanted.map((value) => expect.closeTo(value, 12)));
  });
});
