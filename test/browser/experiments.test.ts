import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { ROOT } from '../support/needs.js';
import { describeInLab } from './lab.js';

const name = '06-scenarios-and-calibration.ipynb';

describeInLab('the notebook on calibration', (open) => {
  it('finds the true parameters, ranks them, and draws it all in both themes', { timeout: 240_000 }, async () => {
    const document = JSON.parse(readFileSync(join(ROOT, 'notebooks', name), 'utf8'));
    const notebook = await open(document, { name, height: 1500 });
    const code = document.cells.flatMap((cell, i) => (cell.cell_type === 'code' && !cell.metadata.tags ? [i] : []));
    for (const i of code) await notebook.run(i);
    const cellWith = (text) => code.find((i) => document.cells[i].source.join('').includes(text));
    const pictures = { lines: 'sweep(', band: 'samples: 100', calibration: 'calibrate(', sensitivity: 'sensitivity(' };
    for (const theme of ['Light', 'Dark'] as const) {
      await notebook.setTheme(theme);
      for (const [title, text] of Object.entries(pictures)) {
        const outputs = await notebook.outputs(cellWith(text));
        expect(await outputs.locator('[data-state=drawn] .js-plotly-plot').count()).toBe(
          title === 'calibration' ? 6 : 1,
        );
        await notebook.screenshot(`experiment-${title}-${theme.toLowerCase()}`, outputs);
      }
    }

    const { cells } = await notebook.save();
    const resultOf = (text) => cells[cellWith(text)].outputs.at(-1).data;
    const calibration = [resultOf('calibrate(')['text/plain']].flat().join('');
    const numberAfter = (word) => Number(new RegExp(`${word} +([\\d.]+)`).exec(calibration)[1]);
    expect(numberAfter('best score')).toBeGreaterThan(0.98);
    for (const [param, truth] of Object.entries({ capacity: 18, quickShare: 0.55, quickHours: 7 }))
      expect(Math.abs(numberAfter(param) / truth - 1)).toBeLessThan(0.1);
    const [{ y }] = resultOf('sensitivity(')['application/vnd.thalweg.experiment.v1+json'].planes;
    expect([y.categories[0], y.categories.slice(2).sort()]).toEqual(['evaporation', ['quickHours', 'quickShare']]);
  });
});
