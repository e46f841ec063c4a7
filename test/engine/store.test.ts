import { describe, expect, it } from 'vitest';
import { chain } from './support.js';

describe.each(['1.6', '2.x'])('with keep, under the %s rule', (timeRule) => {
  const counter = (keep, steps) => {
    const { sim, units } = chain(1, { timeRule, keep, steps: 400 });
    sim.register({
      id: 'count',
      unitClass: 'SU',
      produces: { x: { initial: 0 } },
      runStep: ({ step }, { x }) => x.set(units[0], step),
    });
    sim.step(steps);
    return { world: sim.world, values: () => units[0].series('x').values };
  };

  it.each([1, 3, 8, 20])('the store can show again what it showed up to %i steps before', (keep) => {
    for (let steps = keep + 1; steps <= 5 * keep + 20; steps++) {
      const { world, values } = counter(keep, steps);
      const earlier = Math.max(1, steps - keep + 1);
      world.store.truncate(world.clock.timeAfter(earlier), 2 * earlier + 1);
      world.store.reopen(world.droppedAfter(earlier));
      expect(values()).toEqual(counter(keep, earlier).values());
    }
  });

  it('the store holds a bounded number of rows, and refuses to show those that it has freed', () => {
    const { store } = counter(10, 400).world;
    const [{ history }] = store.columns;
    expect(history.length - history.firstRow).toBeLessThanOrEqual(30);
    expect(() => store.reopen(-1)).toThrow('no longer all in memory');
  });
});
