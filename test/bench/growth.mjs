// Workloads that do one thing `size` times. Each checks its answer, and should take time in proportion to `size`.
import assert from 'node:assert';
import { simulation } from '../../dist/engine/index.js';

const BEGIN = Date.UTC(2000, 0, 1);
const range = (size) => Array.from({ length: size }, (_, i) => i);

function landscape(units, steps) {
  const sim = simulation({ begin: new Date(BEGIN), steps, deltaT: 60 });
  return { sim, units: range(units).map((i) => sim.addUnit('SU', i + 1, { attributes: { a: 1 } })) };
}

/** Adds the parameter k times the attribute a to x, at each step. */
const TOTAL = {
  id: 'total',
  unitClass: 'SU',
  params: { k: 1 },
  attributes: { a: '' },
  produces: { x: { initial: 0 } },
  runStep({ units, params }, { x, a }) {
    for (const u of units) x.set(u, x.previous(u) + params.k * a.get(u));
  },
};

/** Runs TOTAL step by step, and calls `act` before each step. Returns the last x of the first unit. */
function atEachStep(steps, act) {
  const { sim, units } = landscape(10, steps + 1);
  sim.register(TOTAL);
  sim.step();
  for (let step = 1; step <= steps; step++) {
    act(sim, units, step);
    sim.step();
  }
  return units[0].value('x') - 1;
}

const triangle = (n) => (n * (n + 1)) / 2;
const minute = (i) => new Date(BEGIN + 60_000 * i);

function addEvents(size, order, between = () => undefined) {
  const [unit] = landscape(1, 1).units;
  for (let i = 0; i < size; i++) {
    unit.addEvent(minute(order(i)), { i });
    between(unit, minute(order(i)));
  }
  const events = unit.events();
  assert(events.length === size && events.every(({ date }, i) => +date === +minute(i)));
}

/** A permutation of 0 to size - 1, for a size that is a power of ten. */
const shuffled = (size) => (i) => (i * 38_197) % size;

/** A variable that the first unit gets at step 0 only, and the second at every step. */
function oldValue(steps, read = () => undefined) {
  const { sim, units } = landscape(2, steps + 1);
  sim.register({
    id: 'rare',
    unitClass: 'SU',
    produces: { x: { sparse: true, initial: 0 } },
    runStep({ step }, { x }) {
      read(x, units[0], step);
      x.set(units[Math.sign(step)], 7);
    },
  });
  return { sim, unit: units[0] };
}

function chainOfFunctions(size, classOf) {
  const sim = simulation({ steps: 10, deltaT: 60 });
  for (const i of range(size)) {
    if (!sim.hasUnit(classOf(i), 1)) sim.addUnit(classOf(i), 1, { attributes: { a: 1 } });
    if (i > 0 && classOf(i) !== classOf(i - 1)) sim.unit(classOf(i - 1), 1).connectTo(sim.unit(classOf(i), 1));
    const source = sim.unit(classOf(Math.max(0, i - 1)), 1);
    const fn = {
      id: `f${i}`,
      unitClass: classOf(i),
      attributes: { a: '' },
      requires: i > 0 ? { input: { name: `x${i - 1}`, unitClass: source.unitClass } } : {},
      produces: { output: { name: `x${i}` } },
      runStep: ({ units: [u] }, { a, input, output }) => output.set(u, a.get(u) + (input?.get(source) ?? 0)),
    };
    sim.register(fn);
  }
  sim.run();
  assert.equal(sim.unit(classOf(size - 1), 1).value(`x${size - 1}`), size);
}

