import assert from 'node:assert';
import { simulation } from '../../dist/engine/index.js';
import { ANSWERS, bareCascade, cascade } from './cascade.mjs';

/** Refuses a wrong outflow: that of the reference where there is one, else that of the bare loop. */
export function verified(result, size, steps) {
  const expected = ANSWERS[`${size}x${steps}`] ?? bareCascade(size, steps).answer;
  assert(Math.abs(result.answer / expected - 1) < 1e-12, `The cascade gave ${result.answer}, not ${expected}.`);
  return result;
}

function memoryInUse() {
  // Arrays are freed on another thread, which the second collection waits for.
  globalThis.gc();
  globalThis.gc();
  return process.memoryUsage.rss();
}

export const bare = (size, steps) => verified(bareCascade(size, steps), size, steps);
export const inModule = (size, steps) => verified(cascade(simulation, size, steps), size, steps);

/** Other models first, so that V8 has seen the handles used in every way. */
export function afterOthers(size, steps) {
  const types = ['double', 'integer', 'vector', 'boolean', 'double'];
  for (let model = 0; model < 10; model++) {
    const type = types[model % 5];
    const sim = simulation({
      steps: 60,
      deltaT: 60,
      timeRule: model % 2 ? '2.x' : '1.6',
      keep: model % 3 ? undefined : 4,
    });
    sim.buildUnitsMatrix(`C${model}`, 20, 20).forEach((unit) => unit.setAttribute('a', model % 2 ? 0.5 : '2'));
    const make = { double: (n) => n / 3, integer: (n) => n, vector: (n) => [n], boolean: (n) => n > 3 }[type];
    const common = { unitClass: `C${model}`, attributes: { a: '' } };
    sim.register({
      ...common,
      id: 'first',
      produces: { x: { type }, y: { measure: 'mm', initial: (unit) => unit.id } },
      runStep({ units, step }, { x, y, a }) {
        for (const u of units) {
          x.set(u, make(step));
          y.set(u, y.previous(u) + a.get(u));
        }
      },
    });
    sim.register({
      ...common,
      id: 'second',
      updates: { y: model % 2 ? 'm' : 'mm' },
      runStep({ units }, { y }) {
        for (const u of units) y.set(u, (y.get(u) + y.sumFrom(u)) / 5);
      },
    });
    sim.run();
  }
  return inModule(size, steps);
}

/** The time to build and check the cascade, which is its whole time less the run's. */
export function building(size) {
  const begun = performance.now();
  const { ms } = cascade(simulation, size, 1);
  return { ms: performance.now() - begun - ms };
}

/** What a run adds to the process: in all, and for each scalar. No row of this model repeats, so all are stored. */
export function memory(size, steps, keep) {
  const sim = simulation({ steps, deltaT: 60, keep: keep ?? undefined });
  for (let id = 1; id <= size; id++) sim.addUnit('SU', id);
  sim.register({
    id: 'ramps',
    unitClass: 'SU',
    produces: { a: '', b: '', c: '' },
    runStep({ units, step }, { a, b, c }) {
      for (const u of units) {
        a.set(u, step + u.id);
        b.set(u, step - u.id);
        c.set(u, step * u.id);
      }
    },
  });
  sim.check();
  const before = memoryInUse();
  sim.run();
  const after = memoryInUse();
  assert.equal(sim.unit('SU', size).value('c'), (steps - 1) * size);
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return {
    held: (heapUsed + arrayBuffers) / 1e6,
    total: after / 1e6,
    added: (after - before) / 1e6,
    perScalar: (after - before) / (3 * size * steps),
  };
}
