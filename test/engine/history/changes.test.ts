// Edits of the model and of what its functions use from other cells.
import { join } from 'node:path';
import { afterEach, describe, expect, it } from 'vitest';
import { loadSimulation, saveSimulation, seriesGenerator } from '../../../engine/index.js';
import { readRun } from '../../../engine/run/reader.js';
import { folder } from '../formats/support.js';
import { capturePrints, chain, faultOf, source } from '../support.js';

const printed = capturePrints();
const valuesOf = (sim, name = 'x') => sim.unit('SU', 1).series(name).values;
const changesOf = (sim) =>
  readRun(sim)
    .changes()
    .map(({ stepsDone, text }) => `${stepsDone}: ${text}`);
const codesOf = (sim) => sim.messages.map(({ code }) => code);

async function reloaded(sim) {
  const file = join(folder(), 'run.thalweg');
  await saveSimulation(sim, file);
  return loadSimulation(file);
}

// A notebook's variables are globals.
declare let GAIN: number;
afterEach(() => void delete globalThis.GAIN);

/** A state too large to be saved at each step, in which a value waits for three steps. */
const delayed = (gain) =>
  source('x', (_, { state, step }) => ((state.line[step + 3] = gain(step)), state.line[step]), '', {
    state: () => ({ line: new Float64Array(50_000) }),
  });

describe('a constant or a helper that is changed in another cell', () => {
  it('does not reach into the past that keep brings back', () => {
    let K = 1;
    const { sim } = chain(1, { steps: 20, keep: 5 });
    sim.register(source('x', (u, _, x) => x.previous(u) + K, { initial: 0 }));
    sim.step(10);
    K = 10;
    sim.rewind(1);
    expect(valuesOf(sim)).toEqual([5, 6, 7, 8, 9]);
    sim.step();
    expect([valuesOf(sim).at(-1), changesOf(sim), printed]).toEqual([19, ['9: K changed in make-x'], []]);
  });

  it('applies from the step that failed, when it is mended', () => {
    let helper = (step) => (step === 6 ? [].boom() : 1);
    const { sim } = chain(1, { steps: 10 });
    sim.register(delayed((step) => helper(step)));
    expect(faultOf(() => sim.run()).step).toBe(6);
    helper = () => 10;
    sim.run();
    expect([valuesOf(sim), printed]).toEqual([[0, 0, 0, 1, 1, 1, 1, 1, 1, 10], []]);
  });

  it('is put back for a replay, if it is a global or a field', () => {
    globalThis.GAIN = 1;
    const settings = { offset: 0 };
    const { sim, units } = chain(1, { steps: 10 });
    sim.register(delayed(() => GAIN + settings.offset));
    sim.register(source('y', () => GAIN));
    sim.step(5);
    GAIN = 10;
    settings.offset = 5;
    expect(sim.why(units[0], 'y', 2).reproduced).toBe(true);
    sim.rewind(3);
    sim.run();
    expect([valuesOf(sim), GAIN, settings, printed]).toEqual([
      [0, 0, 0, 1, 1, 15, 15, 15, 15, 15],
      10,
      { offset: 5 },
      [],
    ]);
  });

  it('is named if it cannot be put back, even where it has so far reached the state alone', () => {
    let K = 1;
    const { sim, units } = chain(1, { steps: 10 });
    sim.register(delayed(() => K));
    sim.register(source('y', (_, { step }) => (step < 2 ? 0 : K)));
    sim.step(3);
    K = 10;
    expect(sim.why(units[0], 'y')).toMatchObject({ reproduced: false, note: expect.stringContaining('K, which') });
    sim.rewind(1);
    expect(printed).toEqual([
      expect.stringMatching(/state\.line of make-x may be wrong\. K, .*reset.*\[inexact-state\]/),
    ]);
    expect(readRun(sim).doubts()).toHaveLength(1);
    sim.reset();
    expect(readRun(sim).doubts()).toEqual([]);
  });

  it('loses no step if it makes the replay fail', () => {
    let helper = () => 1;
    const { sim } = chain(1, { steps: 10 });
    sim.register(delayed(() => helper()));
    sim.step(5);
    helper = () => [].boom();
    expect(faultOf(() => sim.rewind(2))).toMatchObject({
      code: 'inexact-state',
      message: expect.stringContaining('make-x'),
    });
    expect(valuesOf(sim)).toEqual([0, 0, 0, 1, 1]);
  });

  it('stays as it was edited when a state that holds it is rewound', () => {
    const VINE = { kc: 1 };
    const { sim } = chain(1);
    sim.register(
      source('x', (_, { state }) => (state.sum += state.crop.kc), '', { state: () => ({ crop: VINE, sum: 0 }) }),
    );
    sim.step(4);
    VINE.kc = 10;
    sim.rewind(2);
    sim.run();
    expect([valuesOf(sim), VINE, printed]).toEqual([[1, 2, 12, 22, 32, 42], { kc: 10 }, []]);
  });

  it('is named when a saved file goes on', async () => {
    const make = (K) => source('x', () => K);
    const { sim } = chain(1);
    sim.register(make(1));
    sim.step(2);
    const loaded = await reloaded(sim);
    loaded.register(make(2));
    expect(loaded.check()).toMatchObject([{ code: 'changed-function', message: expect.stringContaining('uses K') }]);
  });
});

