import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { documentOf, project, RAIN, readJson, STORM, thalweg } from '../kernel/notebook/support.js';
import { visit } from './drawn.js';
import { describeInLab } from './lab.js';
import { screenshotPath } from './notebook.js';

const SQUARE =
  '<svg xmlns="http://www.w3.org/2000/svg" width="40" height="40"><circle cx="20" cy="20" r="18" fill="teal"/></svg>';
const TEXT = String.raw`md:# A storm on two fields

Each field is a tank with $q_t = (1-k)\,q_{t-1} + k\,r_t$, at a cost of $5 or $6. See [below](#Results).

$$
V = \int_0^T q(t)\,dt * a_1 * a_2
$$

| Field | Crop |
| --- | --- |
| 1 | *vine* |

![The gauge](the%20gauge.svg)

${'```ts\nconst price = `$a$`;\n```'}`;
const CELLS = [
  TEXT,
  ...STORM,
  'md:## Results',
  `explore(sim);`,
  `@hide-input diagram(sim); display(sim.why(sim.unit('SU', 2)!, 'q', 3)); console.warn('<b>Dry</b>'); sim`,
  `@remove-cell 'not for the page'`,
];

describeInLab('sharing a notebook', (open) => {
  it(
    'records in JupyterLab what the command does, and exports a page that works alone',
    { timeout: 240_000 },
    async () => {
      const files = { 'rain.csv': RAIN, 'the gauge.svg': SQUARE };
      const dir = project(CELLS, files);
      const command = thalweg(dir, 'run', 'a.ipynb');
      const notebook = await open(documentOf(CELLS), { name: 'a.ipynb' });
      await notebook.page.evaluate(async (files) => {
        for (const [name, content] of Object.entries(files))
          await globalThis.jupyterapp.serviceManager.contents.save(name, { type: 'file', format: 'text', content });
      }, files);
      await notebook.command('notebook:run-all-cells');
      const saved = await notebook.save();
      expect(await command).toMatchObject({ status: 0, stderr: '<b>Dry</b>\n' });
      const records = ({ cells }) => cells.map(({ metadata }) => metadata.thalweg);
      expect(records(saved)[2].simulations).toHaveLength(1);
      expect(records(saved)).toEqual(records(readJson(dir, 'a.ipynb')));

      await notebook.page.getByRole('menuitem', { name: 'File' }).click();
      const download = notebook.page.waitForEvent('download');
      await notebook.page.getByText('Export Notebook as a Thalweg Page').click();
      await (await download).saveAs(join(dir, 'lab.html'));
      expect(await thalweg(dir, 'export', 'a.ipynb', '--out', 'command.html')).toMatchObject({ status: 0, stderr: '' });

      for (const name of ['lab', 'command']) {
        expect(readFileSync(join(dir, `${name}.html`), 'utf8').includes('not for the page')).toBe(false);
        const { page, faults } = await visit(notebook.page, join(dir, `${name}.html`));
        expect(await page.title()).toBe('A storm on two fields');
        expect(await page.locator('.katex annotation').allTextContents()).toEqual([
          String.raw`q_t = (1-k)\,q_{t-1} + k\,r_t`,
          expect.stringContaining('dt * a_1 * a_2'),
        ]);
        expect(await page.locator('.hljs-keyword').first().textContent()).toBe('const');
        expect(await page.getByAltText('The gauge').evaluate((image) => image.naturalWidth)).toBe(40);
        expect(await page.locator('.thalweg-output[data-state=drawn]').count()).toBe(4);
        expect(await page.locator('.scatterlayer .trace').count()).toBe(2);

        const picture = () =>
          page
            .locator('.thalweg-output:has(.thalweg-slider) canvas')
            .first()
            .evaluate((canvas) => canvas.toDataURL());
        const before = await picture();
        await page.getByRole('slider').fill('1');
        await expect.poll(() => page.locator('.thalweg-date').textContent()).toBe('2024-06-01 01:00');
        await expect.poll(picture).not.toBe(before);

        for (const colorScheme of name === 'command' ? (['light', 'dark'] as const) : []) {
          await page.emulateMedia({ colorScheme });
          const ink = () =>
            page
              .locator('.xtick text')
              .first()
              .evaluate((text) => getComputedStyle(text).fill);
          await expect.poll(ink).toMatch(colorScheme === 'dark' ? /^rgb\((155|227)/ : /^rgb\((95|36)/);
          await page.screenshot({
            path: screenshotPath(`page-${colorScheme}`),
            fullPage: true,
          });
        }
        expect(faults).toEqual([]);
      }

      const markup = `</script><script>window.ran = 1</script><img src="data:," onerror="window.ran = 1">
<img src="absent.png"><a href="javascript:window.ran = 1">link</a><style>main { display: none }</style>
<iframe src="other.html"></iframe><meta http-equiv="refresh" content="0;other.html"><b id="notebook">kept $& <!--`;
      const odd = documentOf([`md:${markup}`, markup]);
      odd.cells[1].outputs = [
        { output_type: 'display_data', data: { 'text/html': markup, 'application/javascript': 'window.ran = 1' } },
        { output_type: 'stream', name: 'stdout', text: markup },
        { output_type: 'display_data', data: { 'application/vnd.thalweg.globe.v1+json': {}, 'text/plain': 'A globe' } },
      ];
      writeFileSync(join(dir, 'odd.ipynb'), JSON.stringify(odd));
      expect((await thalweg(dir, 'export', 'odd.ipynb')).stderr).toContain('The picture absent.png is not in the page');
      // With the page's policy off, so that the cleaning alone is tested.
      const { page, faults } = await visit(notebook.page, join(dir, 'odd.html'), true);
      expect(await page.locator('main').locator('script, style, iframe, meta, [onerror], [href]').count()).toBe(0);
      expect(await page.locator('.thalweg-page-stdout').textContent()).toBe(markup);
      expect(await page.locator('.thalweg-output').textContent()).toMatch(/^A later release of Thalweg.*A globe$/);
      expect(await page.locator('.thalweg-page-html b').isVisible()).toBe(true);
      expect([await page.evaluate(() => 'ran' in window), faults]).toEqual([false, []]);
    },
  );

  it('warns when an explorer has followed a change in the panel, and a why has not', { timeout: 240_000 }, async () => {
    const model = `const sim = simulation({ begin: '2024-06-01', steps: 8, deltaT: '1h' });
sim.addUnit('SU', 1).connectTo(sim.addUnit('SU', 2));
sim.register({ id: 'tank', unitClass: 'SU', params: { k: 0.2 }, produces: { q: { measure: 'mm', initial: 0 } },
  runStep({ units, params }, { q }) { for (const u of units) q.set(u, q.previous(u) + params.k); } });
sim.run();`;
    const notebook = await open([model, 'explore(sim);', `sim.why(sim.unit('SU', 2)!, 'q')`], { width: 1520 });
    const { page } = notebook;
    const dir = project([]);
    const exported = async () => {
      const download = page.waitForEvent('download');
      await notebook.command('thalweg:export-page');
      await (await download).saveAs(join(dir, 'lab.html'));
      return (await visit(page, join(dir, 'lab.html'))).page;
    };
    const redrawn = async () => (await notebook.save()).cells[1].metadata.thalweg.states[0].redrawn?.stepsDone;
    for (const index of [0, 1, 2]) await notebook.run(index);
    await notebook.outputs(1);

    await notebook.command('thalweg:inspector');
    const panel = page.locator('#thalweg-inspector');
    await panel.getByLabel('k of tank', { exact: true }).fill('0.5');
    await page.keyboard.press('Enter');
    for (const name of ['Reset', 'Run']) await panel.getByRole('button', { name, exact: true }).click();
    await expect.poll(redrawn, { timeout: 60_000, interval: 500 }).toBe(8);

    const warning = /The explorer in cell 2 \(explore\(sim\);\) shows another state .* cell 3 \(sim.why.*Run All Cells/;
    const mixed = await exported();
    expect(await mixed.getByRole('note').allTextContents()).toEqual([
      expect.stringMatching(warning),
      expect.stringContaining('The output below'),
    ]);
    await mixed.screenshot({ path: screenshotPath('page-mixed-states'), fullPage: true });
    await page.getByRole('alert').getByText('The explorer in cell 2').waitFor();
    await page.getByRole('button', { name: 'Read all' }).click();
    expect(await page.locator('.jp-Dialog-body').textContent()).toMatch(warning);
    await notebook.screenshot('export-mixed-states');
    await page.keyboard.press('Enter');
    const command = await thalweg(dir, 'export', notebook.path, '--out', 'command.html');
    expect(command).toMatchObject({ status: 0, stderr: expect.stringMatching(warning) });

    await notebook.command('notebook:run-all-cells');
    expect(await (await exported()).getByRole('note').count()).toBe(0);
  });
});
