import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { nodeHost } from '../../engine/node/host.js';
import { edited, file, folder, HILLSIDE, read } from '../engine/formats/support.js';
import { COMMAND } from '../support/jupyter.js';

const functions = (value: string, top = '') =>
  file(
    `import { defineFunction } from 'thalweg'; ${top}
export const helper = (x: number): number => x;
export default defineFunction({
  id: 'hillside.runoff', unitClass: 'Plot', params: { loss: 0 }, requires: { rain: '' }, produces: { runoff: '' },
  runStep({ units, params, step, warn, random }, { rain, runoff }) {
    for (const u of units) runoff.set(u, ${value});
  },
});`,
    'functions.ts',
  );

function run(...args: string[]) {
  const cwd = folder();
  const { status, stdout, stderr } = spawnSync(process.execPath, [COMMAND, 'run', ...args], {
    cwd,
    encoding: 'utf8',
    timeout: 50_000,
  });
  return { status, stdout, stderr, results: () => read(cwd, 'out', 'Plot3_foot.scalars.out') };
}

describe('thalweg run', () => {
  it('runs a dataset with the functions of a file, and groups their warnings', () => {
    const path = functions(`(warn('dry'), rain.get(u) * params.loss * factor)`, `import { factor } from './factor';`);
    writeFileSync(join(dirname(path), 'factor.ts'), 'export const factor: number = await Promise.resolve(2);');
    const { status, stdout, stderr, results } = run(HILLSIDE, '--out', 'out', '--functions', path);
    expect(stderr).toMatch(/^Warning from hillside.runoff.*dry \[12 such warnings.*\]$/m);
    expect([status, stdout]).toEqual([0, expect.stringMatching(/^Ran 4 steps on 4 units/)]);
    expect(results()).toMatch(/03:00;2.50;1.25\n$/);
  });

  it("is not held to Node's default heap, and explains its death", () => {
    const top = `import v8 from 'node:v8'; console.log(v8.getHeapStatistics().heap_size_limit);`;
    const killing = functions(`Number(process.kill(process.pid, 'SIGKILL'))`, top);
    const { status, stdout, stderr } = run(HILLSIDE, '--out', 'out', '--functions', killing);
    expect(Number(stdout)).toBeGreaterThan(0.99 * nodeHost.memory());
    expect([status, stderr]).toEqual([4, expect.stringMatching(/lack of memory.*with keep/)]);
  });

  it('takes a seed, and with --quiet prints nothing', () => {
    const path = functions('random()');
    const ran = (seed) => run(HILLSIDE, '--out', 'out', '--functions', path, '--quiet', '--random-seed', seed);
    const [first, again, other] = ['1', '1', '2'].map(ran);
    const rows = ({ results }) => results().replace(/^[%#].*/gm, '');
    expect([first.stdout, rows(again) === rows(first), rows(other) === rows(first)]).toEqual(['', true, false]);
  });

  it('reads a series as its options say', () => {
    const gauge = ['01/03/2020 02:00+02:00\t0', '01/03/2020 04:00+02:00\t4,000', '01/03/2020 06:00+02:00\t1,000'];
    const dataset = edited(HILLSIDE, { 'gauge.dat': gauge.join('\n') });
    const usual = ['--out', 'out', '--functions', functions('rain.get(u)')];
    const options = ['--date-order', 'dmy', '--time-zone', 'utc', '--decimal', ',', '--encoding', 'cp850'];
    const rows = ({ results }) => results().replace(/^[%#].*/gm, '');
    expect(rows(run(dataset, ...usual, ...options))).toBe(rows(run(HILLSIDE, ...usual)));
    expect(run(dataset, ...usual, ...options.slice(0, 4)).stderr).toMatch(/--decimal/);
  });

  it('shows progress in a long run', () => {
    const slow = functions('(Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 100), 1)');
    expect(run(HILLSIDE, '--out', 'out', '--functions', slow).stderr).toMatch(/█+ 4 of 4 steps in/);
  });

  it('stops at a failing step with the line of the function, and keeps the rows before it', () => {
    const { status, stderr, results } = run(HILLSIDE, '--out', 'out', '--functions', functions('1 / (2 - step)'));
    expect([status, stderr]).toEqual([4, expect.stringMatching(/step 2[^]*functions.ts:6/)]);
    expect(results()).toMatch(/\n2020-03-01 01:00;2.00;1.00\n$/);
  });

  it.each([
    [1, /--out/, () => [HILLSIDE]],
    [1, /whole number/, () => [HILLSIDE, '--out', 'out', '--random-seed', 'one']],
    [2, /encoding 'runic' is unknown/, () => [HILLSIDE, '--out', 'out', '--encoding', 'runic']],
    [
      2,
      /line 5.*--date-order dmy/,
      () => [edited(HILLSIDE, { 'run.xml': [/2020-03-01/g, '01/03/2020'] }), '--out', 'out'],
    ],
    [3, /hillside.runoff[^]*--functions/, () => [HILLSIDE, '--out', 'out']],
    [5, /functions.ts, line 6/, () => [HILLSIDE, '--out', 'out', '--functions', functions('1 +')]],
    [5, /exports no function/, () => [HILLSIDE, '--out', 'out', '--functions', file('export const a = 1;', 'a.js')]],
    [6, /--out/, () => [HILLSIDE, '--out', file(''), '--functions', functions('1')]],
  ])('exits with %d and says %s', (code, message, args) => {
    const { status, stderr } = run(...args());
    expect([status, stderr]).toEqual([code, expect.stringMatching(message)]);
  });
});
