import fc from 'fast-check';
import { simulation } from '../../engine/index.js';

/** The makings of a model that uses all that a rewind must restore. */
export const plans = fc.record({
  size: fc.constantFrom(1, 4, 20),
  steps: fc.integer({ min: 1, max: 90 }),
  timeRule: fc.constantFrom('1.6', '2.x'),
  keep: fc.constantFrom(undefined, undefined, 5, 40),
  randomSeed: fc.nat(),
  parts: fc.subarray(['memory', 'bulk', 'events', 'graph', 'vectors', 'rewrite', 'irregular', 'builder']),
  periods: fc.array(fc.constantFrom(undefined, undefined, 20, 45, 180), { minLength: 4, maxLength: 4 }),
});

/** `tick` is called inside the steps, so that a test can make them fail. With `home`, the functions are for that one. */
export function build(
  { size, steps, timeRule, keep, randomSeed, parts, periods },
  tick = () => undefined,
  home = undefined,
) {
  const sim = simulation({ begin: '2024-06-01', steps, deltaT: 60, timeRule, keep, randomSeed });
  const own = sim.addUnit('SU', 1);
  const first = home?.unit('SU', 1) ?? own;
  for (let id = 2; id <= size; id++) sim.addUnit('SU', id).connectTo(sim.unit('SU', id >> 1));
  const pick = ({ units, random }) => units[Math.floor(random() * units.length)];
  const functions = {
    builder: {
      prepareData: ({ landscape }) => landscape.addUnit('SU', 500).connectTo(first),
      runStep() {},
      finalizeRun: ({ warn }) => warn('done'),
    },
    graph: {
      runStep(context) {
        const { landscape, random, warn } = context;
        const [unit, other, draw, id] = [pick(context), pick(context), random(), 100 + Math.floor(random() * 4)];
        if (draw < 0.2 && !landscape.hasUnit('SU', id))
          landscape.addUnit('SU', id, { attributes: { draw } }).connectTo(first);
        else if (draw < 0.3 && unit !== first) landscape.deleteUnit(unit);
        else if (draw < 0.5 && unit.id > other.id) unit.connectTo(other);
        else if (draw < 0.7 && unit.to.length > 0) warn(`cut ${unit.disconnect(unit.to[0])}`, { unit });
      },
    },
    rain: {
      produces: { rain: 'mm' },
      runStep({ units, random, step }, { rain }) {
        for (const u of units) rain.set(u, step % 7 < 3 ? random() : 0);
      },
    },
    events: {
      period: periods[0],
      produces: { seen: { type: 'integer' } },
      runStep(context, { seen }) {
        pick(context).addEvent(new Date(+context.date + 1000 * Math.floor(context.random() * 300)), {
          at: context.time,
        });
        for (const u of context.units) seen.set(u, context.events(u).length);
      },
    },
    memory: {
      period: periods[1],
      state: () => ({ sums: new Map(), trail: [] }),
      produces: { sum: { initial: 0 } },
      runStep({ units, state, random }, { sum }) {
        state.trail = [...state.trail.slice(-3), { draw: random() }];
        for (const u of units) {
          state.sums.set(u, (state.sums.get(u) ?? 0) + state.trail[0].draw * (u === first ? 2 : 1));
          tick();
          sum.set(u, state.sums.get(u));
        }
      },
    },
    bulk: {
      state: () => ({ ring: new Float64Array(5000) }),
      requires: { rain: 'm' },
      produces: { lagged: '' },
      runStep({ units, state, step }, { rain, lagged }) {
        for (const u of units) lagged.set(u, (state.ring[(u.id + step) % 9] += rain.get(u)));
      },
    },
    routing: {
      requires: { rain: 'm' },
      produces: { q: 'm', store: { measure: 'm', initial: 1 } },
      runStep({ units, step }, { rain, q, store }) {
        for (const u of units) {
          const volume =
            store.previous(u) + rain.get(u) + q.sumFrom(u) + (rain.has(u, step - 4) ? rain.at(u, step - 4) : 0);
          q.set(u, 0.3 * volume);
          tick();
          store.set(u, 0.7 * volume);
        }
      },
    },
    rewrite: {
      updates: { rain: 'mm' },
      runStep(context, { rain }) {
        const [unit, step] = [
          pick(context),
          context.step - (timeRule === '1.6' ? Math.floor(context.random() * 4) : 0),
        ];
        if (rain.has(unit, step)) rain.overwrite(unit, step, rain.at(unit, step) + 1);
      },
    },
    vectors: {
      period: periods[2],
      produces: { profile: { type: 'vector', initial: [] } },
      runStep({ units, random }, { profile }) {
        for (const u of units) profile.set(u, random() < 0.2 ? [] : [...profile.previous(u), random()]);
      },
    },
    irregular: {
      produces: { gap: '' },
      runStep({ units, random, nextRun, time, previousTime }, { gap }) {
        for (const u of units) gap.set(u, time - previousTime);
        if (time > 200) nextRun(1 + 200 * random());
      },
    },
  };
  for (const [id, fn] of Object.entries(functions)) {
    if (parts.includes(id) || id === 'rain' || id === 'routing') sim.register({ id, unitClass: 'SU', ...fn });
  }
  return sim;
}

/** A test makes steps fail by counting down `fuse`. That does lie outside the state, and may rightly be warned of. */
export const messagesOf = (sim) =>
  sim.messages.filter(({ code, text }) => code !== 'outside-state' || !text.includes(' changes fuse,'));

/** All that a user can see of a simulation. */
export function look(sim) {
  const units = sim.units().map((u) => [String(u), u.attributes, u.events().map(({ date, info }) => [date, info])]);
  const states = sim.stepsDone > 0 ? sim.functions.map(({ id }) => sim.stateOf(id)) : [];
  const text = (_, value) =>
    value instanceof Map ? [...value] : value instanceof Float64Array ? [...value.slice(0, 9)] : value;
  return JSON.stringify(
    [
      sim.stepsDone,
      sim.fingerprint(),
      sim.toDot(),
      units,
      messagesOf(sim).filter(({ stage }) => stage !== 'finalizeRun'),
      states,
    ],
    text,
  );
}