it('names a unit of the saved simulation that a function still holds', async () => {
  const {
    sim,
    units: [outlet],
  } = chain(1);
  const [byIdentity, byName] = [source('x', (u) => Number(u === outlet)), source('y', (u) => Number(u.is(outlet)))];
  for (const fn of [byIdentity, byName]) sim.register(fn);
  sim.step(2);
  const loaded = await reloaded(sim);
  for (const fn of [byIdentity, byName]) loaded.register(fn);
  loaded.step();
  expect(printed).toEqual([expect.stringMatching(/make-x uses outlet, .* u\.is.*\[foreign-unit\]/)]);
  expect(valuesOf(loaded, 'y')).toEqual([1, 1, 1]);
});

it('repeats no message and no file of a set-up hook on loading, or for the same cell', async () => {
  const make = () => source('x', () => 1, '', { initializeRun: ({ log, warn }) => (log('hello'), warn('careful')) });
  const { sim } = chain(1);
  sim.register(make());
  sim.step(2);
  const loaded = await reloaded(sim);
  for (const each of [sim, loaded]) {
    each.register(make());
    each.run();
    expect([each.messages.length, changesOf(each)]).toEqual([2, []]);
  }
  expect(printed).toHaveLength(2);
});

describe('a function that is replaced in mid-run', () => {
  const replaced = (first, second) => {
    const { sim } = chain(1);
    sim.register(first);
    sim.step(3);
    sim.register(second);
    sim.run();
    return sim;
  };

  it('makes no edit of its set-up twice, and says so if they would now be others', () => {
    const make = (gain, dose) =>
      source('x', (u, { events }) => gain * events(u).reduce((sum, event) => sum + event.number('dose'), 0), '', {
        initializeRun: ({ units }) => units[0].addEvent('2024-06-01 00:04', { dose }),
      });
    const [mended, redosed] = [replaced(make(1, 50), make(2, 50)), replaced(make(1, 50), make(1, 80))];
    expect([valuesOf(mended)[4], codesOf(mended)]).toEqual([100, []]);
    expect([valuesOf(redosed)[4], codesOf(redosed)]).toEqual([50, ['needs-reset']]);
  });

  it('keeps its draws, its schedule, and what the run has deleted or emptied', () => {
    const make = (gain) =>
      source(
        'x',
        (_, { state, nextRun }) => {
          const value = gain * (state.draw + (state.dose ?? 0) + (state.bonus ?? 0));
          state.dose = null;
          delete state.bonus;
          nextRun(150);
          return value;
        },
        '',
        { state: () => ({ dose: 5, bonus: 7 }), initializeRun: ({ state, random }) => void (state.draw = random()) },
      );
    const [sim, straight] = [replaced(make(1), make(2)), replaced(make(1), make(1))];
    const { times, values } = straight.unit('SU', 1).series('x');
    expect(sim.unit('SU', 1).series('x')).toMatchObject({ times, values: [values[0], values[1], 2 * values[2]] });
  });

  it('gives the instances in its state the mended methods of their class', () => {
    const make = (Tank) =>
      source('x', (_, { state }) => state.tank.fill(), '', { state: () => ({ tank: new Tank() }) });
    class Slow {
      level = 0;
      fill() {
        return (this.level += 1);
      }
    }
    class Fast {
      level = 0;
      fill() {
        return (this.level += 10);
      }
    }
    expect(valuesOf(replaced(make(Slow), make(Fast)))).toEqual([1, 2, 3, 13, 23, 33]);
  });

  it('names a closure that keeps its earlier code, and a field that changes its type', () => {
    const counting = (state) => source('x', (_, { state }) => state.next(), '', { state });
    const sim = replaced(
      counting((n = 0) => ({ next: () => (n += 1) })),
      counting((n = 0) => ({ next: () => (n += 2) })),
    );
    expect([valuesOf(sim), printed]).toEqual([[1, 2, 3, 4, 5, 6], [expect.stringContaining('state.next of make-x')]]);
    const retyped = replaced(
      source('x', (_, { state }) => ++state.n, '', { state: () => ({ n: 0 }) }),
      source('x', (_, { state }) => ++state.n[0], '', { state: () => ({ n: [0] }) }),
    );
    expect(retyped.messages).toMatchObject([{ code: 'inexact-state', text: expect.stringContaining('state.n of') }]);
  });
});

