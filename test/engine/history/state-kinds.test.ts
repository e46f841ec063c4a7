// One unit and eight steps. Something is done after the fourth, and the run must end as a straight one does.
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { collectX, EXACT, OUTSIDE } from '../experiments/state-kinds.mjs';
import { thalweg } from '../experiments/support.mjs';
import { folder } from '../formats/support.js';
import { capturePrints } from '../support.js';

const printed = capturePrints();

function withOneUnit(fn, timeRule = '1.6') {
  const sim = thalweg.simulation({ begin: '2024-06-01', steps: 8, deltaT: '1h', timeRule });
  sim.addUnit('SU', 1);
  sim.register(fn);
  return sim;
}
const ran = (sim) => (sim.run(), collectX(sim));

async function reloaded(sim) {
  const file = join(folder(), 'run.thalweg');
  await thalweg.saveSimulation(sim, file);
  return thalweg.loadSimulation(file);
}

function askWhy(sim) {
  const unit = sim.unit('SU', 1);
  return unit.hasValue('x', sim.latestStep) ? sim.why(unit, 'x') : { reproduced: true };
}

/** Each gives the series of the runs that it has taken to their end. */
const MOVES = {
  rewind: (sim) => (sim.step(2), sim.rewind(3), [ran(sim)]),
  'rewind from the end': (sim) => (sim.run(), sim.rewind(7), [ran(sim)]),
  reset: (sim) => (sim.reset(), [ran(sim)]),
  'fork, the fork first': (sim) => [ran(sim.fork()), ran(sim)],
  'fork, in turns'(sim) {
    const all = [sim, sim.fork(), sim.fork()];
    for (const each of [...all, ...all]) each.step();
    all[1].rewind(3);
    return all.map(ran);
  },
  setParams: (sim) => (sim.setParams('tank', { unused: 1 }), [ran(sim)]),
  'setParams twice, with a check between'(sim) {
    sim.setParams('tank', { unused: 1 });
    expect(sim.check()).toEqual([]);
    sim.setParams('tank', { unused: 2 });
    sim.step(2);
    sim.rewind(1);
    return [ran(sim)];
  },
  why: (sim) => (expect(askWhy(sim).reproduced).toBe(true), [ran(sim)]),
  stateOf(sim) {
    const spoil = (item, seen = new Set()) => {
      try {
        if (typeof item === 'function') item(5);
      } catch (error) {
        expect(error.code).toBe('closed-handle');
      }
      if (typeof item !== 'object' || !item || item instanceof thalweg.Unit || 'sumFrom' in item || seen.has(item))
        return;
      seen.add(item);
      for (const [key, value] of Object.entries(item))
        if (typeof value === 'number') Reflect.set(item, key, -9);
        else spoil(value, seen);
    };
    spoil(sim.stateOf('tank'));
    return [ran(sim)];
  },
  'a step that fails'(sim) {
    sim.register({ id: 'trap', runStep: ({ step, fail }) => void (step === 6 && fail('Sprung.')) });
    expect(() => sim.run()).toThrow('Sprung');
    sim.unregister('trap');
    return [ran(sim)];
  },
  'the same function again': (sim, _, fn) => (sim.register(fn), [ran(sim)]),
  'the same cell again': (sim, make) => (sim.register(make()), sim.step(2), sim.rewind(3), [ran(sim)]),
  async load(sim, make) {
    const loaded = await reloaded(await reloaded(sim));
    loaded.register(make());
    loaded.step(3);
    loaded.rewind(2);
    expect(askWhy(loaded).reproduced).toBe(true);
    return [ran(loaded.fork()), ran(loaded), ran(sim)];
  },
};

describe.each(['1.6', '2.x'])('under the %s rule', (timeRule) => {
  describe.each(Object.entries(EXACT))('a function with %s', (kind, make) => {
    // Its cell empties the cache, and nothing can tell that from the loss of a memory.
    const moves = Object.entries(MOVES).filter(([move]) => !(kind.includes('cache') && move.includes('cell')));
    it.each(moves)('ends on the straight run after: %s', async (_, move) => {
      const straight = ran(withOneUnit(make(), timeRule));
      const fn = make();
      const sim = withOneUnit(fn, timeRule);
      sim.step(4);
      for (const series of await move(sim, make, fn)) expect(series).toEqual(straight);
      expect(printed).toEqual([]);
    });
  });
});

