import { join } from 'node:path';
import type { Locator, Page } from 'playwright-core';
import { expect, it } from 'vitest';
import { ODD_VIEWS, oddModel } from '../engine/views/odd.js';
import { HOSTILE as ODD, readSvg, SCRIPT } from '../engine/views/shown.js';
import { download, hoverChart, visit } from './drawn.js';
import { describeInLab } from './lab.js';

const soon = { timeout: 30_000 };

/** All the words of an output, with those of its tooltips. */
async function wordsOf(output: Locator) {
  await output.scrollIntoViewIfNeeded();
  const canvas = output.locator('canvas');
  if (await canvas.count()) {
    await canvas.press('ArrowLeft');
    await output.locator('.thalweg-tooltip:visible').waitFor();
  }
  return (await output.textContent())!;
}

async function expectNoMarkup(page: Page, within: string) {
  const intruders = page
    .locator(within)
    .locator('script, b:not([class]), img[src=x], mjx-container, .katex, tspan[style*=bold]');
  expect([await intruders.count(), await page.evaluate('window.harmed')]).toEqual([0, undefined]);
}

describeInLab(`users' text`, (open) => {
  it('stays text in the views, in saved pictures, in the panel and on a page', { timeout: 240_000 }, async () => {
    const script = JSON.stringify(`${SCRIPT}\x1b[31m\0`);
    const seen = `${SCRIPT}␛[31m␀`;
    const loud = `const loud = sim.fork();
loud.addUnit(${script}, 1, { geometry: { type: 'Point', coordinates: [2, 2] } });
graph(loud, { title: ${script} });
plot({ ...unit.series(odd('V')), name: '<b>\\x1b', measure: '<' }, { title: ${script} });`;
    const code = Object.keys(ODD_VIEWS).join(';\n');
    const notebook = await open([oddModel(ODD), code, loud], { width: 1500 });
    const { page } = notebook;

    async function expectViews(outputs: Locator) {
      for (const [i, [code, letters]] of Object.entries(ODD_VIEWS).entries()) {
        const words = await wordsOf(outputs.nth(i));
        expect({ code, missing: [...letters].filter((letter) => !words.includes(ODD + letter)) }).toEqual({
          code,
          missing: [],
        });
      }
    }
    await page.evaluate(() => {
      const { fillText } = CanvasRenderingContext2D.prototype;
      globalThis['painted'] = [];
      CanvasRenderingContext2D.prototype.fillText = function (text, ...place) {
        globalThis['painted'].push(text);
        fillText.call(this, text, ...place);
      };
    });
    await notebook.run(0);
    const outputs = (await notebook.run(1)).locator('.jp-OutputArea-child:has(.thalweg-output, .thalweg-card)');
    await expectViews(outputs);
    expect(await page.evaluate('painted')).toContain(`${ODD}C#1`);
    const chart = outputs.filter({ has: page.locator('.thalweg-chart') }).first();
    expect(await hoverChart(chart, 0.34)).toContain(`${ODD}C#2 : 3`);
    await notebook.screenshot('odd-names');

    const louder = await notebook.run(2);
    expect(await louder.locator('.thalweg-title').allTextContents()).toEqual([seen, seen]);
    expect(await louder.locator('.thalweg-legend').textContent()).toContain(`${seen} (1)`);
    const savedWords = async (output: Locator) => {
      const { tags, texts } = readSvg(String((await download(output.getByLabel('Save as SVG'))).bytes));
      expect([...tags].filter((tag) => /^(script|img|b|a)$/.test(tag))).toEqual([]);
      return texts.join(' ');
    };
    for (const output of await outputs.filter({ has: page.locator('canvas, .thalweg-chart') }).all()) {
      expect(await savedWords(output)).toContain(ODD);
    }
    expect(await savedWords(louder.locator('.thalweg-output').first())).toContain(`${seen} (1)`);
    expect(await savedWords(louder.locator('.thalweg-output').last())).toContain('<b>␛ (<)');

    await notebook.command('thalweg:inspector');
    const panel = page.locator('#thalweg-inspector');
    const type = async (label: string, text: string) => {
      await panel.getByLabel(label, { exact: true }).fill(text);
      await page.keyboard.press('Enter');
    };
    const missing = (letters: string) => async () => {
      const words = (await panel.textContent())!;
      return [...letters].filter((letter) => !words.includes(ODD + letter));
    };
    await panel.getByLabel('Simulation', { exact: true }).selectOption('sim');
    await panel
      .getByRole('button', { name: `${ODD}C#2` })
      .first()
      .click();
    await panel.getByLabel(`Why ${ODD}V`).click();
    await expect.poll(missing('CAWVMFPQEDNS'), soon).toEqual([]);
    await panel.getByRole('button', { name: 'Back', exact: true }).click();
    await type(`${ODD}P of ${ODD}F`, `=1+1 ${SCRIPT} \\`);
    await type(`k of ${ODD}F`, '-1');
    await panel.getByRole('button', { name: 'Step', exact: true }).click();
    await expect.poll(missing('X'), soon).toEqual([]);
    await notebook.screenshot('odd-panel');
    await expectNoMarkup(page, '.jp-OutputArea, #thalweg-inspector');

    await panel.getByRole('button', { name: 'Insert as a cell' }).click();
    await panel.locator('.thalweg-i-script').waitFor({ state: 'detached' });
    const saving = page.waitForEvent('download');
    await notebook.command('thalweg:export-page');
    const file = join(notebook.path, '..', 'odd.html');
    await (await saving).saveAs(file);
    await page.evaluate(() => {
      const { sharedModel } = globalThis.jupyterapp.shell.currentWidget.content.widgets[3].model;
      sharedModel.source += `\nconsole.log(sim.functions[0].params[odd('P')]);`;
    });
    await notebook.run(0);
    expect(await (await notebook.run(3)).textContent()).toContain(`=1+1 ${SCRIPT} \\`);

    // With the page's policy off, so that the writing alone is tested.
    const exported = await visit(page, file, true);
    await expectViews(exported.page.locator('.thalweg-output, .thalweg-card'));
    expect(await exported.page.locator('.thalweg-title', { hasText: seen }).count()).toBe(2);
    await expectNoMarkup(exported.page, 'main');
    expect(exported.faults).toEqual([]);
  });
});
