import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { JupyterFrontEnd } from '@jupyterlab/application';
import type { NotebookPanel } from '@jupyterlab/notebook';
import type { Locator } from 'playwright-core';
import { expect, it } from 'vitest';
import { HOSTILE, readSvg, SCRIPT } from '../engine/views/shown.js';
import { ROOT } from '../support/needs.js';
import { canvasColors, download } from './drawn.js';
import { describeInLab } from './lab.js';
import type { Notebook } from './notebook.js';

declare const jupyterapp: JupyterFrontEnd;

const SLOW = { timeout: 30_000 };

/** Four square fields in a row, of which 1 drains to 2 and 3 to 4. A field's q is its id times the step. */
const FIELDS = `const sim = simulation({ begin: '2024-06-01', steps: 600, deltaT: '10min' });
for (const id of [1, 2, 3, 4]) {
  const [west, east] = [100 * id, 100 * id + 100];
  const ring = [[west, 0], [east, 0], [east, 200], [west, 200], [west, 0]];
  const crop = id === 1 ? ${JSON.stringify(SCRIPT)} : 'vine';
  sim.addUnit('SU', id, { geometry: { type: 'Polygon', coordinates: [ring] }, attributes: { crop } });
}
for (const id of [1, 3]) sim.unit('SU', id).connectTo(sim.unit('SU', id + 1));
sim.register({
  id: 'ramp',
  unitClass: 'SU',
  produces: { q: 'm3/s' },
  runStep({ units, step }, { q }) {
    for (const u of units) q.set(u, u.id * step);
  },
});
explore(sim, { title: ${JSON.stringify(HOSTILE)} });`;

const text = (output: Locator, part: string) =>
  expect.poll(async () => (await output.locator(`.thalweg-${part}`).innerText()).replace(/\s+/g, ' '), SLOW);

async function clickField(output: Locator, id: number, shift = false) {
  const canvas = output.locator('canvas');
  const { width, height } = (await canvas.boundingBox())!;
  await canvas.click({ position: { x: (width * (id - 0.5)) / 4, y: height / 2 }, modifiers: shift ? ['Shift'] : [] });
}

/** Which of the four fields are painted in full strength. */
const lit = (output: Locator) =>
  output.locator('canvas').evaluate((node: HTMLCanvasElement) => {
    const alpha = (id: number) =>
      node.getContext('2d')!.getImageData((node.width * (id - 0.5)) / 4, node.height * 0.35, 1, 1).data[3];
    return [1, 2, 3, 4].filter((id) => alpha(id) === 255);
  });

const hasScaleBar = (output: Locator) =>
  output
    .locator('canvas')
    .evaluate(
      (node: HTMLCanvasElement) => node.getContext('2d')!.getImageData(18, node.height - 13, 1, 1).data[3] > 200,
    );

const openComms = ({ page }: Notebook) =>
  page.evaluate(async () => {
    const { kernel } = (jupyterapp.shell.currentWidget as NotebookPanel).sessionContext.session!;
    const { content } = await kernel!.requestCommInfo({ target_name: 'thalweg.output' });
    return Object.keys(content['comms']).length;
  });

