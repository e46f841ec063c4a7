import { expect, it } from 'vitest';
import { GRAPH } from '../engine/views/shown.js';
import { describeWithData, shared } from '../support/needs.js';
import { describeInLab } from './lab.js';
import { canvasColors, hoverUnit, plotted } from './drawn.js';

const CELLS = [
  `const sim = await openDataset(${JSON.stringify(shared('openfluid', '2.2', 'MHYDAS_Roujan', 'IN'))}, { model: false });
sim`,
  // Water takes a step to cross a link, since two of the dataset's links run against its process order.
  `sim.register({
  id: 'routing',
  produces: {
    fieldFlow: { name: 'q', unitClass: 'SU', measure: 'm3/s', initial: 0 },
    reachFlow: { name: 'q', unitClass: 'RS', measure: 'm3/s', initial: 0 },
  },
  runStep({ step, deltaT }, { fieldFlow, reachFlow }) {
    const flow = (u: Unit) => (u.unitClass === 'SU' ? fieldFlow : reachFlow);
    for (const u of [...sim.units('SU'), ...sim.units('RS')]) {
      const rain = u.unitClass === 'SU' && step <= 30 ? (0.0002 * u.attribute('area')) / deltaT : 0;
      const inflow = u.from.reduce((total, source) => total + flow(source).previous(source), rain);
      flow(u).set(u, 0.4 * flow(u).previous(u) + 0.6 * inflow);
    }
  },
});
sim.step(20)`,
  'sim.step(25)',
  `graph(sim, { color: 'q', layout: true });`,
  `sim.step(180);
const outlet = sim.unit('RS', 372);
plot(outlet, 'q');`,
  // In a 2.x dataset step 0 holds the initial values, so it rains in steps 1 to 30.
  `const area = sim.units('SU').reduce((total, u) => total + u.attribute('area'), 0);
console.log(30 * 0.0002 * area, sim.deltaT);`,
  `plot(sim, 'q');`,
];

const MHYDAS = [
  `const sim = await openDataset(${JSON.stringify(shared('openfluid', '2.2', 'MHYDAS_Roujan'))});
sim.run()`,
  `const outlet = sim.unit('RS', 372);
plot(outlet, 'water.surf.Q.downstream-rs');`,
  `sim.why(outlet, 'water.surf.Q.downstream-rs', 257)`,
];

describeWithData('Roujan', () => {
  describeInLab('in JupyterLab', (open) => {
    it('is opened, routed over several cells, and drawn', { timeout: 180_000 }, async () => {
      const notebook = await open(CELLS);
      expect(await (await notebook.run(0)).innerText()).toMatch(/RS\s+372\s+743/);
      expect(await (await notebook.run(1)).innerText()).toMatch(/\b20 of \d+ steps done/);
      expect(await (await notebook.run(2)).innerText()).toMatch(/\b45 of \d+ steps done/);

      const graph = await notebook.run(3);
      expect(await graph.innerText()).toContain('629 units, 1,231 links');
      const saved = await notebook.save();
      const view = saved.cells[3].outputs[0].data[GRAPH];
      const colors = await canvasColors(graph);
      expect(view.ramp.colors.filter((color) => colors[color] > 0).length).toBeGreaterThan(20);
      await notebook.screenshot('roujan-graph', graph);
      expect(await hoverUnit(graph, view, 'RS#372')).toMatch(/^RS#372\nq \(m3\/s\): [\d.]+\n/);

      const chart = await notebook.run(4);
      expect(await chart.innerText()).toContain('q on RS#372');
      expect(await chart.locator('.scatterlayer .js-line').count()).toBe(1);
      await notebook.screenshot('roujan-outlet', chart);
      // All the rain has come out by then, so the area under the drawn curve is its volume.
      const [rain, deltaT] = (await (await notebook.run(5)).innerText()).trim().split(' ').map(Number);
      const [{ y }] = await plotted(chart);
      expect(y.reduce((total, q) => total + q * deltaT, 0) / rain).toBeCloseTo(1, 3);

      const summary = await notebook.run(6);
      expect(await summary.locator('.legendtext').allTextContents()).toContain('RS#372 (outlet)');
      await notebook.screenshot('roujan-summary', summary);
      await notebook.setTheme('Dark');
      await notebook.screenshot('roujan-graph-dark', await notebook.outputs(3));
    });

    it('runs its own model, and draws and explains the peak', { timeout: 180_000 }, async () => {
      const notebook = await open(MHYDAS, { height: 1300 });
      expect(await (await notebook.run(0)).innerText()).toMatch(/overflows[^]*301 such warnings/);
      const chart = await notebook.run(1);
      const [{ y }] = await plotted(chart);
      expect(Math.max(...y)).toBeCloseTo(0.5764, 3);
      await notebook.scrollTo(0);
      await notebook.screenshot('roujan-mhydas');

      const tree = await notebook.run(2);
      expect(await tree.innerText()).toMatch(/water\.surf\.transfer-rs\.hayami[^]*meancel/);
      await notebook.screenshot('roujan-why');
    });
  });
});
