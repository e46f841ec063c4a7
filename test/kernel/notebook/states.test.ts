import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { assemble } from '../../../labextension/export/assemble.js';
import { Kernel } from '../../support/kernel.js';
import { documentOf, project, readJson, thalweg } from './support.js';

const BUILD = `const sim = simulation({ steps: 8, deltaT: '1h' });\nconst field = sim.addUnit('SU', 1);`;
const MODEL = `sim.register({
  id: 'tank', unitClass: 'SU', params: { k: 0.2 }, produces: { q: { measure: 'mm', initial: 0 } },
  runStep({ units, params }, { q }) { for (const u of units) q.set(u, q.previous(u) + gain * params.k); },
});`;
const CELLS = ['const gain = 1;', BUILD, MODEL, `sim.run();`, `sim.why(field, 'q', 3)`, `field.value('q')`, '1 + 1'];
const SCENARIO = `sim.setParams('tank', { k: 0.5 }); sim.reset(); sim.run(); field.value('q')`;

let kernel: Kernel;
beforeAll(async () => void (await (kernel = new Kernel()).ready()));
afterAll(() => kernel.stop());

/** A notebook that is worked on as in JupyterLab, after one run from top to bottom. */
async function session(sources = CELLS) {
  const notebook = documentOf(sources);
  async function run(index: number, source = notebook.cells[index].source) {
    const cell = notebook.cells[index];
    const id = kernel.send('execute_request', { code: source }, { metadata: { cellId: cell.id } });
    const { reply, of, traceback } = await kernel.finish(id);
    expect(traceback).toBe('');
    const outputs = of('execute_result').map(({ data }) => ({ output_type: 'execute_result', data }));
    Object.assign(cell, { source, outputs, execution_count: reply.execution_count });
    Object.assign(cell.metadata, { thalweg: reply.thalweg });
  }
  const runAll = async () => {
    for (const index of sources.keys()) await run(index);
  };
  const panel = async (...actions: object[]) => {
    kernel.send('comm_open', { comm_id: 'p', target_name: 'thalweg.inspector' });
    for (const action of actions)
      await kernel.published(kernel.send('comm_msg', { comm_id: 'p', data: { focus: { simulation: 'sim' }, action } }));
  };
  const warnings = async () => (await assemble('', notebook, 'a.ipynb', async () => '')).warnings;
  await runAll();
  expect(await warnings()).toEqual([]);
  return { notebook, run, runAll, panel, warnings };
}

const setK = (text: string) => ({ type: 'setParam', functionId: 'tank', name: 'k', text });
const AGAIN = [{ type: 'reset' }, { type: 'run' }];

