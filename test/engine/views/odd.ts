/**
 * A cell that makes `sim` with `odd` in every place that takes text, each followed by a letter of its own: Class,
 * Attribute and its Word, Variable, Measure, Function, Parameter and its Quote, Event and its Detail, Note, and the
 * fork's Scenario. With shapes, `graph` draws a map.
 */
export const oddModel = (odd: string) => `const odd = (letter: string) => ${JSON.stringify(odd)} + letter;
const base = simulation({ begin: '2024-06-01', steps: 4, deltaT: '1h' });
for (const id of [1, 2]) {
  const ring = [[id, 0], [id + 1, 0], [id + 1, 1], [id, 1], [id, 0]];
  base.addUnit(odd('C'), id, { attributes: { [odd('A')]: odd('W') }, geometry: { type: 'Polygon', coordinates: [ring] } });
}
base.unit(odd('C'), 1).connectTo(base.unit(odd('C'), 2)).addEvent('2024-06-01', { [odd('E')]: odd('D') });
base.register({
  id: odd('F'),
  unitClass: odd('C'),
  params: { k: 1, [odd('P')]: odd('Q') },
  attributes: { word: { name: odd('A'), type: 'string' } },
  produces: { v: { name: odd('V'), measure: odd('M') }, text: { type: 'string' } },
  runStep({ units, step, params, warn }, { word, v, text }) {
    if (step === 0) warn(odd('N'));
    if (Number(params.k) < 0) throw new Error(odd('X'));
    for (const u of units) {
      v.set(u, (Number(params.k) * (u.id + step) * word.get(u).length) / String(params[odd('P')]).length);
      text.set(u, word.get(u));
    }
  },
});
const sim = base.fork(odd('S'));
sim.run();
base.run();
const unit = sim.unit(odd('C'), 2);`;

/** Code that shows something of that model, and the letters of the texts that are in it. `T` is the title. */
export const ODD_VIEWS = {
  'display(sim)': 'CAVMFPQ',
  'display(unit)': 'CAWVMED',
  'display(sim.units())': 'CAWVM',
  'display(sim.messages)': 'FN',
  "display(unit.series(odd('V')))": 'CVM',
  "display(table(sim, [odd('V'), odd('A')]))": 'CAWVM',
  "display(sim.why(unit, odd('V')))": 'CAWVMFPQ',
  "plot(sim, odd('V'), { title: odd('T') })": 'CVMT',
  "plot([base, sim], 'text', { units: unit })": 'CWS',
  "graph(sim, { color: odd('V'), layout: true, title: odd('T') })": 'CVMT',
  "graph(sim, { color: odd('A'), title: odd('T') })": 'AWT',
  "explore(sim, { color: odd('V'), title: odd('T') })": 'VMT',
  'diagram(sim)': 'CAVMFS',
  "display(await sweep(sim, { vary: { [odd('F')]: { k: [1, -1], [odd('P')]: [odd('Q')] } }, workers: 1, collect: (member) => member.units()[0].value(odd('V')) }))":
    'PQX',
};
