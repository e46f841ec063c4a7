import { execFileSync } from 'node:child_process';
import { describe, expect, it, vi } from 'vitest';
import { resultBundle } from '../../../engine/views/display.js';
import { display, plot } from '../../../engine/views/index.js';
import { formatNumber, shorten } from '../../../engine/views/shared/format.js';
import { ROOT } from '../../support/needs.js';
import { empty, ran, tree, twoFields } from './landscapes.js';
import { bundles } from './shown.js';

const text = (value: unknown) => resultBundle(value)!['text/plain'] as string;
const html = (value: unknown) => resultBundle(value)!['text/html'] as string | undefined;

describe('a cell that ends with', () => {
  it('a simulation shows its clock, classes, functions and variables', () => {
    const shown = text(ran(twoFields(), 10));
    expect(shown).toContain('Simulation (10 of 144 steps)');
    expect(shown).toMatch(/Latest: +step 9 \(2024-06-01 01:30\)/);
    expect(shown).toMatch(/SU +2 +1 +area and crop/);
    expect(shown).toMatch(/reservoir SU +SU +area, rain +q, storage +k = 0.2/);
    expect(text(twoFields())).toMatch(/not started[^]*q +SU +m3\/s/);
    expect(text(ran(twoFields()))).toContain('finished');
    expect(text(empty())).toContain('sim.addUnit');
  });

  it('a simulation runs none of its hooks', () => {
    const sim = twoFields();
    const hook = vi.fn();
    sim.register({
      id: 'spy',
      unitClass: 'SU',
      initParams: hook,
      prepareData: hook,
      checkConsistency: hook,
      runStep: hook,
    });
    expect(text(sim)).toContain('spy');
    expect(hook).not.toHaveBeenCalled();
  });

  it('a unit shows its links, attributes, latest values and events', () => {
    const sim = twoFields();
    const foot = sim.unit('SU', 2);
    foot.addEvent('2024-06-01 06:00', { work: 'tillage' });
    sim.step();
    expect(text(foot)).toMatch(/Receives from: +SU#1[^]*area +30,000 m2[^]*q +0.0226667 m3\/s[^]*06:00 +work: tillage/);
    sim.deleteUnit(foot);
    expect(text(foot)).toBe('SU#2 (deleted)');
    expect(text([foot, sim.unit('SU', 1)])).toContain('SU#2 (deleted)');
  });

  it('a list of units shows the first, and counts the rest', () => {
    const shown = text(ran(tree(5000, undefined, 2)).units());
    expect(shown).toMatch(/^5,000 units[^]*q \(m3\/s\)[^]*and 4,980 more$/);
    expect(shown.split('\n').length).toBeLessThan(30);
  });

  it('a series shows its ends and its peak', () => {
    const shown = text(ran(twoFields()).unit('SU', 2).series('q'));
    expect(shown).toMatch(/Highest, at 2024-06-01 00:50: +0.102004 m3\/s/);
    expect(shown).toMatch(/0 +2024-06-01 00:00 +0.0226667[^]*…[^]*143 +2024-06-01 23:50/);
    const times = [0, 1, 2].map((i) => new Date(i * 60_000));
    expect(text({ times, values: [NaN, 1, 3] })).toMatch(
      /Mean of the values: +2\n +Highest, at 1970-01-01 00:02: +3\n.*1 value/,
    );
  });

  it('a check shows its verdict, even when the list is empty', () => {
    const sim = twoFields();
    expect(text(sim.check())).toBe('Check (no problems found)');
    sim.unregister('storm SU');
    expect(text(sim.check())).toMatch(/Check \(1 error\)[^]*requires rain.*missing-variable/);
  });

  it("messages, or a run's outcome, shows them in words", () => {
    const sim = twoFields();
    sim.register({ id: 'talk', unitClass: 'SU', runStep: ({ log, step }) => log(`hello ${step}`) });
    expect(text(sim.step(2))).toBe('2 of 144 steps done, up to step 1 (2024-06-01 00:10).');
    expect(text(sim.messages)).toMatch(/2 log lines[^]*info +1 +2024-06-01 00:10 +talk +hello 1/);
  });

  it('anything else shows it as Node would, also if it only resembles ours', () => {
    expect([text([]), text('a'), text(null), text({ a: 1n })]).toEqual(['[]', "'a'", 'null', '{ a: 1n }']);
    const lookAlikes = [
      { times: [1], values: [2] },
      { times: [], values: [], more: 1 },
      new Array(3),
      [twoFields().unit('SU', 1), 2],
    ];
    expect(lookAlikes.map(html)).toEqual(Array(4).fill(undefined));
  });

  it('a plot shows nothing more', () => {
    expect(bundles(() => display(plot(twoFields(), 'q')))).toHaveLength(1);
    expect(resultBundle(undefined)).toBeUndefined();
  });
});

it('a script with no kernel prints the text, the same in any time zone and locale', () => {
  const script = `
    import { simulation, display, plot } from 'thalweg';
    display('plain');
    display(simulation({ begin: '2024-03-31', steps: 2000, deltaT: '1h' }));
    plot({ times: [new Date(0), new Date(3600e3)], values: [0.5, 12345.6] });`;
  const run = (TZ: string, LC_ALL: string) =>
    execFileSync(process.execPath, ['--input-type=module', '-e', script], {
      cwd: ROOT,
      env: { ...process.env, TZ, LC_ALL },
      encoding: 'utf8',
    });
  const printed = run('UTC', 'C');
  expect(printed).toMatch(
    /^plain\nSimulation \(not started, 2,000 steps\)[^]*0.5 to 12,345.6, highest at 1970-01-01 01:00/,
  );
  expect(run('Pacific/Auckland', 'de_DE.UTF-8')).toBe(printed);
});

it.each([
  [0.1 + 0.2, '0.3'],
  [2024, '2024'],
  [123_456.7, '123,457'],
  [-0.00001234, '-1.234e-5'],
  [1e20, '1e20'],
  [1e-10, '1e-10'],
])('%d is written %s', (value, written) => {
  expect(formatNumber(value)).toBe(written);
});

it('a long name keeps its end, and no character is cut in half', () => {
  expect(shorten('water.surf.Q.downstream-rs', 16)).toBe('water.surf…am-rs');
  expect(shorten('🌊'.repeat(9), 4)).toBe('🌊🌊…🌊');
});
