import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { loadSimulation, saveSimulation } from '../../engine/index.js';
import { chain, faultOf, source } from './support.js';

/** A function on SU that reads `x`, writes `y`, and does `work` at each step. */
const rowsFunction = (work, more = {}) => ({
  id: 'rows',
  unitClass: 'SU',
  attributes: { area: 'm2' },
  requires: { x: 'mm' },
  produces: { y: { measure: 'mm', initial: 100 } },
  runStep: (context, handles) => void work(handles, context),
  ...more,
});

const accumulate = ({ x, y, area }) => {
  const [now, areas] = [x.getAll(), area.getAll()];
  y.setAll(y.previousAll().map((before, i) => before + now[i] * areas[i]));
};

function model(work, more, { measure = 'mm', ...options } = {}) {
  const made = chain(3, options);
  made.sim.register(source('x', (u, { step }) => u.id + step, measure));
  made.sim.register(rowsFunction(work, more));
  return made;
}

const inputsOf = ({ inputs }) => inputs.map(({ name, unit, step }) => `${name} ${unit} ${step}`);

describe('a whole row', () => {
  it('holds the values by index, whatever the order of the units', () => {
    const { sim, units } = model(accumulate);
    sim.step(2);
    expect(units.map((u) => u.series('y').values)).toEqual([
      [110, 130],
      [140, 200],
      [190, 310],
    ]);
  });

  it('is converted both ways', () => {
    const { sim, units } = model(accumulate, {}, { measure: 'cm' });
    sim.register({
      id: 'one more metre',
      unitClass: 'SU',
      updates: { y: 'm' },
      runStep: (_, { y }) => y.setAll(Array.from(y.getAll(), (metres) => metres + 1)),
    });
    sim.step();
    [1200, 1500, 2000].forEach((expected, i) => expect(units[i].value('y')).toBeCloseTo(expected, 9));
  });

  it('is a copy, made in the array that is given', () => {
    const into = new Float64Array(3);
    const { sim, units } = model(({ x, y }) => {
      expect(x.getAll(into)).toBe(into);
      y.setAll(into);
      into.fill(-1);
    });
    sim.step();
    expect(units.flatMap((u) => [u.value('x'), u.value('y')])).toEqual([1, 1, 2, 2, 3, 3]);
  });

  it('has NaN where a unit has gone, writes nothing there, and grows with new units', () => {
    const seen = [];
    const { sim, units } = model(({ x, y, area }) => {
      seen.push([...area.getAll()]);
      y.setAll(x.getAll().map((value) => value || 7));
    });
    sim.step();
    sim.deleteUnit(units[1]);
    sim.step();
    const added = sim.addUnit('SU', 9, { attributes: { area: 90 } });
    sim.step();
    expect(seen).toEqual([
      [10, 20, 30],
      [10, NaN, 30],
      [10, NaN, 30, 90],
    ]);
    expect([added.value('y'), units[2].value('y')]).toEqual([11, 5]);
  });

  it('leaves no later row looking whole', () => {
    const { sim } = model(({ x, y }, { step, units }) => (step < 2 ? y.setAll(x.getAll()) : y.set(units[0], 1)));
    expect(faultOf(() => sim.step(3))).toMatchObject({
      code: 'missing-value',
      message: expect.stringMatching(/did not write y of SU#2 and SU#3 at step 2/),
    });
  });

  it('is checked again after a value in it has been changed', () => {
    const { sim } = chain(3);
    const register = (id, more, runStep) => sim.register({ id, unitClass: 'SU', ...more, runStep });
    const anything = { y: { type: 'any' } };
    register('ones', { produces: anything }, ({ units }, { y }) => units.forEach((u) => y.set(u, 1)));
    register('first', { requires: { y: '' } }, (_, { y }) => void y.getAll(new Float64Array(3)));
    register('word', { updates: anything }, ({ units }, { y }) => y.set(units[1], 'dry'));
    register('second', { requires: { y: '' } }, (_, { y }) => void y.getAll(new Float64Array(3)));
    expect(faultOf(() => sim.step()).message).toMatch(/second read y of SU#2[^]*not a number/);
  });

  it('sees an attribute that the same hook has given', () => {
    const work = ({ y, k }, { units }) => {
      for (const u of units) u.setAttribute('k', u.id / 2);
      y.setAll(k.getAll());
    };
    const { sim, units } = model(work, { attributes: { k: { optional: true } } });
    sim.step();
    expect(units.map((u) => u.value('y'))).toEqual([0.5, 1, 1.5]);
  });

  it.each([
    ['not-finite', /wrote NaN to y of SU#2/, ({ y }) => y.setAll(Float64Array.of(1, NaN, 3))],
    ['not-finite', /wrote Infinity to y of SU#3/, ({ y }) => y.setAll(Float64Array.of(1, 2, Infinity))],
    ['bad-value', /to y of SU#1/, ({ y }) => y.setAll(['1', 2, 3])],
    ['bad-value', /a row of 2 numbers to y.setAll[^]*Float64Array\(3\)/, ({ y }) => y.setAll(new Float64Array(2))],
    ['bad-value', /gave 5 to y.setAll/, ({ y }) => y.setAll(5)],
    ['bad-value', /a row of 2 numbers to x.getAll/, ({ x }) => x.getAll(new Float64Array(2))],
    ['bad-value', /Give a Float64Array/, ({ x }, { units }) => x.getAll(units[0])],
    ['read-only', /declared under requires/, ({ x }) => x.setAll(new Float64Array(3))],
    ['unwritten', /read y of SU#1/, ({ y }) => y.getAll()],
    ['no-value', /previous x of SU#1/, ({ x }) => x.previousAll()],
  ])('is checked as single values are: %s, %s', (code, message, work) => {
    expect(faultOf(() => model(work).sim.step())).toMatchObject({ code, message: expect.stringMatching(message) });
  });

  it('refuses a fraction as an integer, other types, a missing attribute, the wrong stage and a closed handle', () => {
    const codeOf = (work, more) => faultOf(() => model(work, more).sim.step()).code;
    const halves = ({ y }) => y.setAll(Float64Array.of(1, 2, 2.5));
    expect(codeOf(halves, { produces: { y: { type: 'integer' } } })).toBe('bad-value');
    expect(codeOf(halves, { produces: { y: { type: 'string' } } })).toBe('type-clash');
    expect(codeOf(({ k }) => k.getAll(), { attributes: { k: { optional: true } } })).toBe('missing-attribute');
    expect(codeOf(halves, { initializeRun: (_, handles) => halves(handles) })).toBe('wrong-stage');
    let kept;
    model((handles) => halves((kept = handles))).sim.step();
    for (const use of [() => kept.area.getAll(), () => kept.y.previousAll(), () => halves(kept)])
      expect(faultOf(use).code).toBe('closed-handle');
  });
});

describe('why, of a value written in a row', () => {
  it.each(['mm', 'cm'])("lists the unit's own values, with x in %s", (measure) => {
    const { sim, units } = model(accumulate, {}, { measure });
    sim.step(3);
    const answer = sim.why(units[1], 'y');
    expect(inputsOf(answer)).toEqual(['x SU#2 2', 'area SU#2 2', 'y SU#2 1']);
    expect(answer).toMatchObject({ reproduced: true, alsoRead: [], place: { source: import.meta.filename } });
  });

  it('lists what the function names instead, if it asks which unit is meant', () => {
    const asked = [];
    const { sim, units } = model(({ x, y }, { explaining, recall, step }) => {
      asked.push(explaining?.id);
      const row = x.getAll();
      if (explaining) recall(y, explaining.from[0], step);
      y.setAll(row.map((_, i) => row[0] + i));
    });
    sim.step();
    const answer = sim.why(units[2], 'y');
    expect(asked).toEqual([undefined, 3]);
    expect(inputsOf(answer)).toEqual(['y SU#2 0']);
    expect(answer.inputs[0].why()).toMatchObject({ value: 2, reproduced: true });
  });
});

describe('the length of a whole row', () => {
  const noise = {
    id: 'noise',
    unitClass: 'SU',
    attributes: { area: 'm2' },
    produces: { x: { initial: 0 } },
    runStep({ random }, { x, area }) {
      const draws = x.previousAll().map(random);
      x.setAll(area.getAll().map((each, i) => each + draws[i] + random()));
    },
  };
  const add = (landscape, id) => landscape.addUnit('SU', id, { attributes: { area: id } });
  /** Adds units at step 2, as long as its parameter names some. */
  const adding = {
    id: 'adding',
    params: { ids: [0] },
    runStep: ({ step, params, landscape }) => params.ids.forEach((id) => id && step === 2 && add(landscape, id)),
  };
  const start = (ids = [0]) => {
    const { sim } = chain(3);
    sim.register(adding);
    sim.register(noise);
    sim.setParams('adding', { ids });
    return sim;
  };
  const finish = (sim) => (sim.run(), [sim.fingerprint(), sim.messages]);

  it.each([
    ['a fork has added a unit', (sim) => add(sim.fork(), 4)],
    ['a refused addUnit', (sim) => faultOf(() => sim.addUnit('SU', 4, { order: 0.5 }))],
    ...['reset', 'rewind'].map((call) => [
      `a ${call} took a unit back`,
      (sim) => {
        sim.setParams('adding', { ids: [4] });
        sim.step(2);
        sim[call]();
        sim.setParams('adding', { ids: [0] });
      },
    ]),
  ])('is that of a straight run after %s', (_, act) => {
    const sim = start();
    sim.step();
    act(sim);
    expect(finish(sim)).toEqual(finish(start()));
  });

  async function savedAndLoaded(sim) {
    const folder = mkdtempSync(join(tmpdir(), 'thalweg-rows-'));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    await saveSimulation(sim, join(folder, 'run.thalweg'));
    const loaded = await loadSimulation(join(folder, 'run.thalweg'));
    for (const fn of [adding, noise]) loaded.register(fn);
    return loaded;
  }

  it('is kept by saving and loading', async () => {
    const sim = start();
    sim.step();
    add(sim.fork(), 4);
    expect(finish(await savedAndLoaded(sim))).toEqual(finish(start()));
  });

  it.each([[[5]], [[5, 4]]])('still brings its warning after saving and loading, with the units %j', async (ids) => {
    const sim = start();
    sim.step();
    add(sim.fork(), 4);
    for (const id of ids) add(sim, id);
    const loaded = await savedAndLoaded(sim);
    loaded.step();
    expect(finish(await savedAndLoaded(loaded))[1]).toMatchObject([{ code: 'shifted-index', step: 1 }]);
  });

  it('loses its warning when a loaded run is reset, if its functions had added the units', async () => {
    const sim = start([4]);
    sim.fork().run();
    sim.setParams('adding', { ids: [5, 4] });
    sim.step(3);
    const loaded = await savedAndLoaded(sim);
    loaded.reset();
    loaded.setParams('adding', { ids: [4] });
    expect(finish(loaded)).toEqual(finish(start([4])));
  });

  it('still counts the last unit once it is deleted', () => {
    const lengths = [];
    const { sim, units } = model(({ x, y }) => (lengths.push(x.getAll().length), y.setAll(x.getAll())));
    sim.deleteUnit(units[2]);
    sim.step();
    expect([lengths, sim.unitCount('SU'), sim.messages]).toEqual([[3], 2, []]);
  });

  it('brings no warning where the same units come again in the same order', () => {
    const sim = start([4, 5]);
    sim.fork().run();
    sim.run();
    sim.reset();
    expect(finish(sim)).toEqual([finish(start([4, 5]))[0], []]);
  });

  it.each([
    ['leaves a gap', [5]],
    ['changes the order', [5, 4]],
  ])("warns once where a fork's unit %s", (_, ids) => {
    const sim = start([4]);
    sim.fork().run();
    sim.setParams('adding', { ids });
    sim.step(2);
    expect(sim.messages).toEqual([]);
    sim.step(2);
    sim.rewind();
    sim.run();
    expect(sim.messages).toMatchObject([
      {
        code: 'shifted-index',
        functionId: 'noise',
        step: 2,
        text: expect.stringMatching(/whole row of x.*Loop over the units/),
      },
    ]);
    sim.reset();
    sim.setParams('adding', { ids: [4] });
    expect(finish(sim)).toEqual(finish(start([4])));
  });
});