const WORKLOADS = {
  setParams: (size) =>
    assert.equal(
      atEachStep(size, (sim, _, k) => sim.setParams('total', { k })),
      triangle(size),
    ),
  setAttribute: (size) =>
    assert.equal(
      atEachStep(size, (_, [unit], a) => unit.setAttribute('a', a)),
      triangle(size),
    ),
  eventEachStep: (size) =>
    assert.equal(
      atEachStep(size, (_, [unit], step) => unit.addEvent(minute(step))),
      size,
    ),
  linkEachStep: (size) =>
    assert.equal(
      atEachStep(size, (_, [a, b]) => a.disconnect(b) || a.connectTo(b)),
      size,
    ),
  forks: (size) =>
    assert.equal(
      atEachStep(size, (sim) => sim.fork().step()),
      size,
    ),
  rewinds: (size) =>
    assert.equal(
      atEachStep(size, (sim) => (sim.step(), sim.rewind())),
      size,
    ),

  eventsNewestFirst: (size) => addEvents(size, (i) => size - 1 - i),
  eventsShuffled: (size) => addEvents(size, shuffled(size)),
  eventsWithReads: (size) =>
    addEvents(size, shuffled(size), (unit, date) => assert.equal(unit.events(date, date).length, 1)),

  variables(size) {
    const { sim, units } = landscape(1, 10);
    const names = range(size).map((i) => `x${i}`);
    sim.register({
      id: 'many',
      unitClass: 'SU',
      produces: Object.fromEntries(names.map((name) => [name, ''])),
      runStep: (_, handles) => names.forEach((name, i) => handles[name].set(units[0], i)),
    });
    sim.run();
    assert(units[0].variables.every((name, i) => units[0].value(name) === i));
  },
  functions: (size) => chainOfFunctions(size, () => 'SU'),
  functionsInFront(size) {
    const { sim } = landscape(1, 1);
    for (const i of range(size)) sim.register({ id: `f${i}`, runStep() {} }, i > 0 ? { before: `f${i - 1}` } : {});
    sim.run();
    assert.equal(sim.functions[0].id, `f${size - 1}`);
  },
  classes: (size) => chainOfFunctions(size, (i) => `C${i}`),
  attributes(size) {
    const { sim, units } = landscape(1, 10);
    const names = range(size).map((i) => `a${i}`);
    for (const name of names) units[0].setAttribute(name, 1);
    sim.register({
      id: 'sum',
      unitClass: 'SU',
      attributes: Object.fromEntries(names.map((name) => [name, ''])),
      produces: { x: '' },
      runStep: ({ units: [u] }, handles) =>
        handles.x.set(
          u,
          names.reduce((sum, name) => sum + handles[name].get(u), 0),
        ),
    });
    sim.run();
    assert.equal(units[0].value('x'), size);
  },

  oldLatest: (size) => oldValue(size, (x, u, step) => step === 0 || assert.equal(x.latest(u).value, 7)).sim.run(),
  oldPrevious: (size) => oldValue(size, (x, u, step) => assert.equal(x.previous(u), step && 7)).sim.run(),
  oldUnitValue(size) {
    const { sim, unit } = oldValue(size);
    sim.run({ until: () => unit.value('x') !== 7 });
    assert(sim.finished);
  },
  oldThreshold(size) {
    // Most units are written once, so the search for their value before that goes back to the start.
    const { sim, units } = landscape(100, size);
    sim.register({
      id: 'rare',
      unitClass: 'SU',
      produces: { x: { sparse: true } },
      runStep: ({ step }, { x }) => x.set(units[step % (size / 100) === 0 ? step / (size / 100) : 0], 7),
    });
    sim.breakWhen({ variable: 'x', above: 1 });
    let stops = 0;
    while (!sim.finished) if (sim.run().reason === 'breakpoint') stops++;
    assert.equal(stops, 100);
  },
  oldRewinding(size) {
    const { sim, unit } = oldValue(size);
    for (let step = 0; step < size; step++) {
      sim.step(2);
      sim.rewind();
    }
    assert.equal(unit.value('x'), 7);
  },

  rewiring(size) {
    const { sim, units } = landscape(20, size);
    const [left, right, ...sources] = units;
    sim.register({
      id: 'switch',
      runStep({ step }) {
        const [from, to] = step % 2 ? [left, right] : [right, left];
        for (const unit of sources) {
          unit.disconnect(from);
          unit.connectTo(to);
        }
      },
    });
    sim.register(TOTAL);
    sim.run();
    assert.deepEqual([left.from.length, right.from.length], [0, sources.length]);
  },
  linksOfOneUnit(size) {
    const { sim, units } = landscape(size + 1, 1);
    const [hub, ...others] = units;
    for (const unit of others) hub.connectTo(unit);
    assert.equal(hub.to.length, size);
    for (const unit of others) hub.disconnect(unit);
    assert.equal(sim.outlets().length, size + 1);
  },
  deletedUnits(size) {
    const { sim, units } = landscape(1, 1);
    while (sim.unitCount() <= size) sim.addUnit('SU', sim.unitCount('SU') + 1).connectTo(units[0]);
    for (const unit of units[0].from) sim.deleteUnit(unit);
    assert.equal(sim.unitCount(), 1);
  },
  unitsAddedInStep(size) {
    const { sim } = landscape(1, 1);
    sim.register({
      id: 'grow',
      unitClass: 'SU',
      produces: { x: { sparse: true, initial: 1 } },
      runStep({ landscape }, { x }) {
        for (let id = 2; id <= size; id++) {
          const unit = landscape.addUnit('SU', id);
          x.set(unit, x.previous(unit) + id);
        }
      },
    });
    sim.run();
    assert.equal(sim.unit('SU', size).value('x'), size + 1);
  },
  messages(size) {
    const { sim } = landscape(1, size);
    sim.register({ id: 'noisy', runStep: ({ warn, step }) => warn(`Step ${step} is dry.`) });
    while (!sim.finished) sim.step();
    assert.equal(sim.messages.length, size);
  },
  breakpoints(size) {
    const { sim } = landscape(1, 10);
    sim.register(TOTAL);
    for (const i of range(size)) sim.breakWhen({ variable: 'x', above: 100 + i });
    sim.run();
    assert(sim.finished && sim.breakpoints.length === size);
  },
  overwrites(size) {
    const { sim, units } = landscape(10, size);
    sim.register({
      id: 'correct',
      unitClass: 'SU',
      produces: { x: '' },
      runStep({ units, step }, { x }) {
        for (const u of units) x.set(u, 0);
        if (step > 0) for (const u of units) x.overwrite(u, step >> 1, step);
      },
    });
    sim.run();
    assert.equal(units[0].value('x', size / 2 - 1), size - 1);
  },
};

/** The time of one workload. A first run at `warmUp`, which is not timed, keeps compilation out of the ratio. */
export function grow(name, size, warmUp) {
  console.warn = () => undefined;
  WORKLOADS[name](warmUp);
  globalThis.gc();
  const begun = performance.now();
  WORKLOADS[name](size);
  return { ms: performance.now() - begun };
}
