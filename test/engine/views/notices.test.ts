import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { inspect } from 'node:util';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { tableFromIPC } from '@uwdata/flechette';
import { describe, expect, it, onTestFinished } from 'vitest';
import {
  bias,
  compare,
  display,
  explore,
  graph,
  kge,
  nse,
  plot,
  rmse,
  simulation,
  table,
} from '../../../engine/index.js';
import type { Caption } from '../../../engine/views/stored/common.js';
import { capturePrints, chain, faultOf, rainfall, reservoir, source } from '../support.js';
import { EXPLORE, rectangle } from './maps.js';
import { bundles, chartOf, readSvg } from './shown.js';

const printed = capturePrints();
const nextTask = () => new Promise((resolve) => setTimeout(resolve, 5));

const heavyRain = { ...rainfall, ...source('rain', (_, { step }) => (step < 6 ? 20 : 0), 'mm'), id: 'storm' };
const outlet = (sim) => sim.unit('SU', 2);
const gaugeOf = (sim, length = 8) => ({
  times: Array.from({ length }, (_, step) => sim.dateOf(step)),
  values: Array.from({ length }, (_, step) => step),
});

/** The storm on two fields that have shapes, after so many steps. */
function fields(steps, options = {}) {
  const sim = simulation({ begin: '2024-06-01', steps: 144, deltaT: '10min', ...options });
  const [slope, foot] = [1, 2].map((id) =>
    sim.addUnit('SU', id, { attributes: { area: 10_000 }, geometry: rectangle(100 * id, 0, 100, 100) }),
  );
  slope.connectTo(foot);
  for (const fn of [rainfall, reservoir]) sim.register(fn);
  sim.step(steps);
  return sim;
}

function changedAtStep10(options = {}) {
  const sim = fields(10, options);
  sim.setParams('reservoir', { k: 0.6 });
  sim.step(20);
  return sim;
}

const VIEWS = {
  'a plot of a simulation': (sim) => plot(sim, 'q'),
  'a plot of a unit': (sim) => plot(outlet(sim), ['rain', 'q']),
  'a plot of forks': (sim) => plot([sim, sim.fork()], 'q'),
  'a plot of a series': (sim) => plot(outlet(sim).series('q')),
  'a plot of a copied series': (sim) => plot({ ...outlet(sim).series('q'), name: 'flow' }),
  'a plot with it as the observations': (sim) => plot(gaugeOf(sim, 144), { observed: outlet(sim).series('q') }),
  'a graph': (sim) => graph(sim, { color: 'q', layout: true }),
  'a map': (sim) => graph(sim, { color: 'q' }),
  'the explorer': (sim) => explore(sim),
  'a table': (sim) => display(table(sim, 'q')),
  'a table of a series': (sim) => display(table(outlet(sim).series('q'))),
  'a why tree': (sim) => display(sim.why(outlet(sim), 'q')),
  'the card of the simulation': (sim) => display(sim),
  'the card of a unit': (sim) => display(outlet(sim)),
  'the card of some units': (sim) => display([outlet(sim)]),
  'the card of a series': (sim) => display(outlet(sim).series('q')),
  'the card of a comparison': (sim) => display(compare(sim, sim.fork())),
  'a score': (sim) => display(nse(outlet(sim).series('q'), gaugeOf(sim))),
};

/** The words of each form of an output. */
function formsOf(act) {
  return Object.entries(bundles(act)[0]).map(([type, form]: [string, string & Caption]) => {
    if (type === 'image/svg+xml') return readSvg(form).texts.join(' ');
    return type.endsWith('+json') ? (form.notices ?? []).map(({ text }) => text).join(' ') : form;
  });
}

