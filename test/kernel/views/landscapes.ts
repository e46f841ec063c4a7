import { simulation, type Simulation } from '../../../engine/index.js';

export const empty = (steps = 144) => simulation({ begin: '2024-06-01', steps, deltaT: '10min' });

/** An hour of rain on each class, drained by linear reservoirs. */
export function withStorm(sim: Simulation, unitClass = 'SU') {
  sim.register({
    id: `storm ${unitClass}`,
    unitClass,
    produces: { rain: 'mm' },
    runStep({ units, step }, { rain }) {
      for (const u of units) rain.set(u, step < 6 ? 2 : 0);
    },
  });
  sim.register({
    id: `reservoir ${unitClass}`,
    unitClass,
    params: { k: 0.2 },
    attributes: { area: 'm2' },
    requires: { rain: 'm' },
    produces: { q: 'm3/s', storage: { measure: 'm3', initial: 0 } },
    runStep({ units, params, deltaT }, { rain, area, q, storage }) {
      for (const u of units) {
        const volume = storage.previous(u) + rain.get(u) * area.get(u) + q.sumFrom(u) * deltaT;
        q.set(u, (params.k * volume) / deltaT);
        storage.set(u, (1 - params.k) * volume);
      }
    },
  });
  return sim;
}

export function twoFields() {
  const sim = empty();
  const slope = sim.addUnit('SU', 1, { attributes: { area: 20_000, crop: 'vine' } });
  slope.connectTo(sim.addUnit('SU', 2, { attributes: { area: 30_000, crop: 'wheat' } }));
  return withStorm(sim);
}

/** Units 1 to `size`, each flowing to the unit that `receiver` names; SU#1 is the outlet. */
export function tree(size: number, receiver = (id: number) => Math.floor(id / 2), steps = 144) {
  const sim = empty(steps);
  for (let id = 1; id <= size; id++) {
    const unit = sim.addUnit('SU', id, { attributes: { area: 10_000 + ((id * 7919) % 20_000) } });
    if (id > 1) unit.connectTo(sim.unit('SU', receiver(id)));
  }
  return withStorm(sim);
}

/** Runs one function that writes `value(unit id, step)` to `x` on units 1 to `size`. */
export function scripted(size: number, steps: number, declaration, value: (id: number, step: number) => unknown) {
  const sim = empty(steps);
  for (let id = 1; id <= size; id++) sim.addUnit('SU', id);
  sim.register({
    id: 'script',
    unitClass: 'SU',
    produces: { x: declaration },
    runStep({ units, step }, { x }) {
      for (const u of units) if (value(u.id, step) !== undefined) x.set(u, value(u.id, step));
    },
  });
  sim.run();
  return sim;
}

export const ran = (sim: Simulation, steps?: number) => (steps ? sim.step(steps) : sim.run(), sim);
