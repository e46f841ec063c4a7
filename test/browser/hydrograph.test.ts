import { writeFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { plot } from '../../engine/views/index.js';
import { ran, twoFields } from '../engine/views/landscapes.js';
import { bundles, readSvg } from '../engine/views/shown.js';
import { download, hoverChart } from './drawn.js';
import { describeInLab } from './lab.js';
import { savedOutputs, screenshotPath } from './notebook.js';

describeInLab('a hydrograph in JupyterLab', (open) => {
  it('shows forks, observations and hung rain, and saves as SVG and PNG', { timeout: 180_000 }, async () => {
    const sim = ran(twoFields(), 3);
    const fork = sim.fork('wider');
    fork.unit('SU', 1).setAttribute('area', 60_000);
    const { times, values } = ran(sim).unit('SU', 2).series('q');
    const everyThird = (list) => list.filter((_, i) => i % 3 === 0 && i < 40);
    const observed = { times: everyThird(times), values: everyThird(values).map((q) => 1100 * q), measure: 'L/s' };
    const [chart] = bundles(() => plot([sim, ran(fork)], 'q', { units: sim.unit('SU', 2), observed, rain: 'rain' }));
    const notebook = await open(savedOutputs([chart]), { kernel: false });
    const output = await notebook.outputs(0);
    expect(await hoverChart(output, 3 / 143)).toMatch(
      /00:30:00\nsimulation : .*\nwider : .*\nobserved : .*\nrain \(right\) : 2/,
    );
    await notebook.screenshot('hydrograph');
    await output.locator('.legendtoggle').first().click();
    await expect.poll(() => output.locator('.scatterlayer .trace').count(), { timeout: 20_000 }).toBe(3);
    const svg = await download(output.getByLabel('Save as SVG'));
    expect(svg.name).toBe('q-on-SU-2.svg');
    expect(readSvg(String(svg.bytes)).texts).toEqual(expect.arrayContaining(['q on SU#2', 'wider', 'q (m3/s)']));
    expect(String(svg.bytes).match(/class="trace scatter/g)).toHaveLength(3);
    const { bytes } = await download(output.getByLabel('Save as PNG'));
    expect([bytes.toString('latin1', 1, 4), bytes.readUInt32BE(16) > 1600]).toEqual(['PNG', true]);
    writeFileSync(screenshotPath('hydrograph-saved'), bytes);
  });
});
