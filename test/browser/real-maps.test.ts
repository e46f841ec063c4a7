import { expect, it } from 'vitest';
import { describeWithData, describeWithFolder, shared } from '../support/needs.js';
import { canvasColors } from './drawn.js';
import { describeInLab } from './lab.js';

const dataset = (name: string, ...more: string[]) => JSON.stringify(shared('openfluid', '2.2', name, 'IN', ...more));
const terrain = (file: string, options: string) => `{
  const land = simulation({ begin: '2024-06-01', steps: 1, deltaT: '1h' });
  await addTerrain(land, ${JSON.stringify(shared('gis', file))});
  graph(land, ${options});
}`;

const CELLS = {
  'roujan-explore': `const sim = await openDataset(${dataset('MHYDAS_Roujan')});
sim.run();
const observed = await readSeries(${dataset('MHYDAS_Roujan', 'measured', 'downstream_372_1997_06_05.csv')});
explore(sim, { observed, rain: 'water.atm-surf.H.rain', title: 'Roujan, the flood of 5 June 1997' });`,
  roujan: `graph(sim, { links: true });`,
  firespread: `graph(await openDataset(${dataset('Firespread')}, { model: false }), { color: 'stockini' });`,
  manhattan: `graph(await openDataset(${dataset('Manhattan')}, { model: false }), { color: 'capacity' });`,
  hugo: terrain('hugo_site.asc', `{ color: 'elevation' }`),
  bijou: terrain('west_bijou_gully.asc', `{ color: 'drainageArea', links: true }`),
};

describeWithData('real landscapes', () => describeWithFolder('gis', 'and terrains', drawThem));

function drawThem() {
  describeInLab('in JupyterLab', (open) => {
    it('are drawn as maps, and Roujan plays beside its measured flow', { timeout: 180_000 }, async () => {
      const notebook = await open(Object.values(CELLS));
      const names = Object.keys(CELLS);
      for (const [i, name] of names.entries()) {
        const output = (await notebook.run(i)).locator('.thalweg-output');
        expect(await output.getAttribute('data-state')).toBe('drawn');
        if (i === 0) await output.locator('[data-origin=live]').waitFor();
        else if (i > 1) expect(Object.keys(await canvasColors(output)).length).toBeGreaterThan(3);
        await notebook.screenshot(`map-${name}`, output);
      }
      const explorer = await notebook.outputs(0);
      expect(await explorer.locator('.thalweg-readout').innerText()).toMatch(/RS#372\s+[\d.]+ m3\/s/);
      expect((await explorer.locator('.thalweg-observed').getAttribute('d'))!.split('M').length).toBeGreaterThan(30);
      const { cells } = await notebook.save();
      for (const { outputs } of cells) expect(JSON.stringify(outputs, null, 1).length).toBeLessThan(2_000_000);

      await notebook.setTheme('Dark');
      for (const [i, name] of names.entries()) {
        await notebook.screenshot(`map-${name}-dark`, (await notebook.outputs(i)).locator('.thalweg-output'));
      }
    });
  });
}