describeInLab('explore', (open) => {
  it(
    'follows cells and the panel, answers the reader, and outlives the page and the kernel',
    { timeout: 180_000 },
    async () => {
      const notebook = await open([FIELDS, 'sim.step(11);', 'sim.rewind(3);'], { name: 'fields.ipynb' });
      const { page } = notebook;
      const output = await notebook.run(0);
      await output.locator('[data-origin=live]').waitFor();
      await text(output, 'blank').toContain('no values yet');
      await notebook.run(1);
      await text(output, 'clock').toBe('2024-06-01 01:40step 10');
      await text(output, 'readout').toBe('SU#2 20 m3/s');
      await notebook.run(2);
      await text(output, 'readout').toBe('SU#2 14 m3/s');
      await notebook.command('thalweg:step');
      await text(output, 'readout').toBe('SU#2 16 m3/s');
      await notebook.command('thalweg:back');
      await text(output, 'readout').toBe('SU#2 14 m3/s');
      await notebook.command('thalweg:reset');
      await text(output, 'blank').toContain('no values yet');
      await notebook.command('thalweg:play');
      await text(output, 'step').toMatch(/step [2-9]/);
      await notebook.command('thalweg:run');
      await text(output, 'readout').toBe('SU#2 1198 m3/s');
      await notebook.command('application:toggle-right-area');

      await notebook.outputs(0);
      expect(await lit(output)).toEqual([1, 2, 3, 4]);
      await clickField(output, 4);
      await expect.poll(() => lit(output), SLOW).toEqual([3, 4]);
      await clickField(output, 1, true);
      await text(output, 'readout').toBe('SU#4 2396 m3/s × SU#1 599 m3/s ×');
      await expect.poll(() => lit(output), SLOW).toEqual([1, 3, 4]);
      expect(await output.locator('.thalweg-trace').count()).toBe(2);

      for (const key of ['Home', 'ArrowRight', 'ArrowRight'])
        await output.getByLabel('Time', { exact: true }).press(key);
      await text(output, 'readout').toBe('SU#4 8 m3/s × SU#1 2 m3/s ×');
      await output.getByTitle('Why this value?').first().press('Enter');
      await text(output, 'answer').toMatch(/Why q of SU#4 is 8 m3\/s.*step 2.*written by ramp/);
      await notebook.screenshot('explore-why', output);

      // The first arrow finds the unit nearest the middle, and the others go as far as they can.
      await page.mouse.move(0, 0);
      for (const key of ['ArrowLeft', 'ArrowLeft', 'ArrowLeft', 'ArrowRight', 'Enter'])
        await output.locator('canvas').press(key);
      await text(output, 'readout').toBe('SU#2 4 m3/s');
      await text(output, 'tooltip').toBe('SU#2 q (m3/s): 4');
      await output.locator('canvas').press('Escape');
      await expect.poll(() => lit(output), SLOW).toEqual([1, 2, 3, 4]);
      const early = await canvasColors(output);
      expect(await hasScaleBar(output)).toBe(true);
      await output.locator('canvas').press(' ');
      await text(output, 'step').toMatch(/step ([3-9]\d|\d{3})/);
      await output.getByLabel('Pause').click();
      expect(await canvasColors(output)).not.toEqual(early);

      const { tags, texts } = readSvg(String((await download(output.getByLabel('Save as SVG'))).bytes));
      expect([...tags].sort()).toEqual(['circle', 'g', 'path', 'rect', 'svg', 'text', 'tspan']);
      expect(texts).toEqual(expect.arrayContaining([HOSTILE, 'SU#2', 'q (m3/s)']));
      const { bytes: png } = await download(output.getByLabel('Save as PNG'));
      expect([png.toString('latin1', 1, 4), png.readUInt32BE(16) > 1600]).toEqual(['PNG', true]);

      await output.getByLabel('Variable').selectOption('crop');
      await text(output, 'levels').toMatch(/^<\/text><script>.* vine$/);
      expect(await page.evaluate(() => 'harmed' in window)).toBe(false);

      // The notebook's copy was made before any step, and has been renewed since.
      const kept = async () => (await notebook.save()).cells[0].outputs[0].data['text/plain'];
      await expect.poll(async () => String(await kept()), SLOW).toContain('step 599');
      await page.reload();
      await page.locator('[data-origin=live]').waitFor();
      await text(output, 'readout').toBe('SU#2 1198 m3/s');
      await page.evaluate(() => (jupyterapp.shell.currentWidget as NotebookPanel).sessionContext.restartKernel());
      await output.locator('[data-origin=stored]').waitFor();
      await text(output, 'note').toMatch(/notebook's copy, thinned to 2\d\d of 600 dates/);
      await output.getByLabel('Time', { exact: true }).press('Home');
      await text(output, 'readout').toBe('SU#2 0 m3/s');
      await output.getByLabel('Play', { exact: true }).click();
      await text(output, 'step').toMatch(/step [1-9]\d/);
    },
  );

  it('draws fifty views, and frees those that are cleared', { timeout: 180_000 }, async () => {
    const views = `sim.step(20);\nfor (let i = 0; i < 25; i++) {\n  graph(sim, { color: 'q' });\n  explore(sim, { layout: i % 2 === 0 });\n}`;
    const notebook = await open([FIELDS.replace(/explore.*$/, views)]);
    await notebook.scrollTo(0);
    await notebook.command('notebook:run-cell');
    const { page } = notebook;
    await expect.poll(() => page.locator('.thalweg-output[data-state=drawn]').count(), SLOW).toBe(50);
    await expect.poll(() => page.locator('[data-origin=live]').count(), SLOW).toBe(25);
    await notebook.screenshot('explore-layout', page.locator('.thalweg-output').nth(1));
    expect(await openComms(notebook)).toBe(25);
    const canvases = await page.evaluateHandle(() => [...document.querySelectorAll('.thalweg-canvas')]);
    await notebook.command('notebook:clear-all-cell-outputs');
    await expect.poll(() => openComms(notebook), SLOW).toBe(0);
    expect(await canvases.evaluate((all) => all.map((canvas) => canvas['width']))).toEqual(Array(50).fill(0));
  });

  it('shows a storm on a generated catchment', { timeout: 120_000 }, async () => {
    const code = readFileSync(join(ROOT, 'test', 'browser', 'catchment.txt'), 'utf8');
    const notebook = await open([code], { width: 1200, scale: 1.5 });
    const output = (await notebook.run(0)).locator('.thalweg-output');
    await output.locator('[data-origin=live]').waitFor();
    expect(await output.locator('.thalweg-trace, .thalweg-rain').count()).toBe(4);
    await notebook.screenshot('explore', output);
    await notebook.setTheme('Dark');
    await notebook.screenshot('explore-dark', output);
  });
});
