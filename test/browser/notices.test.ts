import type { Locator } from 'playwright-core';
import { expect, it } from 'vitest';
import { readSvg } from '../engine/views/shown.js';
import { download } from './drawn.js';
import { describeInLab } from './lab.js';

const MODEL = `const sim = simulation({ begin: '2024-06-01', steps: 60, deltaT: '10min' });
const [slope, foot] = [sim.addUnit('SU', 1), sim.addUnit('SU', 2)];
slope.connectTo(foot);
sim.register({
  id: 'reservoir',
  unitClass: 'SU',
  params: { k: 0.1 },
  produces: { rain: 'mm', q: 'm3/s', storage: { measure: 'm3', initial: 0 } },
  runStep({ units, params, step }, { rain, q, storage }) {
    for (const u of units) {
      rain.set(u, step < 6 ? 2 : 0);
      const volume = storage.previous(u) + rain.get(u) + q.sumFrom(u);
      q.set(u, params.k * volume);
      storage.set(u, (1 - params.k) * volume);
    }
  },
});
sim.step(20);`;
const CHANGE = `sim.setParams('reservoir', { k: 0.4 });`;

const texts = (output: Locator, selector: string) =>
  expect.poll(() => output.locator(selector).allTextContents(), { timeout: 30_000 });
const [OUTDATED, CHANGED] = [/^Out of date: .* after step/, /^Changed in mid-run: .* at step 20/].map((pattern) =>
  expect.stringMatching(pattern),
);

describeInLab('a changed model', (open) => {
  it('is named by each output, and marked on a chart and on the picture that is saved of it', async () => {
    const cells = [
      `plot(foot, ['q', 'storage'], { rain: 'rain' })`,
      `graph(sim, { color: 'q' })`,
      `sim.why(foot, 'q')`,
      'sim',
      `nse(foot.series('q'), slope.series<number>('q'))`,
    ];
    const change = `${CHANGE} sim.step(3); sim.setParams('reservoir', { k: 0.2 }); sim.run(); ${CHANGE}`;
    const notebook = await open([MODEL, change, ...cells], { height: 2600 });
    await notebook.run(0);
    await notebook.run(1);
    for (const i of cells.keys())
      await texts(await notebook.run(2 + i), '.thalweg-notice').toEqual([OUTDATED, CHANGED]);
    const chart = await notebook.outputs(2);
    await texts(chart, '.annotation-text').toEqual([
      'changed at step 20',
      'changed at step 23',
      'changed after step 59',
    ]);
    expect(await chart.locator('.shapelayer path').count()).toBe(3);
    await notebook.screenshot('notices-light');
    const { texts: saved } = readSvg(String((await download(chart.getByLabel('Save as SVG'))).bytes));
    expect(saved).toEqual(expect.arrayContaining([OUTDATED, CHANGED, 'changed at step 20']));
    await notebook.setTheme('Dark');
    await notebook.outputs(2);
    await notebook.screenshot('notices-dark');
    await notebook.setTheme('Light');
  });

  it('is followed by a live explorer, with or without a step, and kept in its stored copy', async () => {
    const notebook = await open([
      MODEL,
      `explore(sim, { rain: 'rain' })`,
      CHANGE,
      'sim.run();',
      'sim.reset(); sim.run();',
    ]);
    await notebook.run(0);
    const explorer = await notebook.run(1);
    await explorer.locator('[data-origin=live]').waitFor();
    await texts(explorer, '.thalweg-notice').toEqual([]);
    await notebook.run(2);
    await texts(explorer, '.thalweg-notice').toEqual([OUTDATED]);
    await texts(explorer, '.thalweg-hydrograph text').toContain('changed after step 19');
    await notebook.run(3);
    await texts(explorer, '.thalweg-notice').toEqual([CHANGED]);
    await texts(explorer, '.thalweg-hydrograph text').toContain('changed at step 20');
    await notebook.screenshot('notices-explorer', await notebook.outputs(1));
    const stored = async () => JSON.stringify((await notebook.save()).cells[1].outputs);
    await expect.poll(stored, { timeout: 30_000 }).toContain('changed at step 20');

    const copy = await (await open(await notebook.save(), { kernel: false })).outputs(1);
    await texts(copy, '.thalweg-notice').toEqual([CHANGED]);
    await texts(copy, '.thalweg-hydrograph text').toContain('changed at step 20');

    await notebook.run(4);
    await texts(explorer, '.thalweg-notice').toEqual([]);
    await expect.poll(() => explorer.locator('.thalweg-change').count(), { timeout: 30_000 }).toBe(0);
  });
});
