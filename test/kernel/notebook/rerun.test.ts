import { cpSync, existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { host } from '../../../engine/host/index.js';
import { VERSION } from '../../../kernel/node/package.js';
import { folder } from '../../engine/formats/support.js';
import { project, RAIN, readJson, STORM, thalweg } from './support.js';

const FILES = {
  'rain.csv': RAIN,
  'seen.txt': '3',
  'scale.ts': `export { gain } from './gain.ts';`,
  'gain.ts': 'export const gain: number = 2;',
};
const CELLS = [
  'md:# A storm',
  ...STORM,
  `import { readFileSync } from 'node:fs';
import { gain } from './scale.ts';
console.log(sim.fingerprint());
gain * Number(readFileSync('seen.txt', 'utf8'))`,
  `const runs = [sim.fork()]; runs[0].rewind(3);
{ const own = simulation({ steps: 2, deltaT: 1 }); own.register({ id: 'idle', runStep() {} }); own.run(); }`,
  `@raises-exception console.log('gone'); clearOutput(); input('Who?')`,
  `@skip-execution throw new Error('never');`,
];

describe('a notebook that has been run', () => {
  let home: string;
  beforeAll(async () => {
    home = project(CELLS, FILES);
    expect(await thalweg(folder(), 'run', join(home, 'a.ipynb'))).toMatchObject({ status: 0, stderr: '' });
  });

  /** Verifies a copy, in which each file has had one text replaced, or has been deleted. */
  function verify(edits: Record<string, [string | RegExp, string] | null>, ...options: string[]) {
    const dir = folder();
    cpSync(home, dir, { recursive: true });
    for (const [name, edit] of Object.entries(edits)) {
      if (edit) writeFileSync(join(dir, name), readFileSync(join(dir, name), 'utf8').replace(...edit));
      else rmSync(join(dir, name));
    }
    return thalweg(dir, 'verify', 'a.ipynb', ...options);
  }

  it('holds its outputs, fingerprints, checksums and our version', () => {
    const [, setUp, run, score, forks, asking, skipped] = readJson(home, 'a.ipynb').cells;
    expect(setUp.metadata.thalweg).toMatchObject({ version: VERSION, inputs: { 'rain.csv': host.sha256(RAIN) } });
    const fingerprint = score.outputs[0].text[0].trim();
    expect(run.metadata.thalweg.simulations).toEqual([{ name: 'sim', stepsDone: 8, fingerprint }]);
    expect(run.outputs[0].data).toHaveProperty(['image/svg+xml']);
    expect(score.outputs[1]).toMatchObject({ execution_count: 3, data: { 'text/plain': ['6'] } });
    expect(Object.keys(score.metadata.thalweg.inputs)).toEqual(['gain.ts', 'scale.ts', 'seen.txt']);
    expect(forks.metadata.thalweg.simulations).toMatchObject([
      { name: 'runs[0]', stepsDone: 5 },
      { name: '#1', stepsDone: 2 },
    ]);
    expect(asking.outputs).toMatchObject([{ output_type: 'error', evalue: expect.stringContaining('nobody to ask') }]);
    expect(skipped).toMatchObject({ execution_count: null, outputs: [] });
  });

  it('verifies in another folder', async () => {
    const { status, stdout } = await verify({}, '--strict');
    expect([status, stdout]).toEqual([0, expect.stringContaining('5 cells, 3 simulations, 4 input files')]);
  });

  it.each([
    [/cell 3 \(sim.run\(\);\)[^]*other values[^]*input rain.csv has changed/, { 'rain.csv': [',9', ',9.001'] }],
    [/cell 2[^]*input rain.csv is missing/, { 'rain.csv': null }],
    [/cell 4[^]*shows: 9[^]*input gain.ts has changed/, { 'gain.ts': ['2', '3'] }],
    [/cell 3[^]*code of cell 2 .* has been edited/, { 'a.ipynb': ['k = 0.2', 'k = 0.3'] }],
    [
      /cell 3[^]*out of order[^]*Thalweg 0.0.1/,
      { 'a.ipynb': [/"stepsDone": 8([^]*?"version": )".*"/, '"stepsDone": 7$1"0.0.1"'] },
    ],
  ])('fails to verify, and says %s', async (message, edits) => {
    const { status, stderr } = await verify(edits);
    expect([status, stderr]).toEqual([1, expect.stringMatching(message)]);
  });

  it('lets other text pass with a note, unless it is strict', async () => {
    const edits = { 'a.ipynb': ['"6"', '"7"'] };
    expect(await verify(edits)).toMatchObject({ status: 0, stdout: expect.stringMatching(/Note: .* cell 4/) });
    expect((await verify(edits, '--strict')).status).toBe(1);
  });

  it('takes --set, leaves the original alone, and writes what verifies', async () => {
    const before = readFileSync(join(home, 'a.ipynb'), 'utf8');
    const { stdout } = await thalweg(home, 'run', 'a.ipynb', '--set', 'k=0.5', '--out', 'b.ipynb');
    expect(stdout).toContain('Set k to 0.5 in cell 2; it was 0.2.');
    const [was, is] = ['a.ipynb', 'b.ipynb'].map((name) => readJson(home, name).cells[2].metadata.thalweg.simulations);
    expect(is[0].fingerprint).not.toBe(was[0].fingerprint);
    expect(readFileSync(join(home, 'a.ipynb'), 'utf8')).toBe(before);
    expect((await thalweg(home, 'verify', 'b.ipynb')).status).toBe(0);
  });
});

it('stops at a failing cell and keeps the notebook, or goes on if errors are allowed', async () => {
  const dir = project(['1', 'const area: number = "2 ha";', '3', 'process.exit(0)', '5']);
  const before = readFileSync(join(dir, 'a.ipynb'), 'utf8');
  const failed = await thalweg(dir, 'run', 'a.ipynb');
  expect([failed.status, failed.stderr]).toEqual([4, expect.stringMatching(/cell 2 .*\nTypeCheckError/)]);
  expect(readFileSync(join(dir, 'a.ipynb'), 'utf8')).toBe(before);
  const ended = await thalweg(dir, 'run', 'a.ipynb', '--allow-errors', '--out', 'b.ipynb');
  expect([ended.status, ended.stderr]).toEqual([4, expect.stringMatching(/cell 4[^]*has ended/)]);
  const kinds = readJson(dir, 'b.ipynb').cells.map(({ outputs }) => outputs[0]?.output_type);
  expect(kinds).toEqual(['execute_result', 'error', 'execute_result', 'error', undefined]);
});

it.each([
  [2, /no record/, ['verify', 'a.ipynb']],
  [2, /Did you mean 'a.ipynb'/, ['run', 'aa.ipynb']],
  [2, /cell 1 is damaged/, ['export', 'bad.ipynb']],
  [2, /kernel python3/, ['run', 'python.ipynb']],
  [1, /--functions is for datasets/, ['run', 'a.ipynb', '--functions', 'f.ts']],
  [1, /thalweg export/, ['run', 'a.ipynb', '--out', 'a.html']],
  [1, /ends with .html/, ['export', 'a.ipynb', '--out', 'a.ipynb']],
])('exits with %d and says %s', async (code, message, args) => {
  const dir = project(['1'], {
    'bad.ipynb': '{"nbformat":4,"cells":[null]}',
    'python.ipynb': '{"nbformat":4,"cells":[],"metadata":{"kernelspec":{"name":"python3"}}}',
  });
  const { status, stderr } = await thalweg(dir, ...args);
  expect([status, stderr, existsSync(join(dir, 'a.html'))]).toEqual([code, expect.stringMatching(message), false]);
});
