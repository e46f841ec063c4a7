import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { display, graph, plot } from '../../kernel/views/index.js';
import { ran, scripted, tree, twoFields } from '../kernel/views/landscapes.js';
import { bundles, CHART, GRAPH, HOSTILE, readSvg, SCRIPT } from '../kernel/views/shown.js';
import { canvasColors, hoverChart, hoverUnit } from './drawn.js';
import { describeInLab } from './lab.js';
import { notebookOf } from './notebook.js';

/** A notebook from elsewhere, and so not trusted, with a cell for each output. */
const saved = (outputs: Record<string, unknown>[]) =>
  notebookOf(outputs.map((data) => ({ source: '', outputs: [data] })));
const soon = { timeout: 20_000 };
// Written once and never again: notebooks that hold such outputs must open in every release.
const FORMAT_1 = JSON.parse(readFileSync(new URL('format-1.json', import.meta.url), 'utf8'));
const BLUE = '#2b7bd6';

describeInLab('views in JupyterLab', (open) => {
  const sim = ran(twoFields());

  it(
    'draws what a cell shows once each, and again from the saved file with no kernel',
    { timeout: 180_000 },
    async () => {
      const live = await open([
        `const sim = simulation({ begin: '2024-06-01', steps: 6, deltaT: '1h' });
      sim.addUnit('SU', 1).connectTo(sim.addUnit('SU', 2));
      sim.register({ id: 'ramp', unitClass: 'SU', produces: { h: 'm' },
        runStep({ units, step }, { h }) { for (const u of units) h.set(u, u.id * step); } });
      sim.run();
      display(sim.unit('SU', 2));
      plot(sim, 'h');
      graph(sim)`,
      ]);
      expect(await (await live.run(0)).locator('.jp-OutputArea-child').count()).toBe(3);
      const document = await live.save();
      // Any change to the file undoes the signature that made it trusted.
      document.cells[0].source = '';
      delete document.cells[0].metadata.trusted;

      const reopened = await open(document, { kernel: false });
      const outputs = await reopened.outputs(0);
      expect(await reopened.state()).toEqual({ trusted: false, kernel: false });
      expect(await hoverChart(outputs, 0.6)).toMatch(/2024-06-01 03:00:00\nSU#1 : 3\nSU#2 : 6/);
      expect((await canvasColors(outputs))[BLUE]).toBeGreaterThan(1000);
      expect(await outputs.locator('.thalweg-card img').evaluate((image: HTMLImageElement) => image.naturalWidth)).toBe(
        140,
      );
      await reopened.screenshot('saved-outputs');
    },
  );

  it('zooms a chart and hides its lines, and keeps both through a change of theme and width', async () => {
    const notebook = await open(saved(bundles(() => plot(sim, ['rain', 'q']))), { kernel: false });
    const { page } = notebook;
    const chart = await notebook.outputs(0);
    const hours = async () => (await chart.locator('.xtick text').allTextContents()).map((text) => text.slice(0, 5));
    const lines = () => chart.locator('.scatterlayer .js-line').count();
    expect(await hours()).toContain('18:00');
    const box = (await chart.locator('.nsewdrag').first().boundingBox())!;
    await page.mouse.move(box.x + 2, box.y + 50);
    await page.mouse.down();
    await page.mouse.move(box.x + box.width / 6, box.y + 50, { steps: 4 });
    await page.mouse.up();
    await expect.poll(hours, soon).not.toContain('18:00');
    await chart.locator('.legendtoggle').last().click();
    await expect.poll(lines, soon).toBe(2);

    const ink = () => chart.locator('.ytitle').evaluate((title) => getComputedStyle(title).fill);
    expect(await ink()).toBe('rgb(0, 0, 0)');
    await notebook.setTheme('Dark');
    await expect.poll(ink, soon).toBe('rgb(255, 255, 255)');
    await page.setViewportSize({ width: 600, height: 900 });
    await expect
      .poll(async () => (await chart.locator('.main-svg').first().boundingBox())!.width, soon)
      .toBeLessThan(520);
    expect([(await hours()).every((hour) => hour <= '04:00'), await lines()]).toEqual([true, 2]);
    await notebook.screenshot('chart-dark-narrow');
    await notebook.setTheme('Light');
    await expect.poll(ink, soon).toBe('rgb(0, 0, 0)');
  });

  it('lets a graph be hovered, zoomed and moved, and follows the theme and width', async () => {
    const outputs = bundles(() => graph(tree(63)));
    const notebook = await open(saved(outputs), { kernel: false });
    const { page } = notebook;
    const output = await notebook.outputs(0);
    const canvas = output.locator('canvas');
    const picture = () => canvas.evaluate((node: HTMLCanvasElement) => node.toDataURL());
    const pixels = async (color: string) => (await canvasColors(output))[color] ?? 0;
    const whole = await picture();
    expect(await hoverUnit(output, outputs[0][GRAPH], 'SU#5')).toBe('SU#5\narea: 29,595\nflows to SU#2');

    await page.mouse.wheel(0, -100);
    expect(await canvas.getAttribute('data-zoom')).toBeNull();
    await page.keyboard.down('Control');
    await page.mouse.wheel(0, -100);
    await page.keyboard.up('Control');
    await expect.poll(async () => Number(await canvas.getAttribute('data-zoom')), soon).toBeCloseTo(Math.SQRT2);
    await output.getByTitle('Show all').click();
    await expect.poll(picture, soon).toBe(whole);
    await canvas.dragTo(canvas, { sourcePosition: { x: 20, y: 100 }, targetPosition: { x: 200, y: 130 } });
    await expect.poll(picture, soon).not.toBe(whole);
    await output.getByTitle('Show all').click();
    await expect.poll(picture, soon).toBe(whole);

    const water = outputs[0][GRAPH].links[0].color;
    expect(await pixels(water)).toBeGreaterThan(200);
    await output.getByRole('button', { name: 'flows to' }).click();
    await expect.poll(() => pixels(water), soon).toBe(0);

    // The outlet's name has a halo in the colour of the page.
    expect(await pixels('#111111')).toBeLessThan(20);
    await notebook.setTheme('Dark');
    await expect.poll(() => pixels('#111111'), soon).toBeGreaterThan(100);
    await page.setViewportSize({ width: 600, height: 900 });
    await expect.poll(() => canvas.evaluate((node: HTMLCanvasElement) => node.width), soon).toBeLessThan(520);
    expect(await hoverUnit(output, outputs[0][GRAPH], 'SU#1')).toMatch(/^SU#1\n/);
    await notebook.setTheme('Light');

    const [node] = await canvas.elementHandles();
    await notebook.command('notebook:clear-all-cell-outputs');
    await expect.poll(() => node.evaluate((cleared: HTMLCanvasElement) => cleared.width), soon).toBe(0);
  });

  it('keeps names and values as text in cards, charts, graphs and pictures', { timeout: 180_000 }, async () => {
    const notebook = await open([
      `const [odd, script] = ${JSON.stringify([HOSTILE, SCRIPT])};
      const sim = simulation({ begin: '2024-06-01', steps: 3, deltaT: '1h' });
      const unit = sim.addUnit(odd, 1, { attributes: { note: script, [odd]: odd } });
      unit.connectTo(sim.addUnit(odd, 2));
      sim.register({ id: odd, unitClass: odd, produces: { h: { name: odd } },
        runStep({ units, step }, { h }) { for (const u of units) h.set(u, u.id + step); } });
      sim.run();
      display(sim);
      unit`,
      `plot(sim, odd, { title: script })`,
      `graph(sim, { color: odd, title: script })`,
    ]);
    const cards = await notebook.run(0);
    const chart = await notebook.run(1);
    expect(await chart.locator('.thalweg-title').textContent()).toBe(SCRIPT);
    expect(await chart.locator('.legendtext, .ytitle').allTextContents()).toEqual(
      expect.arrayContaining([`${HOSTILE}#1`, `${HOSTILE}#2`, HOSTILE]),
    );
    expect(await hoverChart(chart, 0.5)).toContain(`${HOSTILE}#2 : 3`);

    await notebook.page.evaluate(() => {
      const { fillText } = CanvasRenderingContext2D.prototype;
      globalThis['written'] = [];
      CanvasRenderingContext2D.prototype.fillText = function (text, x, y) {
        globalThis['written'].push(text);
        fillText.call(this, text, x, y);
      };
    });
    const drawing = await notebook.run(2);
    const { cells } = await notebook.save();
    expect(await notebook.page.evaluate('written')).toContain(`${HOSTILE}#1`);
    expect(await hoverUnit(drawing, cells[2].outputs[0].data[GRAPH], `${HOSTILE}#1`)).toContain(
      `\n${HOSTILE}: ${HOSTILE}\n`,
    );
    for (const { outputs } of cells.slice(1)) {
      expect(readSvg([outputs[0].data['image/svg+xml']].flat().join('')).texts.join(' ')).toContain(SCRIPT);
    }

    expect(await cards.locator('td').allTextContents()).toEqual(expect.arrayContaining([HOSTILE, SCRIPT]));
    const intruders = notebook.page.locator('.jp-OutputArea').locator('script, b, img[src=x], mjx-container');
    expect([await intruders.count(), await notebook.page.evaluate('window.harmed')]).toEqual([0, undefined]);
    await notebook.screenshot('odd-names');
  });

  it('draws heat maps and empty views, and falls back on the picture where the data is damaged', async () => {
    const vectors = scripted(1, 1, { type: 'vector' }, (_, step) => [step, 1, 2]);
    const sound = bundles(() => (plot(vectors, 'x'), plot(twoFields(), 'q'), display(sim.check())));
    const [chart, drawing] = bundles(() => (plot(sim, 'q'), graph(sim)));
    const cut = structuredClone(chart);
    cut[CHART].panels[0].lines[0].values = '1 2';
    const damaged = [
      cut,
      { ...drawing, [GRAPH]: { ...drawing[GRAPH], units: null } },
      { ...drawing, [GRAPH]: { ...drawing[GRAPH], palette: ['url(picture.png)'] } },
      { [CHART]: {}, 'text/plain': 'the text that was saved' },
    ];
    const notebook = await open(saved([...sound, ...damaged]), { kernel: false });
    expect((await (await notebook.outputs(0)).locator('.heatmaplayer image').boundingBox())!.width).toBeGreaterThan(
      500,
    );
    expect(await (await notebook.outputs(1)).innerText()).toContain('Call sim.step() or sim.run()');
    expect(await (await notebook.outputs(2)).innerText()).toContain('no problems found');
    for (const [i, cause] of ['2 numbers instead of 144', 'damaged', 'colour'].entries()) {
      const output = await notebook.outputs(3 + i);
      expect(await output.locator('.thalweg-failure').innerText()).toContain(cause);
      await expect
        .poll(() => output.locator('img').evaluate((image: HTMLImageElement) => image.naturalWidth), soon)
        .toBe(860);
    }
    expect(await (await notebook.outputs(6)).innerText()).toContain('the text that was saved');
    await notebook.screenshot('damaged');
  });

  it('draws the stored outputs of format 1', async () => {
    const notebook = await open(saved(FORMAT_1), { kernel: false });
    expect(await hoverChart(await notebook.outputs(0), 0.5)).toContain('SU#1 (outlet) : ');
    expect(await (await notebook.outputs(1)).locator('.heatmaplayer image').count()).toBe(1);
    expect(await hoverUnit(await notebook.outputs(2), FORMAT_1[2][GRAPH], 'SU#2')).toContain('q (m3/s): 0.02267');
  });
});
