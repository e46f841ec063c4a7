import { expect, it } from 'vitest';
import { describeInLab } from './lab.js';
import type { Notebook } from './notebook.js';

const MODEL = `const sim = simulation({ begin: '2024-06-01', steps: 48, deltaT: '10min' });
for (const id of [1, 2, 3, 4]) sim.addUnit('SU', id, { attributes: { area: id * 10_000 } });
for (const [from, to] of [[1, 3], [2, 3], [3, 4]]) sim.unit('SU', from).connectTo(sim.unit('SU', to));
sim.unit('SU', 3).addEvent('2024-06-01 04:00', { work: 'tillage' }); sim.unit('SU', 4).setAttribute('tag', '<b>');
sim.register({ id: 'storm', unitClass: 'SU', params: { depth: { default: 2, measure: 'mm' } }, produces: { rain: 'mm' },
  runStep({ units, step, params, warn }, { rain }) {
    if (step === 3) warn('The gauge is nearly full.');
    for (const u of units) rain.set(u, step < 12 ? params.depth : 0);
  } });
sim.register({ id: 'reservoir', unitClass: 'SU', params: { k: 0.2 }, attributes: { area: 'm2' }, requires: { rain: 'm' },
  produces: { q: 'm3/s', storage: { measure: 'm3', initial: 0 } },
  runStep({ units, params, deltaT }, { rain, area, q, storage }) {
    for (const u of units) {
      const volume = storage.previous(u) + rain.get(u) * area.get(u) + q.sumFrom(u) * deltaT;
      q.set(u, (params.k * volume) / deltaT);
      storage.set(u, volume * Math.sqrt(1 - params.k) ** 2);
    }
  } });`;
const MANY = `const star = simulation({ begin: '2024-06-01', steps: 1, deltaT: 60 });
const lake = star.addUnit('SU', 0);
for (let id = 1; id <= 250; id++) star.addUnit('SU', id).connectTo(lake);
star.register({ id: 'add', unitClass: 'SU', produces: { x: '' },
  runStep({ units }, { x }) { for (const u of units) x.set(u, u.id + x.sumFrom(u)); } });
star.run();
star.why(lake, 'x')`;

const SLOW = `const slow = simulation({ begin: '2024-06-01', steps: 100_000, deltaT: 60 });
slow.register({ id: 'wait', params: { ms: 5 },
  runStep({ params }) { for (const end = Date.now() + params.ms; Date.now() < end; ); } });
const other = simulation({ begin: '2024-06-01', steps: 7, deltaT: 60 });`;

const long = { timeout: 180_000 };
const soon = { timeout: 20_000 };

function inspector({ page }: Notebook) {
  const panel = page.locator('#thalweg-inspector');
  const part = (name: string) => panel.locator(`.thalweg-i-${name}`);
  return {
    panel,
    part,
    press: (name: string) => panel.getByRole('button', { name, exact: true }).click(),
    reads: (name: string, text: RegExp) =>
      expect.poll(() => part(name).allInnerTexts().then(String), soon).toMatch(text),
    async type(label: string, text: string) {
      await panel.getByLabel(label, { exact: true }).fill(text);
      await page.keyboard.press('Enter');
    },
  };
}