describe('setParams', () => {
  it('says so if a hook that runs again writes over what the run has made', () => {
    const { sim } = chain(1);
    const initParams = ({ state }) => void (state.level = 0);
    sim.register(source('x', (_, { state }) => ++state.level, '', { params: { k: 1 }, state: () => ({}), initParams }));
    sim.step(2);
    sim.setParams('make-x', { k: 2 });
    expect(sim.check()).toMatchObject([{ code: 'needs-reset', message: expect.stringContaining('state.level') }]);
    expect(sim.stateOf('make-x')).toEqual({ level: 2 });
  });

  it("on a fork leaves what the parent's set-up keeps in this", () => {
    const { sim } = chain(1, { steps: 4 });
    sim.register({
      ...source('x', () => 0),
      params: { k: 1 },
      initParams({ params }) {
        this.k = params.k;
      },
      runStep({ units }, { x }) {
        x.set(units[0], this.k);
      },
    });
    sim.step(2);
    const fork = sim.fork();
    fork.setParams('make-x', { k: 5 });
    for (const each of [fork, sim, fork, sim]) each.step();
    expect([valuesOf(sim), valuesOf(fork), changesOf(sim), printed]).toEqual([[1, 1, 1, 1], [1, 1, 5, 5], [], []]);
  });
});

describe('results that are out of date', () => {
  const storm = (depth) => source('x', () => depth, '', { params: { k: 1 } });

  it('are named by each call that runs nothing', () => {
    const { sim } = chain(1);
    sim.register(storm(2));
    sim.run();
    sim.register(storm(2));
    sim.run();
    sim.register(storm(20));
    for (const call of ['run', 'step', 'stepFunction']) sim[call]();
    const changed = expect.stringMatching(
      /model has changed since \(make-x replaced with another depth\).*sim\.reset.*\[changed-model\]/,
    );
    expect(printed).toEqual([expect.stringMatching(/over already.*\[run-over\]/), changed, changed, changed]);
    expect(valuesOf(sim).at(-1)).toBe(2);
  });

  it('come from real changes alone', () => {
    const { sim, units } = chain(1, { steps: 20 });
    const rain = (depth) => {
      const series = { times: [sim.begin, sim.end], values: [depth, depth] };
      return seriesGenerator(series, { unitClass: 'SU', name: 'rain', method: 'hold' });
    };
    const sameAgain = () => {
      for (const fn of [storm(2), rain(1)]) sim.register(fn);
      sim.setParams('make-x', { k: 1 });
      units[0].setAttribute('area', 10);
    };
    sameAgain();
    sim.step(2);
    sameAgain();
    expect(changesOf(sim)).toEqual([]);
    sim.step(2);
    sim.setParams('make-x', { k: 2 });
    sim.step(2);
    sim.register(rain(3));
    units[0].setAttribute('area', 11);
    const { id } = rain(3);
    expect(changesOf(sim)).toEqual(['4: make-x given other parameters (k)', `6: ${id} replaced, landscape edited`]);
    sim.rewind(3);
    expect(changesOf(sim)).toEqual([`3: make-x given other parameters (k), ${id} replaced, landscape edited`]);
    sim.reset();
    expect(changesOf(sim)).toEqual([]);
  });
});

describe('what a set-up hook keeps outside the state', () => {
  const makers = {
    'a field of this': () => ({
      ...source('x', () => 0, '', { params: { k: 1 } }),
      initParams({ params }) {
        this.k = params.k;
      },
      runStep({ units }, { x }) {
        x.set(units[0], this.k);
      },
    }),
    'a variable of a closure'() {
      let k;
      return source('x', () => k, '', { params: { k: 1 }, initParams: ({ params }) => void (k = params.k) });
    },
  };

  it.each(Object.entries(makers))('follows the parameters through a check and a fork: %s', (_, make) => {
    const { sim } = chain(1, { steps: 4 });
    sim.register(make());
    sim.step(2);
    const fork = sim.fork();
    for (const each of [sim, fork]) {
      each.setParams('make-x', { k: 10 });
      each.check();
    }
    sim.setParams('make-x', { k: 1 });
    for (const each of [sim, fork, sim, fork]) each.step();
    expect([valuesOf(sim), valuesOf(fork), printed]).toEqual([[1, 1, 1, 1], [1, 1, 10, 10], []]);
  });

  it('is not taken from another simulation with the same function', () => {
    const [fn, { sim }, { sim: other }] = [makers['a field of this'](), chain(1, { steps: 2 }), chain(1)];
    for (const each of [sim, other]) each.register(fn);
    other.setParams('make-x', { k: 10 });
    for (const each of [sim, other, sim]) each.step();
    expect(valuesOf(sim)).toEqual([1, 1]);
  });

  it('is named if loading does not bring it back', async () => {
    const ids = [];
    const fn = source('x', () => ids.length, '', { initializeRun: ({ units }) => void ids.push(units[0].id) });
    const { sim } = chain(1);
    sim.register(fn);
    sim.step(2);
    const loaded = await reloaded(sim);
    loaded.register(fn);
    expect(loaded.check()).toMatchObject([{ code: 'outside-state', message: expect.stringContaining('ids') }]);
  });
});