describe('an export warns', () => {
  it('of a cell that was run after a change in the panel, until all the cells are run again', async () => {
    const { run, runAll, panel, warnings } = await session();
    await panel(setK('0.5'), ...AGAIN);
    await run(5);
    expect(await warnings()).toEqual([
      expect.stringMatching(/^The outputs of cell 6 \(field.value.* simulation sim .* cell 5 \(sim.why.*Run All Cells/),
    ]);
    await runAll();
    expect(await warnings()).toEqual([]);
  });

  it('of a cell that was run after one below it', async () => {
    const { run, warnings } = await session([...CELLS, SCENARIO]);
    await run(4);
    expect((await warnings())[0]).toMatch(/^The outputs of cell 5 .* cell 4 /);
  });

  it.each([
    ['the model', [[2, MODEL.replace('0.2', '0.3')]], /outputs of cell 4 .*, cell 5 .* and cell 6 .* cell 3 /],
    ['the landscape', [[1, `${BUILD} sim.addUnit('SU', 2);`]], /outputs of cell 4 .* cell 2 /],
    ['a constant, and the model', [[0, 'const gain = 2;'], [1], [2]], /outputs of cell 4 .* cell 3 /],
    [
      'a constant, and the run',
      [
        [0, 'const gain = 2;'],
        [3, 'sim.reset(); sim.run();'],
      ],
      /outputs of cell 5 .* cell 4 /,
    ],
  ])('of outputs that stay after an earlier cell has changed %s', async (_, runs, message) => {
    const { run, warnings } = await session();
    for (const [index, source] of runs) await run(index, source);
    expect(await warnings()).toContainEqual(expect.stringMatching(message));
  });

  it('of outputs that stay after only a constant that the model uses has been changed', async () => {
    const { run, warnings } = await session();
    await run(0, 'const gain = 1, other = 2; // The same value.');
    expect(await warnings()).toEqual([]);
    await run(0, 'const gain = 2;');
    expect(await warnings()).toEqual([
      expect.stringMatching(/outputs of cell 4 .* cell 6 .*cell 1 \(const gain = 2;\) has been run with another gain/),
    ]);
  });

  it('of a cell that reads the simulation through a function', async () => {
    const { run, panel, warnings } = await session([...CELLS, `const last = () => field.value('q');`, 'last()']);
    await panel(setK('0.5'), ...AGAIN);
    await run(8);
    expect(await warnings()).toEqual([expect.stringContaining('outputs of cell 9 (last())')]);
  });

  it('on the command line and in the page, and keeps removed code out of both', async () => {
    const { notebook, run } = await session([...CELLS.slice(0, 5), `@remove-input field.value('q') // secret`]);
    await run(2, MODEL.replace('0.2', '0.3'));
    const dir = project([]);
    writeFileSync(join(dir, 'a.ipynb'), JSON.stringify(notebook));
    expect(await thalweg(dir, 'export', 'a.ipynb')).toMatchObject({
      status: 0,
      stderr: expect.stringMatching(/^Warning: The outputs of cell 4 .* and cell 6 come .*thalweg run/),
    });
    const slot = '<script id="notebook" type="application/json">';
    const page = JSON.parse((await assemble(slot, notebook, 'a.ipynb', async () => '')).html.slice(slot.length));
    expect(page.warnings).toHaveLength(1);
    expect(page.cells.map(({ flagged }) => flagged)).toEqual([false, false, false, true, true, true]);
    expect(JSON.stringify(page)).not.toContain('field.value');
  });
});

describe('an export does not warn', () => {
  it('of a notebook that rewinds, resets and reuses names on purpose', async () => {
    const more = ['sim.rewind(3)', SCENARIO, SCENARIO, 'let trial = sim.fork(); trial', 'trial = sim', BUILD, 'sim'];
    const dir = project([...CELLS, ...more]);
    expect((await thalweg(dir, 'run', 'a.ipynb')).status).toBe(0);
    expect(readJson(dir, 'a.ipynb').cells[8].metadata.thalweg.states).toHaveLength(1);
    expect(await thalweg(dir, 'export', 'a.ipynb')).toMatchObject({ status: 0, stderr: '' });
  });

  it('of cells that were run again to the same effect, or that use no simulation', async () => {
    const { run, warnings } = await session();
    for (const index of [2, 3, 5, 4, 6]) await run(index);
    expect(await warnings()).toEqual([]);
  });

  it('of a last cell that was edited and run several times', async () => {
    const { run, warnings } = await session([...CELLS, SCENARIO]);
    for (const k of ['0.6', '0.7']) await run(7, SCENARIO.replace('0.5', k));
    await run(6);
    expect(await warnings()).toEqual([]);
  });

  it('of steps in the panel, nor of a change that was taken back', async () => {
    const { run, panel, warnings } = await session();
    await panel({ type: 'back' });
    await run(5);
    expect(await warnings()).toEqual([]);
    await panel(setK('0.5'), ...AGAIN, setK('0.2'), ...AGAIN);
    await run(5);
    expect(await warnings()).toEqual([]);
  });

  it('of records that another tool has left behind, or that are damaged', async () => {
    const { notebook, run, warnings } = await session();
    await run(2, MODEL.replace('0.2', '0.3'));
    expect(await warnings()).toHaveLength(1);
    notebook.cells.forEach((cell, i) => (cell.execution_count = i + 1));
    expect(await warnings()).toEqual([]);
    for (const { metadata } of notebook.cells) metadata.thalweg.states = [null, { name: 'sim', before: [1] }];
    expect(await warnings()).toEqual([]);
  });
});

describe('verify', () => {
  const VARY = `vary: { tank: { k: [1, 2] } }`;
  const RANGE = `vary: { tank: { k: [0.1, 2] } }`;
  const READ = `() => field.value('q')`;
  const experiments = [
    `const rows = await sweep(sim, { ${VARY}, collect: ${READ}, workers: 1 });`,
    `void (await calibrate(sim, { ${RANGE}, minimize: ${READ}, budget: 12, workers: 1 }));`,
    `void (await sensitivity(sim, { ${RANGE}, collect: ${READ}, samples: 4, workers: 1 }));`,
  ];
  const verify = (notebook: object) =>
    thalweg(project([], { 'b.ipynb': JSON.stringify(notebook) }), 'verify', 'b.ipynb');

  it('covers experiments, and still takes records that list none', { timeout: 180_000 }, async () => {
    const { notebook, run } = await session([...CELLS.slice(0, 3), ...experiments, 'rows.length']);
    expect(await verify(notebook)).toMatchObject({ status: 0, stdout: expect.stringContaining('3 experiments') });
    await kernel.value('const gain = 2;');
    for (const [index, call] of [
      [5, 'sensitivity'],
      [4, 'calibrate'],
      [3, 'sweep'],
    ] as const) {
      await run(index);
      const message = new RegExp(`cell ${index + 1} [^]*Its ${call} has other results[^]*out of order`);
      expect(await verify(notebook)).toMatchObject({ status: 1, stderr: expect.stringMatching(message) });
    }
    for (const { metadata } of notebook.cells) delete metadata.thalweg.experiments;
    expect((await verify(notebook)).status).toBe(0);
  });

  it('notices an experiment that is gone, and finds one that ends in another cell', { timeout: 180_000 }, async () => {
    const started = `const later = sweep(sim, { ${VARY}, collect: ${READ}, workers: 1 });`;
    const { notebook } = await session([...CELLS.slice(0, 3), started, '(await later, 1)']);
    const [first, second] = notebook.cells.slice(3).map(({ metadata }) => metadata.thalweg);
    [first.experiments, second.experiments] = [second.experiments, first.experiments];
    expect(await verify(notebook)).toMatchObject({ status: 0, stdout: expect.stringContaining('1 experiment,') });
    notebook.cells[3].source = 'const later = 1;';
    expect(await verify(notebook)).toMatchObject({ status: 1, stderr: expect.stringContaining('no longer gives') });
  });
});