describeInLab('debugging in JupyterLab', (open) => {
  it('steps, breaks, edits and fails in the panel, whose cell then does the same', long, async () => {
    const notebook = await open([MODEL, 'diagram(sim)', 'sim.fingerprint()'], { width: 1520, height: 1200 });
    const { page } = notebook;
    const { panel, part, press, reads, type } = inspector(notebook);
    await notebook.command('thalweg:inspector');
    await reads('empty', /No simulation yet/);
    await notebook.run(0);
    await reads('done', /^0 of 48/);
    await notebook.run(1);
    await notebook.scrollTo(0);

    await press('Step');
    await reads('done', /^1 of/);
    await press('Function');
    await reads('notice', /reservoir comes next/);
    for (const key of 'tststb') await page.keyboard.press(key);
    await reads('script', /2 earlier lines\nsim.step\(2\);\nsim.rewind\(\);/);
    await reads('date', /2024-06-01 00:10/);

    await panel.getByLabel('Variable to watch').selectOption('q');
    await type('Threshold', '0.15');
    await press('Run');
    await reads('notice', /q of SU#4 went above 0.15/);
    await reads('unit', /^SU#4[^]*tag\s<b>/);
    await part('unit').getByRole('button', { name: 'SU#3' }).click();
    await reads('unit', /^SU#3[^]*30,000 m2[^]*Flows to\sSU#4[^]*work: tillage/);
    await reads('message', /step 3 · storm\sThe gauge is nearly full/);
    await press('Remove breakpoint 1');

    await type('k of reservoir', '0,5');
    await reads('function', /with a decimal point/);
    await type('k of reservoir', '2');
    await press('Step');
    await reads('failure', /failed[^]*NaN[^]*In\[1\], line 16\sstorage.set/);
    await notebook.screenshot('inspector-failed');
    await type('k of reservoir', '0.3');
    await part('slider').fill('30');
    await reads('done', /^30 of/);
    expect(await part('failure').count()).toBe(0);
    expect(await part('mark').evaluateAll((marks) => marks.map((mark) => mark.title.split(',')[0]))).toEqual(
      expect.arrayContaining(['Breakpoint', 'Edit', 'Warning']),
    );
    await part('slider').blur();
    await notebook.screenshot('inspector');
    await press('Why q');
    await reads('why', /written by reservoir at In\[1\], line 15/);
    await notebook.setTheme('Dark');
    await notebook.screenshot('inspector-dark');
    await notebook.setTheme('Light');

    const byHand = await (await notebook.run(2)).innerText();
    await press('Insert as a cell');
    await part('script').waitFor({ state: 'detached' });
    expect((await notebook.save()).cells[2].source.join('')).toContain(
      'sim.stepFunction();\nsim.step(2);\nsim.rewind();',
    );
    await notebook.run(0);
    await reads('done', /^0 of/);
    await notebook.run(2);
    const hash = (text: string) => /'.+'/.exec(text)![0];
    expect(hash(await (await notebook.run(3)).innerText())).toBe(hash(byHand));
  });

  it('pauses and stops a run, and recovers from a reload and a restart', long, async () => {
    const notebook = await open([SLOW], { height: 800 });
    const { page } = notebook;
    const { panel, part, press, reads, type } = inspector(notebook);
    const done = async () => parseInt((await part('done').innerText()).replace(',', ''));
    const halts = async (start: string, stop: () => Promise<void>) => {
      const before = await done();
      await press(start);
      await expect.poll(done, soon).toBeGreaterThan(before + 1);
      await stop();
      await reads('status', /^paused/);
    };
    await notebook.run(0);
    await notebook.command('thalweg:step');
    await reads('done', /^1 of 100,000/);
    await halts('Play', () => press('Pause'));
    await halts('Run', () => notebook.command('notebook:interrupt-kernel'));

    // A step that would never end must give way to Pause.
    await type('ms of wait', '1e9');
    await reads('script', /ms: 1000000000/);
    const reached = await done();
    await press('Run');
    await press('Pause');
    await type('ms of wait', '0');
    await reads('script', /ms: 0 /);
    expect(await done()).toBe(reached);

    await notebook.save();
    await page.reload();
    await reads('script', new RegExp(`slow.step\\(${reached}\\)`));
    await page.locator('#jupyterlab-splash').waitFor({ state: 'detached' });
    await page.evaluate(() => globalThis.jupyterapp.shell.currentWidget.sessionContext.restartKernel());
    await reads('empty', /No simulation yet/);
    await notebook.run(0);
    await reads('done', /^0 of/);
    await press('Step');
    await reads('done', /^1 of/);

    await panel.getByLabel('Simulation', { exact: true }).selectOption('other');
    await reads('done', /^0 of 7/);
    await page.evaluate(async () => {
      const { commands, serviceManager } = globalThis.jupyterapp;
      const { path } = await serviceManager.contents.newUntitled({ type: 'notebook' });
      await commands.execute('docmanager:open', { path, kernelPreference: { shouldStart: false, canStart: false } });
    });
    await reads('empty', /No Thalweg kernel/);
    await page
      .locator('.lm-DockPanel-tabBar')
      .getByText(/^notebook-/)
      .click();
    await reads('done', /^0 of 7/);
  });

  it('unfolds a why from the notebook and then from the kernel, and draws the model', long, async () => {
    const faulty = `sim.register({ id: 'erosion', unitClass: 'SU', requires: { q: 'kg/s', cover: '%' }, uses: { rain: 'mm' },
      produces: { sediment: 'kg' }, runStep() {} });
    diagram(sim);`;
    const why = "sim.run();\nsim.why(sim.unit('SU', 4), 'q', 14)";
    const cells = [MODEL, why, `diagram(sim);\n${faulty}`, 'sim.reset()', MANY];
    const notebook = await open(cells, { height: 1500 });
    await notebook.run(0);
    const tree = await notebook.run(1);
    const stored = JSON.stringify((await notebook.save()).cells[1].outputs);
    const unfold = (name: string, step: number, unit = 4) =>
      tree
        .locator('details:not([open]) > summary', { hasText: new RegExp(`^${name}=.*SU#${unit} · step ${step}\\b`) })
        .last()
        .click();
    await unfold('storage', 13);
    await unfold('q', 14, 3);
    const diagrams = await notebook.run(2);
    expect(await diagrams.locator('.thalweg-diagram-function').count()).toBe(5);
    expect(await diagrams.locator('.thalweg-diagram-faulty').textContent()).toContain('erosion');
    expect(await diagrams.locator('.thalweg-diagram-fault').count()).toBe(2);
    await notebook.scrollTo(1);
    await notebook.screenshot('why-and-diagram');
    await notebook.setTheme('Dark');
    await notebook.screenshot('why-and-diagram-dark');
    await notebook.setTheme('Light');

    for (const step of [12, 11, 10, 9]) await unfold('storage', step);
    await tree.getByText('SU#4 · step 8').waitFor();
    expect(stored).not.toContain('SU#4 · step 8');
    await notebook.run(3);
    await notebook.scrollTo(1);
    await unfold('storage', 8);
    await tree.getByText('The run has been rewound').waitFor();

    const many = await notebook.run(4);
    await many.locator('summary', { hasText: '250 values' }).click();
    for (const left of [234, 134]) await many.getByRole('button', { name: `Show ${left} more` }).click();
    await many.getByRole('button', { name: 'Show 34 more' }).waitFor();
    const sources = await many.getByText(/^SU#\d+ · step 0$/).allTextContents();
    expect(sources).toEqual(Array.from({ length: 217 }, (_, id) => `SU#${id} · step 0`));
    await many.locator('summary', { hasText: 'SU#216 ' }).click();
    await many.locator('details[open]', { hasText: /^x= 216SU#216.*written by add/ }).waitFor();
    await notebook.screenshot('why-more');
    await notebook.scrollTo(1);

    await notebook.page.evaluate(() => globalThis.jupyterapp.shell.currentWidget.sessionContext.shutdown());
    await unfold('q', 14, 1);
    await tree.getByText('10,000 m2').waitFor();
    await unfold('rain', 9);
    await tree.getByText('no kernel holds this run').waitFor();

    await notebook.outputs(4);
    await many.getByRole('button', { name: 'Show 34 more' }).click();
    await many.getByText('no kernel holds this run').waitFor();
  });
});