describe('an outside object that a state holds and changes', () => {
  const make = (dam = { level: 0, gain: 1 }) => [
    source('x', (_, { state }) => (state.dam.level += state.dam.gain), '', { state: () => ({ dam }) }),
    source('y', (_, { state }) => state.dam.level, '', { state: () => ({ dam }) }),
  ];
  const begun = (functions) => {
    const { sim } = chain(1, { steps: 4 });
    for (const fn of functions) sim.register(fn);
    sim.step(2);
    return sim;
  };

  it("shows the parent's contents after a fork has run, and takes the user's edits", () => {
    const dam = { level: 0, gain: 1 };
    const sim = begun(make(dam));
    sim.fork().run();
    expect(dam.level).toBe(2);
    dam.gain = 10;
    sim.run();
    expect([valuesOf(sim, 'y'), changesOf(sim)]).toEqual([[1, 2, 12, 22], [expect.stringContaining('2: dam changed')]]);
  });

  it('is still shared by two functions after loading, and not with the saved simulation', async () => {
    const functions = make();
    const sim = begun(functions);
    for (const again of [make(), functions]) {
      const loaded = await reloaded(sim);
      for (const fn of again) loaded.register(fn);
      loaded.run();
      expect(valuesOf(loaded, 'y')).toEqual([1, 2, 3, 4]);
    }
    sim.run();
    expect([valuesOf(sim, 'y'), printed]).toEqual([[1, 2, 3, 4], []]);
  });
});

it.each([
  ['the property level of a unit', (u) => (u.level = (u.level ?? 0) + 1)],
  ['globalThis.GAIN', () => (globalThis.GAIN = (globalThis.GAIN ?? 0) + 1)],
])('leaves %s alone in why, and names it at a rewind', (name, compute) => {
  const { sim, units } = chain(1);
  sim.register(source('x', compute));
  sim.step(3);
  expect(sim.why(units[0], 'x').reproduced).toBe(false);
  sim.step();
  expect(valuesOf(sim)).toEqual([1, 2, 3, 4]);
  sim.rewind(2);
  expect(printed).toEqual([expect.stringContaining(`make-x changes ${name}`)]);
});

it('does not let why step another simulation that a function drives', () => {
  const [{ sim, units }, { sim: inner }] = [chain(1), chain(1)];
  inner.register(source('x', () => 1));
  sim.register(source('x', () => inner.step().stepsDone));
  sim.step(3);
  expect([sim.why(units[0], 'x').reproduced, inner.stepsDone]).toEqual([false, 3]);
});

it('applies a mended constant that a closure in the state holds, or says that a field keeps the old one', () => {
  const results = [
    (k) =>
      source('x', (_, { state }) => (state.n = state.law(state.n)), '', { state: () => ({ n: 0, law: (n) => n + k }) }),
    (k) => source('x', (_, { state: { tank } }) => (tank.n += tank.k), '', { state: () => ({ tank: { n: 0, k } }) }),
  ].map((make) => {
    const { sim } = chain(1, { steps: 4 });
    sim.register(make(1));
    sim.step(2);
    sim.register(make(10));
    sim.run();
    return [valuesOf(sim), codesOf(sim)];
  });
  expect(results).toEqual([
    [[1, 2, 12, 22], []],
    [[1, 2, 3, 4], ['needs-reset']],
  ]);
});

it('takes no edit of a field that the function never reads for a change', () => {
  const settings = { k: 1, title: 'a' };
  const { sim } = chain(1);
  sim.register(source('x', () => settings.k));
  sim.run();
  settings.title = 'b';
  expect(changesOf(sim)).toEqual([]);
  settings.k = 2;
  expect(changesOf(sim)).toEqual(['6: settings changed in make-x']);
});

it('makes no copy of a very long outside array, and still names it if the steps keep their memory there', () => {
  const levels = new Float64Array(5e6);
  const { sim } = chain(1);
  sim.register(source('x', (u) => (levels[u.index] += 1)));
  const before = process.memoryUsage().arrayBuffers;
  sim.step(3);
  expect(process.memoryUsage().arrayBuffers - before).toBeLessThan(levels.byteLength / 2);
  sim.fork();
  expect(printed).toEqual([expect.stringContaining('make-x changes levels')]);
});
