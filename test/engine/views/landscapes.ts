import { simulation, type Simulation } from '../../../engine/index.js';
import { rainfall, reservoir } from '../support.js';

export const empty = (steps = 144) => simulation({ begin: '2024-06-01', steps, deltaT: '10min' });

/** An hour of rain on each class, drained by linear reservoirs. */
export function withStorm(sim: Simulation, unitClass = 'SU') {
  sim.register({ ...rainfall, id: `storm ${unitClass}`, unitClass });
  sim.register({ ...reservoir, id: `reservoir ${unitClass}`, unitClass });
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
