import { expect, it } from 'vitest';
import { graph, plot } from '../../engine/views/index.js';
import { ran, scripted, tree, twoFields } from '../engine/views/landscapes.js';
import { bundles, GRAPH } from '../engine/views/shown.js';
import { canvasColors, download, hoverChart, hoverUnit } from './drawn.js';
import { describeInLab } from './lab.js';
import { savedOutputs } from './notebook.js';

const soon = { timeout: 20_000 };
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
    const notebook = await open(savedOutputs(bundles(() => plot(sim, ['rain', 'q']))), { kernel: false });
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
    const notebook = await open(savedOutputs(outputs), { kernel: false });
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

  it('draws heat maps and empty views, and saves a graph as SVG and PNG', async () => {
    const vectors = scripted(1, 1, { type: 'vector' }, (_, step) => [step, 1, 2]);
    const outputs = bundles(() => (plot(vectors, 'x'), plot(twoFields(), 'q'), graph(tree(7), { title: 'Sept prés' })));
    const notebook = await open(savedOutputs(outputs), { kernel: false });
    expect((await (await notebook.outputs(0)).locator('.heatmaplayer image').boundingBox())!.width).toBeGreaterThan(
      500,
    );
    expect(await (await notebook.outputs(1)).innerText()).toContain('Call sim.step() or sim.run()');
    const output = await notebook.outputs(2);
    const svg = await download(output.getByLabel('Save as SVG'));
    expect([svg.name, String(svg.bytes)]).toEqual(['Sept-prés.svg', outputs[2]['image/svg+xml']]);
    const png = await download(output.getByLabel('Save as PNG'));
    expect([png.name, png.bytes.readUInt32BE(16)]).toEqual(['Sept-prés.png', 1720]);
    await output.evaluate(async (node, base64) => {
      const image = Object.assign(new Image(), { src: `data:image/png;base64,${base64}` });
      await image.decode();
      const canvas = Object.assign(node.querySelector('canvas')!, { width: image.width, height: image.height });
      canvas.getContext('2d')!.drawImage(image, 0, 0);
    }, png.bytes.toString('base64'));
    expect((await canvasColors(output))[BLUE]).toBeGreaterThan(7 * 1000);
  });
});
