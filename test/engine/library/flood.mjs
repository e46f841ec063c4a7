// An invented flood on five units. Thalweg 0.1 saved it at each of the `STOPS` into fixtures/mhydas-0.1.zip.
// Do not change it: those files cannot be made again.

const SOIL = { Hc: 0.1, betaMS: 1.3, thetaini: 0.3, thetares: 0.02, thetasat: 0.36 };
const FIELD = { ...SOIL, area: 5000, Ks: 2e-6, slope: 0.04, nmanning: 0.05, flowdist: 12 };
const REACH = { length: 80, width: 0.8, height: 0.6, slope: 0.01, nmanning: 0.1 };
const [FIELDS, REACHES] = ['water.surf.transfer-su.hayami', 'water.surf.transfer-rs.hayami'];

/** Deletes a field, and later adds it again. */
export const farmer = {
  id: 'farmer',
  runStep({ step, landscape }) {
    if (step === 20) landscape.deleteUnit(landscape.unit('SU', 3));
    if (step === 26) landscape.addUnit('SU', 3, { attributes: FIELD }).connectTo(landscape.unit('RS', 2));
  },
};

export function flood(thalweg, timeRule) {
  const sim = thalweg.simulation({ begin: '2024-06-01', steps: 60, deltaT: 60, timeRule });
  const outlet = sim.addUnit('RS', 2, { attributes: { ...REACH, length: 200, nmanning: 0.06 } });
  sim
    .addUnit('SU', 1, { attributes: { ...FIELD, slope: 0.1, Ks: 2e-5 } })
    .connectTo(sim.addUnit('SU', 2, { attributes: { ...FIELD, area: 9000, nmanning: 0.08 } }))
    .connectTo(sim.addUnit('RS', 1, { attributes: REACH }))
    .connectTo(outlet);
  sim.addUnit('SU', 3, { attributes: FIELD }).connectTo(outlet);
  const times = [-5, 4, 15, 35, 90].map((minutes) => new Date(Date.parse('2024-06-01') + minutes * 60_000));
  const rain = thalweg.gaugeRain({ times, values: [0, 1, 9, 40, 0] });
  for (const fn of [rain, thalweg.morelSeytoux, thalweg.hayamiField, thalweg.hayamiReach, farmer]) sim.register(fn);
  for (const id of [FIELDS, REACHES]) sim.setParams(id, { maxsteps: 18 });
  return sim;
}

function changeKernels(sim) {
  sim.step(14);
  sim.setParams(FIELDS, { meancel: 0.2, maxsteps: 5 });
  sim.setParams(REACHES, { meancel: 0.2, maxsteps: 30 });
}

/** How to reach each state that was saved. Version 0.1 routed in batches of four steps, so it has each place in one. */
export const STOPS = {
  'before-the-runoff': (sim) => sim.step(1),
  ...Object.fromEntries([12, 13, 14, 15].map((steps) => [`step-${steps}`, (sim) => sim.step(steps)])),
  'new-parameters': changeKernels,
  'new-kernels': (sim) => (changeKernels(sim), sim.step(2)),
  'registered-again': (sim, thalweg) => {
    sim.step(15);
    for (const fn of [thalweg.morelSeytoux, thalweg.hayamiField, thalweg.hayamiReach]) sim.register(fn);
  },
  'field-deleted': (sim) => sim.step(23),
};
