import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { ROOT } from '../support/needs.js';
import { plotted } from './drawn.js';
import { describeInLab } from './lab.js';

const name = '01-first-simulation.ipynb';

describeInLab('the first notebook', (open) => {
  it('runs in JupyterLab and draws its chart and graph', { timeout: 180_000 }, async () => {
    const document = JSON.parse(readFileSync(join(ROOT, 'notebooks', name), 'utf8'));
    const notebook = await open(document, { name, width: 1060, height: 1222, scale: 1.5 });
    const code = document.cells.flatMap((cell, i) => (cell.cell_type === 'code' ? [i] : []));
    for (const i of code) await notebook.run(i);
    const showpiece = code.find((i) => [document.cells[i].source].flat().join('').includes('graph('));
    const outputs = await notebook.outputs(showpiece);
    expect((await plotted(outputs)).map((trace) => [trace.name, trace.y.length])).toEqual([
      ['SU#1', 144],
      ['SU#2', 144],
    ]);
    expect(await outputs.locator('[data-state=drawn] canvas').count()).toBe(1);

    await notebook.scrollTo(code[code.indexOf(showpiece) - 1]);
    await notebook.screenshot('notebook');
  });
});
