import { expect, it } from 'vitest';
import { sharedKernel } from '../../support/kernel.js';

const kernel = sharedKernel();
const SWEEP = `(await sweep(sim, { vary: { f: { k: [1, 2] } }, collect: () => foot.value('x') })).map((row) => row.value ?? row.error)`;

it('runs the functions of cells in workers, with all that they use as it is now', async () => {
  kernel.write(
    'laws.ts',
    `const base = 100; export function law(x: number) { return base + x; } export const later = async () => await 1;`,
  );
  const result = await kernel.value(
    `import { law } from './laws.ts'; import * as laws from './laws.ts'; import { basename } from 'node:path';
     let gain = 1; const process = { depth: 2 };
     enum Crop { Vine = 3 }
     class Soil { constructor(private depth: number) {} async load() { await import('node:fs'); } hold() { return this.depth * gain; } }
     const scaler = (by: number) => (x: number) => by * x;`,
    `const soil = new Soil(process.depth); const tenfold = scaler(10);
     const sim = simulation({ steps: 2, deltaT: 60 }); const foot = sim.addUnit('SU', 1);
     sim.register({ id: 'f', unitClass: 'SU', params: { k: 1 }, produces: { x: '' }, runStep({ params }, { x }) {
       x.set(foot, law(tenfold(params.k)) + laws.law(-100) + soil.hold() + Crop.Vine + process.depth + basename('a/bc').length);
     } });`,
    SWEEP,
  );
  expect(result).toBe('[ 119, 129 ]');
  // The file as it was imported counts, not as it is on disk.
  kernel.write('laws.ts', 'export const law = () => 0;');
  expect(await kernel.value('gain = 1000', SWEEP)).toBe('[ 2117, 2127 ]');
});

it('names what cannot travel as the user wrote it', async () => {
  const traceback = await kernel.error(
    `const fetch = Promise.resolve(1); await sweep(sim, { collect: () => String(fetch) })`,
  );
  expect(traceback).toContain('collect uses fetch, which is a promise');
});

it('types results, and shows each kind with a picture and as text', async () => {
  const shown = async (code) => {
    const { of, traceback } = await kernel.run(code);
    expect(traceback).toBe('');
    return of('execute_result')[0].data;
  };
  const scores = await shown(
    `const gauge = { times: [sim.dateOf(0), sim.dateOf(1)], values: [2120, 2121] };
     const rows = await sweep(sim, { vary: { f: { k: [1, 2] } }, collect: () => ({ '<b>': rmse(foot.series('x'), gauge) }) });
     const worst: number = rows[0].value!['<b>']; rows`,
  );
  expect(scores['application/vnd.thalweg.experiment.v1+json'].planes[0].marks[0]).toMatchObject({
    x: '1 2',
    y: '3.53553 6.5192',
  });
  expect(scores['image/svg+xml']).toContain('&#60;b&#62;');
  const band = await shown(
    `await sweep(sim, { vary: { f: { k: { min: 0, max: 10, count: 11 } } }, collect: () => foot.series('x') })`,
  );
  const [{ bands, lines }] = band['application/vnd.thalweg.chart.v1+json'].panels;
  expect([bands[0].low.values, lines[0].values, bands[0].high.values]).toEqual(['2107*2', '2157*2', '2207*2']);
  const failed = await shown(`await sweep(sim, { vary: [{ f: { k: 1 } }, {}], collect: () => foot.value('y') })`);
  expect(failed['text/plain']).toContain('2 runs failed');
});

it('shows progress, and keeps on Stop the members that are done', async () => {
  const id = kernel.start(
    `await sweep(sim, { vary: { f: { k: [1, 2, 3, 4] } }, workers: 1, collect() { while (foot.value('x') > 2130); return 1; } });
     console.log('went on')`,
  );
  await kernel.until(({ parent, content }) => parent === id && content.data?.['text/plain']?.includes('2 of 4 runs'));
  await kernel.request('interrupt_request', {}, 'control');
  const { reply, stdout, stderr } = await kernel.finish(id);
  expect([reply.status, stdout, stderr]).toEqual(['error', '', expect.stringContaining('lastExperiment()')]);
  expect(await kernel.value('lastExperiment().map((row) => row.params.f.k)')).toBe('[ 1, 2 ]');
  expect(await kernel.value('lastExperiment()')).toContain('Stopped after 2 of 4 runs');
});
