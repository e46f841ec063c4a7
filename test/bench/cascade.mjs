// The cascade: unit i flows into unit i/2, and each is a linear reservoir under periodic rain.

/** The outflow of unit 1 at the last step, as OpenFLUID 2.2.0 and the bare loop give it. */
export const ANSWERS = {
  '10000x1000': 20.0057772850948,
  '100000x100': 176.249080907646,
  '1000000x100': 1505.30355516448,
};

/** The same sums by hand over typed arrays, a new row for each variable and step, with no checks. */
export function bareCascade(size, steps) {
  const area = Float64Array.from({ length: size }, (_, at) => 1 + ((at + 1) % 7));
  const k = Float64Array.from({ length: size }, (_, at) => 0.1 + 0.05 * ((at + 1) % 5));
  const starts = Int32Array.from({ length: size + 1 }, (_, at) => Math.min(2 * at, size - 1));
  const upstream = Int32Array.from({ length: size - 1 }, (_, at) => at + 1);
  const history = [];
  const begun = performance.now();
  let before = new Float64Array(size);
  for (let step = 0; step < steps; step++) {
    const rain = new Float64Array(size);
    const q = new Float64Array(size);
    const storage = new Float64Array(size);
    for (let at = size - 1; at >= 0; at--) rain[at] = step % 24 < 6 ? 0.001 * (1 + ((at + 1) % 3)) : 0;
    for (let at = size - 1; at >= 0; at--) {
      let inflow = 0;
      for (let link = starts[at]; link < starts[at + 1]; link++) inflow += q[upstream[link]];
      const volume = before[at] + rain[at] * area[at] + inflow;
      q[at] = k[at] * volume;
      storage[at] = volume - q[at];
    }
    history.push({ rain, q, storage });
    before = storage;
  }
  return { ms: performance.now() - begun, answer: history.at(-1).q[0] };
}

/** The cascade as a user writes it. It names nothing outside itself, so its text also runs as a cell. */
export function cascade(simulation, size, steps) {
  const sim = simulation({ begin: '2000-01-01', steps, deltaT: 60 });
  for (let id = 1; id <= size; id++) {
    const unit = sim.addUnit('SU', id, { attributes: { area: 1 + (id % 7), k: 0.1 + 0.05 * (id % 5) } });
    if (id > 1) unit.connectTo(sim.unit('SU', Math.floor(id / 2)));
  }
  sim.register({
    id: 'rain',
    unitClass: 'SU',
    produces: { rain: 'm' },
    runStep({ units, step }, { rain }) {
      for (const u of units) rain.set(u, step % 24 < 6 ? 0.001 * (1 + (u.id % 3)) : 0);
    },
  });
  sim.register({
    id: 'reservoir',
    unitClass: 'SU',
    attributes: { area: 'm2', k: '' },
    requires: { rain: 'm' },
    produces: { q: 'm3', storage: { measure: 'm3', initial: 0 } },
    runStep({ units }, { rain, area, k, q, storage }) {
      for (const u of units) {
        const volume = storage.previous(u) + rain.get(u) * area.get(u) + q.sumFrom(u);
        const outflow = k.get(u) * volume;
        q.set(u, outflow);
        storage.set(u, volume - outflow);
      }
    },
  });
  sim.check();
  const begun = performance.now();
  sim.run();
  return { ms: performance.now() - begun, answer: sim.unit('SU', 1).value('q') };
}
