import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { emptySlots, writeSlot } from '../../engine/variables/slots.js';
import { History } from '../../engine/variables/history.js';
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

it.each([undefined, 2])('a unit that is added again has none of its old values, with keep: %s', (keep) => {
  const { sim, units } = chain(2, { keep, steps: 200 });
  sim.register({
    id: 'count',
    unitClass: 'SU',
    produces: { x: { initial: 0 } },
    runStep({ units, step, landscape }, { x }) {
      for (const u of units) x.set(u, x.previous(u) + 1);
      if (step === 10) landscape.deleteUnit(landscape.unit('SU', 2));
      if (step === 100) landscape.addUnit('SU', 2);
    },
  });
  sim.step(101);
  sim.rewind();
  sim.step(4);
  expect(units.map((u) => u.value('x'))).toEqual([104, 3]);
});

it('a history finds the newest value of each unit, whatever has been done to it and to its forks', () => {
  const action = fc.record({
    kind: fc.constantFrom('append', 'append', 'append', 'truncate', 'fork', 'overwrite', 'widen'),
    which: fc.nat(),
    unit: fc.nat(),
    amount: fc.nat(150),
    value: fc.constantFrom(undefined, 5, 'text'),
  });
  const check = (width, actions) => {
    const runs = [{ history: new History(100, 300), rows: [] }];
    for (const { kind, which, unit, amount, value } of actions) {
      const { history, rows } = runs[which % runs.length];
      const index = unit % width;
      if (kind === 'widen') width++;
      if (kind === 'fork') runs.push({ history: history.fork(), rows: rows.map((row) => [...row]) });
      if (kind === 'truncate') history.truncate((rows.length = Math.max(0, rows.length - amount)) - 1);
      if (kind === 'overwrite' && index < rows[amount]?.length)
        history.overwrite(amount, index, (rows[amount][index] = value));
      for (let i = 0; kind === 'append' && i < amount; i++) {
        const row = Array.from({ length: width }, (_, at) =>
          at === index || unit % 5 === 0 ? (value ?? i) : undefined,
        );
        const slots = emptySlots(width);
        row.forEach((each, at) => writeSlot(slots, at, each));
        history.append(rows.push(row) - 1, slots);
      }
    }
    for (const { history, rows } of runs) {
      for (let index = 0; index < width; index++) {
        let newest;
        const expected = rows.map(
          (row, time) => (newest = row[index] === undefined ? newest : { time, value: row[index] }),
        );
        const found = rows.map((_, time) => history.latestOf(index, time + 1));
        expect(JSON.stringify(found)).toBe(JSON.stringify(expected));
      }
    }
  };
  fc.assert(fc.property(fc.constantFrom(2, 3, 18), fc.array(action, { minLength: 10, maxLength: 30 }), check), {
    seed: 1,
  });
});
