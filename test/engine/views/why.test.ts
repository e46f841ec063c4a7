import { describe, expect, it } from 'vitest';
import { compare } from '../../../engine/index.js';
import { resultBundle } from '../../../engine/views/display.js';
import { whyView } from '../../../engine/views/why/tree.js';
import { ran, scripted, tree, twoFields } from './landscapes.js';

const all = (row) => [row, ...(row.rows ?? []).flatMap(all)];

describe('the tree of a why', () => {
  it('holds the writer, its line and its inputs, and theirs in turn', () => {
    const sim = ran(twoFields(), 4);
    const { title, root } = whyView(sim.why(sim.unit('SU', 2), 'q', 0));
    expect(title).toBe('Why q of SU#2 is 0.0226667 m3/s');
    expect(root.writer).toMatchObject({ id: 'reservoir SU', place: expect.stringMatching(/support.ts, line \d+$/) });
    expect(root.rows.map(({ kind, name, value }) => `${kind} ${name} ${value}`)).toEqual([
      'initial storage 0 m3',
      'variable rain 2 mm',
      'attribute area 30,000 m2',
      'variable q 0.0133333 m3/s',
      'parameter k 0.2',
    ]);
    expect(root.rows[1]).toMatchObject({ readAs: '0.002 m', writer: { id: 'storm SU' }, rows: [] });
    expect(root.rows[3].rows[2]).toMatchObject({ name: 'area', where: 'SU#1' });
  });

  it('groups the inputs of one name, and stores a bounded part', () => {
    const sim = ran(
      tree(301, () => 1),
      30,
    );
    const view = whyView(sim.why(sim.unit('SU', 1), 'q'));
    const group = view.root.rows.find(({ kind }) => kind === 'group');
    expect(group).toMatchObject({ name: 'q', where: '300 units · step 29' });
    expect(group.value).toMatch(/^300 values, [\d.]+ to [\d.]+ m3\/s$/);
    expect(group.rows.at(-1)).toMatchObject({ kind: 'more', name: '284 more', ask: expect.any(Number) });
    expect(all(view.root).length).toBeLessThan(200);
  });

  it('gives each unit its own row where a run of steps was recalled on several', () => {
    const sim = twoFields();
    sim.register({
      id: 'total',
      unitClass: 'SU',
      requires: { rain: 'mm' },
      produces: { x: '' },
      runStep({ units, step, recall }, { rain, x }) {
        for (const u of units) {
          for (const each of [...u.from, u]) recall(rain, each, 0, step);
          x.set(u, 0);
        }
      },
    });
    const { rows } = whyView(ran(sim, 100).why(sim.unit('SU', 2), 'x')).root;
    expect(rows.map(({ value, where }) => `${where}: ${value}`)).toEqual([
      'SU#1 · steps 0 to 99: 100 values, 0 to 2 mm',
      'SU#2 · steps 0 to 99: 100 values, 0 to 2 mm',
    ]);
  });

  it('says in every form that a value was not reproduced', () => {
    let calls = 0;
    const sim = scripted(1, 2, '', () => calls++);
    const bundle = resultBundle(sim.why(sim.unit('SU', 1), 'x'));
    expect(bundle['application/vnd.thalweg.why.v1+json']).toMatchObject({ root: { reproduced: false } });
    for (const form of ['text/html', 'text/plain']) expect(bundle[form]).toMatch(/NOT REPRODUCED.*Math\.random/);
  });
});

it('shows comparisons and breakpoints as cards', () => {
  const sim = ran(twoFields(), 3);
  const fork = sim.fork('slow');
  expect(resultBundle(compare(sim, fork))['text/plain']).toContain('Comparison (the same)');
  fork.setParams('reservoir SU', { k: 0.1 });
  expect(resultBundle(compare(ran(sim), ran(fork)))['text/plain']).toMatch(/part at step 3[^]*SU#1[^]*first: +-0\./);
  expect(resultBundle(sim.breakWhen({ warning: true }))['text/plain']).toMatch(/^Breakpoint 1\n.*any warning$/);
  expect(resultBundle(sim.breakpoints)['text/plain']).toMatch(/^1 breakpoint\n[^]*1 {2}any warning$/);
  expect(resultBundle({ id: 1, description: 'mine' })['text/html']).toBeUndefined();
});