describe.each(Object.entries(VIEWS))('%s', (_, show) => {
  function expectInEveryForm(sim, pattern) {
    const forms = formsOf(() => show(sim));
    expect(forms.length).toBeGreaterThan(1);
    for (const form of forms) expect(form).toMatch(pattern);
  }

  it('says that a finished run is from before an edit, until it is run again', () => {
    const sim = fields(144);
    sim.register(heavyRain);
    sim.run();
    expectInEveryForm(sim, /Out of date: these results are from before your change.* after step 143\..*sim\.reset\(\)/);
    sim.reset();
    sim.run();
    for (const form of formsOf(() => show(sim))) expect(form).not.toMatch(/Out of date|mid-run|May not be exact/);
  });

  it('names the step of a change in mid-run', () =>
    expectInEveryForm(changedAtStep10(), /Changed in mid-run: the model changed at step 10 \(.*reservoir/));

  it('repeats a warning that the results may not be exact', () => {
    const sim = fields(0);
    let outside = 0;
    sim.register(source('drift', () => outside++, '', { state: () => ({ large: new Array(100_000).fill(0) }) }));
    sim.step(20);
    sim.rewind(5);
    sim.step();
    expectInEveryForm(sim, /May not be exact: warning from make-drift at step \d+/);
  });
});

describe('a chart', () => {
  it.each([
    ['1.6', 10],
    ['2.x', 11],
  ])('marks the first step that has the change, under the %s rule', (timeRule, step) => {
    const [sim, straight] = [changedAtStep10({ timeRule }), fields(30, { timeRule })];
    expect(compare(sim, straight).step).toBe(step);
    const changes = [{ time: +sim.dateOf(step), label: `changed at step ${step}` }];
    expect(chartOf(() => plot(sim, 'q')).changes).toEqual(changes);
    expect(bundles(() => explore(sim))[0][EXPLORE].changes).toEqual(changes);
    expect(readSvg(bundles(() => plot(sim, 'q'))[0]['image/svg+xml']).texts).toContain(changes[0].label);
  });

  it('marks the last step, and tells from when the change applies, before the run goes on', () => {
    const sim = fields(10);
    sim.setParams('reservoir', { k: 0.6 });
    const { changes, notices } = chartOf(() => plot(sim, 'q'));
    expect(changes).toEqual([{ time: +sim.dateOf(9), label: 'changed after step 9' }]);
    expect(notices).toEqual([{ kind: 'outdated', text: expect.stringContaining('It applies from step 10 on.') }]);
  });

  it('names the fork that was changed', () => {
    const sim = fields(10);
    const fork = sim.fork('drained');
    fork.setParams('reservoir', { k: 0.6 });
    for (const each of [sim, fork]) each.run();
    const { changes, notices } = chartOf(() => plot([sim, fork], 'q'));
    expect(changes.map(({ label }) => label)).toEqual(['drained changed at step 10']);
    expect(notices).toEqual([{ kind: 'changed', text: expect.stringContaining('for drained, the model changed') }]);
    expect(chartOf(() => plot(sim, 'q'))).not.toHaveProperty('notices');
  });

  it('summarises many changes', () => {
    const sim = fields(1);
    for (let step = 1; step <= 100; step++) {
      sim.setParams('reservoir', { k: step / 1000 });
      sim.step();
    }
    const { changes, notices } = chartOf(() => plot(sim, 'q'));
    expect(changes.map(({ label }) => label)).toEqual(['first of 100 changes, at step 1', 'last change, at step 100']);
    expect(notices.map(({ text }) => text)).toEqual([
      expect.stringContaining('changed 100 times, first at step 1 and last at step 100'),
    ]);
  });

  it('tells of a change whose step has been dropped, with no line', () => {
    const chart = chartOf(() => plot(changedAtStep10({ keep: 5 }), 'q'));
    expect([chart.notices.length, chart.changes]).toEqual([1, undefined]);
  });
});

describe('a series', () => {
  it('keeps its shape, and what held when it was taken', () => {
    const sim = fields(144);
    const before = outlet(sim).series('q');
    sim.register(heavyRain);
    const outdated = outlet(sim).series('q');
    sim.reset();
    sim.run();
    expect(Reflect.ownKeys(outdated)).toEqual(['times', 'values', 'name', 'measure', 'unit']);
    expect(chartOf(() => plot([before, outlet(sim).series('q')]))).not.toHaveProperty('notices');
    expect(chartOf(() => plot([before, outdated])).notices[0].text).toContain('for q on SU#2 (2), these results');
  });

  it('in a list, which is shown as plain text, has its notice too', () => {
    const list = [fields(30), changedAtStep10()].map((sim) => outlet(sim).series('q'));
    expect(bundles(() => display(list))[0]['text/plain']).toMatch(/^Changed in mid-run: for series 2, .*\n\[/);
  });

  it('keeps no simulation alive, nor does its score', async () => {
    setFlagsFromString('--expose-gc');
    const take = (sim) => {
      const series = outlet(sim).series('q');
      return { held: [series, nse(series, gaugeOf(sim))], refs: [sim, outlet(sim)].map((each) => new WeakRef(each)) };
    };
    const { held, refs } = take(changedAtStep10());
    await nextTask();
    runInNewContext('gc')();
    expect([held.length, ...refs.map((ref) => ref.deref())]).toEqual([2, undefined, undefined]);
  });
});

describe('a score', () => {
  it.each([nse, kge, rmse, bias])('warns once in a loop, and again when its cell is run again', async (score) => {
    const sim = changedAtStep10();
    const warning = expect.stringMatching(new RegExp(`^Warning from ${score.name}\\. .* at step 10`));
    for (let i = 0; i < 50; i++) await score(outlet(sim.fork()).series('q'), gaugeOf(sim));
    expect(printed).toEqual([warning]);
    await nextTask();
    expect(inspect(score(outlet(sim).series('q'), gaugeOf(sim)))).toMatch(/pairs\)\nChanged in mid-run/);
    expect(printed).toEqual([warning, warning]);
  });

  it('warns a few times only in a loop that makes new simulations', () => {
    for (let i = 0; i < 10; i++) {
      const sim = changedAtStep10();
      nse(outlet(sim).series('q'), gaugeOf(sim));
    }
    expect(printed).toHaveLength(3);
  });

  it('of an unchanged run is one line, with no warning', () => {
    const sim = fields(8);
    const score = rmse(outlet(sim).series('rain'), { ...gaugeOf(sim, 9), values: [2, 2, 2, 2, 2, 2, 0, 0, 0] });
    expect(bundles(() => display(score))).toEqual([
      { 'text/plain': '0 (rmse of 8 pairs; left out: 1 outside the period)' },
    ]);
    expect([score.leftOut, printed]).toStrictEqual([{ gaps: 0, outside: 1, between: 0 }, []]);
  });

  it('says that keep has dropped some of its steps', async () => {
    const { sim, units } = chain(1, { steps: 8, keep: 3 });
    sim.register(source('q', (_, { step }) => (step < 5 ? 100 : step)));
    sim.run();
    const [q, gauge] = [units[0].series('q'), gaugeOf(sim, 9)];
    const score = nse(q, gauge);
    expect([score.value, score.pairs, score.leftOut]).toEqual([1, 3, { gaps: 0, outside: 1, between: 0, dropped: 5 }]);
    expect(inspect(score)).toContain('1 outside the period, 5 on steps that keep has dropped');
    expect(printed).toEqual([expect.stringMatching(/uses 3 pairs and leaves out 5.*keep: 3.*raise keep/)]);
    expect(nse(gauge, q).leftOut.dropped).toBe(5);
    expect(faultOf(() => nse(q, gaugeOf(sim, 4))).message).toContain('keep has dropped the steps that were observed');
    await nextTask();
    expect(nse(q, gauge, { from: sim.dateOf(5) }).leftOut).toEqual({ gaps: 0, outside: 6, between: 0 });
    expect(printed).toHaveLength(1);
  });
});

it('a table warns as it is saved, leaves a CSV file plain, and puts the notice in an Arrow file', async () => {
  const dir = mkdtempSync(join(tmpdir(), 'thalweg-'));
  onTestFinished(() => rmSync(dir, { recursive: true }));
  const results = table(changedAtStep10(), 'q');
  await results.save(join(dir, 'q.csv'));
  expect(printed).toEqual([expect.stringMatching(/^Warning from table\(\)\.save\. .* at step 10/)]);
  expect(readFileSync(join(dir, 'q.csv'), 'utf8')).toMatch(/^step,date,unitClass,id,q\n/);
  await results.save(join(dir, 'q.arrow'));
  expect(tableFromIPC(readFileSync(join(dir, 'q.arrow'))).schema.metadata.get('notices')).toContain('at step 10');
});