it('gives the values that the straight runs are known to have', () => {
  const valuesOf = (kind) => ran(withOneUnit(EXACT[kind]())).values;
  for (const kind of ['an arrow function as a field', 'a closure over a counter', 'a constant of another cell'])
    expect(valuesOf(kind)).toEqual([1, 2, 3, 4, 5, 6, 7, 8]);
  expect(valuesOf('addEvent in initializeRun')).toEqual([0, 0, 0, 0, 0, 0, 50, 0]);
  expect(valuesOf('a deleted field')).toEqual([50, 50, -1, -1, -1, -1, -1, -1]);
  expect([valuesOf('nextRun in three hours'), valuesOf('nextRun never')]).toEqual([[0, 3, 6], [0]]);
});

it('gives the members of a sweep from mid-run the straight run, whatever the state', async () => {
  // One model has them all, since each sweep starts a thread.
  const build = () => {
    const sim = thalweg.simulation({ begin: '2024-06-01', steps: 8, deltaT: '1h' });
    Object.values(EXACT).forEach((make, i) => {
      sim.addUnit(`C${i}`, 1);
      sim.register(Object.assign(make(), { id: `f${i}`, unitClass: `C${i}` }));
    });
    return sim;
  };
  const collect = (sim) => sim.variables.map(({ unitClass }) => sim.unit(unitClass, 1).series('x').values);
  const [straight, sim] = [build(), build()];
  straight.run();
  sim.step(4);
  const vary = [0, 1, 2].map((unused) => Object.fromEntries(sim.functions.map(({ id }) => [id, { unused }])));
  const rows = await thalweg.sweep(sim, { vary, collect, workers: 1 });
  expect(rows.map(({ value, error }) => error ?? value)).toEqual(vary.map(() => collect(straight)));
  sim.run();
  expect([sim.fingerprint(), printed]).toEqual([straight.fingerprint(), []]);
});

describe.each(Object.entries(OUTSIDE))('a function that keeps %s outside its state', (name, make) => {
  const begun = () => {
    const sim = withOneUnit(make());
    sim.step(4);
    return sim;
  };
  const told = [expect.stringMatching(new RegExp(`tank changes ${name}, .* Keep it in state.*\\[outside-state\\]`))];

  it.each([
    ['rewind', (sim) => sim.rewind(2)],
    ['reset', (sim) => sim.reset()],
    ['fork', (sim) => sim.fork()],
    ['saveSimulation', reloaded],
    ['a step that is taken back', MOVES['a step that fails']],
  ])('is named by %s', async (_, move) => {
    await move(begun());
    expect(printed).toEqual(told);
  });

  it('is named when a fork that was made before any step has run first', () => {
    const sim = withOneUnit(make());
    sim.fork().run();
    expect(printed).toEqual([]);
    sim.run();
    expect(printed).toEqual(told);
  });

  it('is named when its cell is run again, unless its field can be carried over', () => {
    const sim = begun();
    sim.register(make());
    const { values } = ran(sim);
    expect(name === 'this.level' ? [values, printed] : printed).toEqual(
      name === 'this.level' ? [[1, 2, 3, 4, 5, 6, 7, 8], []] : told,
    );
  });

  it('is named again where the saved file goes on', async () => {
    const loaded = await reloaded(begun());
    loaded.register(make());
    expect(loaded.check()).toMatchObject([{ code: 'outside-state', functionId: 'tank' }]);
  });

  it('is not changed by why, which says that it cannot explain it', () => {
    const sim = begun();
    expect(askWhy(sim)).toMatchObject({ reproduced: false, note: expect.stringContaining(name) });
    expect([ran(sim).values, printed]).toEqual([[1, 2, 3, 4, 5, 6, 7, 8], []]);
  });
});

it('says which field a file could not hold, where the steps cannot be run again', async () => {
  const make = EXACT['a closure over a counter'];
  const sim = withOneUnit(make());
  sim.step(2);
  sim.setParams('tank', { unused: 1 });
  sim.step(2);
  const loaded = await reloaded(sim);
  loaded.register(make());
  loaded.step();
  const text = expect.stringMatching(/^state\.next of tank .* sim\.reset\(\)/);
  expect(loaded.messages).toMatchObject([{ code: 'inexact-state', functionId: 'tank', text }]);
  const [{ warnings }] = await thalweg.sweep(sim, { vary: [{}], collect: collectX, workers: 1 });
  expect(warnings).toEqual([expect.stringContaining('state.next of tank')]);
});
