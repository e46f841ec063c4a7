import { execFile } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { courseFiles, offerCourse } from '../../kernel/node/cli/course.js';
import { assemble } from '../../labextension/export/assemble.js';
import { ROOT } from '../support/needs.js';

const NOTEBOOKS = courseFiles().filter((name) => name.endsWith('.ipynb'));
const slow = { timeout: 300_000 };

function scratch(withCourse = true) {
  const dir = mkdtempSync(join(tmpdir(), 'thalweg cours é '));
  onTestFinished(() => rmSync(dir, { recursive: true }));
  if (withCourse) for (const file of courseFiles()) cpSync(join(ROOT, 'notebooks', file), join(dir, file));
  return dir;
}

const thalweg = (cwd, ...args) =>
  new Promise<{ code; said }>((resolve) => {
    execFile(process.execPath, [join(ROOT, 'dist/kernel/cli/main.js'), ...args], { cwd }, (error, out, err) =>
      resolve({ code: error?.code ?? 0, said: out + err }),
    );
  });
const read = (dir, name) => JSON.parse(readFileSync(join(dir, name), 'utf8'));
const tagged = ({ cells }, tag) => cells.filter(({ metadata }) => metadata.tags?.includes(tag));
const verdicts = (notebook) =>
  tagged(notebook, 'check').map(({ outputs }) => /[✔✘]/.exec(JSON.stringify(outputs))?.[0]);

it('has eight notebooks', () =>
  expect(NOTEBOOKS.map((name) => Number(name.slice(0, 2)))).toEqual([1, 2, 3, 4, 5, 6, 7, 8]));

describe.each(NOTEBOOKS)('%s', (name) => {
  it('is stored small, with outputs that verify and blank answers that fail their checks', slow, async () => {
    const dir = scratch();
    const notebook = read(dir, name);
    expect(statSync(join(dir, name)).size).toBeLessThan(1e6);
    expect(tagged(notebook, 'exercise').length).toBeGreaterThan(0);
    expect(verdicts(notebook)).toEqual(tagged(notebook, 'exercise').map(() => '✘'));
    expect(await thalweg(dir, 'verify', name, '--strict')).toMatchObject({ code: 0 });
  });

  it('has solutions that pass', slow, async () => {
    const dir = scratch();
    const notebook = read(dir, name);
    const solutions = tagged(notebook, 'solution').map(
      ({ source }) => /```ts\n(.*)```/s.exec([source].flat().join(''))[1],
    );
    tagged(notebook, 'exercise').forEach((cell, i) => (cell.source = solutions[i]));
    writeFileSync(join(dir, name), JSON.stringify(notebook));
    expect(await thalweg(dir, 'run', name, '--out', 'solved.ipynb')).toMatchObject({ code: 0 });
    expect(verdicts(read(dir, 'solved.ipynb'))).toEqual(solutions.map(() => '✔'));
    for (const file of [name, 'solved.ipynb'])
      expect((await assemble('', read(dir, file), file, async () => '')).warnings).toEqual([]);
  });
});

it('fails to verify once one input value has changed, and names the file', slow, async () => {
  const dir = scratch();
  const file = join(dir, 'data', 'storm.csv');
  writeFileSync(file, readFileSync(file, 'utf8').replace(/(13:30),[\d.]+/, '$1,9.9'));
  expect(await thalweg(dir, 'verify', NOTEBOOKS[4])).toEqual({ code: 1, said: expect.stringContaining('storm.csv') });
});

it('is copied into an empty folder, and never into one that holds work', async () => {
  vi.spyOn(console, 'log').mockImplementation(() => undefined);
  const dir = scratch(false);
  mkdirSync(join(dir, '.ipynb_checkpoints'));
  const first = await offerCourse(dir);
  expect([first, readdirSync(join(dir, 'data'))]).toEqual([
    join(dir, NOTEBOOKS[0]),
    expect.arrayContaining(['vineyard', 'storm.csv']),
  ]);
  writeFileSync(first, 'mine');
  expect([await offerCourse(dir), readFileSync(first, 'utf8')]).toEqual([undefined, 'mine']);
});
