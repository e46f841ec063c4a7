// Simulations in unusual conditions can all be saved, in each of the ways.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { tableFromIPC } from '@uwdata/flechette';
import { describe, expect, test } from 'vitest';
import {
  defineFunction,
  loadSimulation,
  openDataset,
  saveDataset,
  saveSimulation,
  simulation,
  table,
  type Simulation,
} from '../../../engine/index.js';
import { folder, read } from '../formats/support.js';

const level = defineFunction({
  id: 'level',
  unitClass: 'SU',
  produces: { level: 'm' },
  runStep({ units, step }, { level }) {
    for (const u of units) level.set(u, step + u.id);
  },
});

const overflow = (type = 'double') =>
  defineFunction({
    id: 'overflow',
    unitClass: 'SU',
    produces: { overflow: { type, sparse: true } },
    runStep() {},
  });

let failing = false;
const fragile = defineFunction({
  id: 'fragile',
  unitClass: 'SU',
  produces: { half: '' },
  runStep({ units, step }, { half }) {
    for (const u of units) {
      if (failing && step === 2 && u.id === 2) throw new Error('Not now.');
      half.set(u, step / 2);
    }
  },
});

function make(functions, options = {}, ids = [1, 2]) {
  const sim = simulation({ steps: 6, deltaT: '1h', ...options });
  for (const id of ids) sim.addUnit('SU', id, { geometry: { type: 'Point', coordinates: [id, 45] } });
  for (const fn of functions) sim.register(fn);
  return sim;
}

const stepped = (sim: Simulation, steps: number) => (sim.step(steps), sim);

/** Each case: its functions, how to bring it about, and the rows of its table. */
const CASES: Record<string, [functions: unknown[], make: (functions) => Simulation, rows: number]> = {
  'no units and no functions': [[], (fns) => make(fns, {}, []), 0],
  'functions and no units': [[level], (fns) => make(fns, {}, []), 0],
  'no functions': [[], make, 2],
  'no step done': [[level], make, 2],
  'only a check done': [[level], (fns) => ((sim) => (sim.check(), sim))(make(fns)), 2],
  'a reset': [[level], (fns) => ((sim) => (sim.reset(), sim))(stepped(make(fns), 2)), 2],
  'a rewind to the start': [[level], (fns) => ((sim) => (sim.rewind(2), sim))(stepped(make(fns), 2)), 2],
  'a variable with no value yet': [[level, overflow()], (fns) => stepped(make(fns), 3), 6],
  'no variable with a value': [[overflow()], (fns) => stepped(make(fns), 3), 0],
  'a vector with no value yet': [[level, overflow('vector')], (fns) => stepped(make(fns), 3), 6],
  'a text with no value, and keep': [[level, overflow('string')], (fns) => stepped(make(fns, { keep: 1 }), 3), 2],
  'a finished run with an empty variable': [[level, overflow()], (fns) => stepped(make(fns), 6), 12],
  'a class whose units were deleted before the run': [
    [level],
    (fns) => {
      const sim = make(fns);
      sim.deleteUnit(sim.addUnit('RS', 1, { attributes: { length: 5, name: 'ditch' } }));
      return stepped(sim, 2);
    },
    4,
  ],
  'every unit deleted in mid-run': [
    [level],
    (fns) => {
      const sim = stepped(make(fns), 2);
      for (const unit of sim.units('SU')) sim.deleteUnit(unit);
      return sim;
    },
    0,
  ],
  'a variable on a class that has no unit': [
    [
      level,
      defineFunction({ id: 'idle', unitClass: 'SU', produces: { q: { unitClass: 'RS', sparse: true } }, runStep() {} }),
    ],
    (fns) => {
      const sim = make(fns);
      const ditch = sim.addUnit('RS', 1);
      sim.step(2);
      sim.deleteUnit(ditch);
      return sim;
    },
    4,
  ],
  'a check that fails': [
    [level, defineFunction({ id: 'needy', unitClass: 'SU', requires: { rain: '' }, runStep() {} })],
    (fns) => {
      const sim = make(fns);
      expect(() => sim.run()).toThrow('rain');
      return sim;
    },
    2,
  ],
  'a set-up that fails': [
    [level, defineFunction({ id: 'broken', unitClass: 'SU', initializeRun: ({ fail }) => fail('No.'), runStep() {} })],
    (fns) => {
      const sim = make(fns);
      expect(() => sim.run()).toThrow('No.');
      return sim;
    },
    2,
  ],
  'its function unregistered in mid-run': [
    [],
    () => ((sim) => (sim.unregister('level'), sim))(stepped(make([level]), 2)),
    4,
  ],
  'a function added in mid-run, and not yet run': [
    [level, overflow()],
    ([first, second]) => ((sim) => (sim.register(second), sim))(stepped(make([first]), 2)),
    4,
  ],
  'a negative seed and a unit numbered 0': [[level], (fns) => stepped(make(fns, { randomSeed: -3 }, [0]), 1), 1],
  'empty and unusual values': [
    [
      defineFunction({
        id: 'odd',
        unitClass: 'SU',
        produces: { odd: { type: 'any' } },
        runStep({ units, step, warn }, { odd }) {
          warn('');
          for (const u of units) odd.set(u, [[], {}, '', null, { $date: -0 }, '\uD800'][step]);
        },
      }),
    ],
    (fns) => stepped(make(fns), 5),
    10,
  ],
  'a step that failed half-way': [
    [level, fragile],
    (fns) => {
      const sim = make(fns);
      failing = true;
      expect(() => sim.run()).toThrow('Not now.');
      failing = false;
      return sim;
    },
    4,
  ],
};

/** What running to the end gives: the results, or the code of the refusal. */
function ending(sim: Simulation) {
  try {
    sim.run();
    return table(sim).toCSV();
  } catch (thrown) {
    return thrown.code;
  }
}

describe.each(Object.entries(CASES))('a simulation with %s', (_, [functions, bringAbout, rows]) => {
  test('is saved, loads the same, and ends the same', async () => {
    const [sim, file] = [bringAbout(functions), join(folder(), 'a.thalweg')];
    await saveSimulation(sim, file);
    const loaded = await loadSimulation(file);
    expect(loaded.stepsDone).toBe(sim.stepsDone);
    expect(table(loaded).toCSV()).toBe(table(sim).toCSV());
    for (const fn of functions) loaded.register(fn);
    expect(ending(loaded)).toBe(ending(sim));
  });

  test('is saved as a table', async () => {
    const [results, dir] = [table(bringAbout(functions)), folder()];
    await results.save(join(dir, 'a.csv'));
    await results.save(join(dir, 'a.arrow'));
    expect(read(dir, 'a.csv').trimEnd().split('\n')).toHaveLength(rows + 1);
    const arrow = tableFromIPC(readFileSync(join(dir, 'a.arrow')));
    expect([arrow.numRows, arrow.names]).toEqual([rows, results.columns]);
  });

  test('is saved as a dataset', async () => {
    const [sim, dir] = [bringAbout(functions), folder()];
    await saveDataset(sim, dir);
    const opened = await openDataset(dir, { model: functions.length > 0 });
    expect(opened.units().map(String)).toEqual(sim.units().map(String));
  });
});
