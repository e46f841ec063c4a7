// npm run docs:pictures: takes the pictures of the manual in a real JupyterLab, and writes them into docs/images.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Locator, Page } from 'playwright-core';
import { it } from 'vitest';
import { describeInLab } from '../browser/lab.js';
import { ROOT } from '../support/needs.js';

const read = (...path: string[]) => readFileSync(join(ROOT, ...path), 'utf8');
const save = (name: string, part: Locator | Page) =>
  part.screenshot({ path: join(ROOT, 'docs', 'images', `${name}.png`) });

const blocksOf = (text: string) => [...text.matchAll(/^```ts\n(.*?)^```/gms)].map(([, code]) => code.trim());
/** The example that stands above a picture in a page of the manual. */
const exampleAbove = (picture: string, page: string) =>
  blocksOf(read('docs', `${page}.md`).split(`(images/${picture}.png)`)[0]).at(-1);

/** The README's example, before its first step. */
const STORM = blocksOf(read('README.md'))[0].split('sim.step(10);')[0].trim();

/** The catchment of the page on experiments. Its gauge is its own discharge under other parameters, with some noise. */
const CATCHMENT = blocksOf(read('docs', 'experiments.md'))[0];
const GAUGES = `import { writeFileSync } from 'node:fs';
const write = (file: string, heading: string, values: readonly number[]) => writeFileSync(file,
  [heading, ...values.map((value, i) => new Date(Date.UTC(2024, 5, 1, i)).toISOString().slice(0, 19) + ',' + value.toFixed(4))].join('\\n'));
const storm = (hour: number, middle: number) => Math.exp(-(((hour - middle) / 4) ** 2));
write('rain.csv', 'date,rain', Array.from({ length: 146 }, (_, hour) => 4.5 * storm(hour, 14) + 3.7 * storm(hour, 70)));
write('gauge.csv', 'date,gauge', [0, 0]);
${CATCHMENT}
const truth = sim.fork();
truth.reset();
truth.setParams('bucketSoil', { capacity: 18 });
truth.setParams('linearReservoir', { residenceTime: 9 });
truth.run();
write('gauge.csv', 'date,gauge (m3/s)', truth.unit('SU', 1).series('q').values.map((q, i) => q * (1 + 0.08 * Math.sin(i * i))));`;

const VINEYARD = join(ROOT, 'notebooks', 'data', 'vineyard');

const NETWORK = `const sim = simulation({ steps: 1, deltaT: '1h' });
const reaches = [1, 2, 3, 4, 5].map((id) => sim.addUnit('RS', id));
for (const [from, to] of [[0, 2], [1, 2], [2, 4], [3, 4]]) reaches[from].connectTo(reaches[to]);
for (let id = 1; id <= 8; id++) sim.addUnit('SU', id).connectTo(reaches[[0, 0, 1, 1, 2, 3, 3, 4][id - 1]]);`;

const examples = (pages: Record<string, string>) =>
  Object.fromEntries(Object.entries(pages).map(([picture, page]) => [picture, exampleAbove(picture, page)]));

/** Each group is one notebook: the cells that prepare it, and then a cell for each picture. */
const GROUPS: [name: string, setUp: string[], pictures: Record<string, string>][] = [
  [
    'the storm',
    [STORM, 'sim.run();'],
    examples({
      plot: 'views',
      table: 'outputs',
      card: 'views',
      why: 'debugging',
      diagram: 'views',
      changed: 'exactness',
    }),
  ],
  ['a network', [NETWORK], { graph: 'graph(sim);' }],
  ['a map', [], { map: exampleAbove('map', 'maps').replace(`'vineyard'`, JSON.stringify(VINEYARD)) }],
  ['the explorer', [], { explore: read('test', 'browser', 'catchment.txt') }],
  [
    'experiments',
    [GAUGES, CATCHMENT],
    examples({ sweep: 'experiments', calibration: 'experiments', sensitivity: 'experiments' }),
  ],
];

describeInLab('the pictures of the manual', (open) => {
  it.each(GROUPS)('of %s', async (_name, setUp, pictures) => {
    const notebook = await open([...setUp, ...Object.values(pictures)], { width: 1000, scale: 1.25 });
    for (const cell of setUp.keys()) await notebook.run(cell);
    for (const [i, name] of Object.keys(pictures).entries()) {
      const output = (await notebook.run(setUp.length + i)).locator('.jp-OutputArea-output').last();
      if (name === 'explore') await output.locator('[data-origin=live]').waitFor();
      await save(name, output);
    }
  });

  it('of the inspector', async () => {
    const notebook = await open([STORM, `sim.step(8);`, `plot(sim, 'q');`], {
      name: 'storm.ipynb',
      width: 1200,
      height: 940,
    });
    const panel = notebook.page.locator('#thalweg-inspector');
    await notebook.command('thalweg:inspector');
    for (const cell of [0, 1, 2]) await notebook.run(cell);
    await panel.getByRole('button', { name: 'Step', exact: true }).click();
    await panel.locator('.thalweg-i-done', { hasText: /^9 of/ }).waitFor();
    await panel.getByRole('button', { name: 'SU#2' }).first().click();
    await panel.locator('.thalweg-i-unit', { hasText: 'SU#2' }).waitFor();
    await notebook.scrollTo(1);
    await save('inspector', notebook.page);
  });
});
