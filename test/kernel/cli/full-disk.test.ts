// A limit on the size of files stands in for a full disk.
import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { folder } from '../../engine/formats/support.js';
import { COMMAND } from '../../support/jupyter.js';
import { project, RAIN, STORM, thalweg } from '../notebook/support.js';

const limited = (blocks: number, cwd: string, ...args: string[]) =>
  spawnSync('sh', ['-c', `ulimit -f ${blocks}; exec "$@"`, 'sh', process.execPath, COMMAND, ...args], {
    cwd,
    encoding: 'utf8',
  });

const contents = (dir: string) =>
  readdirSync(dir, { recursive: true, encoding: 'utf8' })
    .filter((name) => statSync(join(dir, name)).isFile())
    .map((name) => [name, readFileSync(join(dir, name), 'latin1')]);

describe.skipIf(process.platform === 'win32')('on a full disk', () => {
  it.each([['run'], ['export']])('thalweg %s keeps the earlier file, and names the cause', (command) => {
    const dir = project(STORM, { 'rain.csv': RAIN, 'a.html': 'the earlier page' });
    const before = contents(dir);
    expect(limited(2, dir, command, 'a.ipynb')).toMatchObject({ status: 6, stderr: expect.stringContaining('EFBIG') });
    expect(contents(dir)).toEqual(before);
  });

  it('thalweg install keeps the earlier kernel.json and extension', async () => {
    const dir = folder();
    await thalweg(dir, 'install', '--prefix', '.');
    const files = join(dir, 'share', 'jupyter', 'labextensions', 'thalweg', 'static');
    for (const name of ['page.html', 'old-bundle.js']) writeFileSync(join(files, name), 'of an earlier release');
    const before = contents(dir);
    for (const blocks of [0, 8]) {
      const { status, stderr } = limited(blocks, dir, 'install', '--prefix', '.');
      expect([status, stderr]).toEqual([1, expect.stringContaining('EFBIG')]);
      expect(contents(dir)).toEqual(before);
    }
    await thalweg(dir, 'install', '--prefix', '.');
    expect(readdirSync(files)).not.toContain('old-bundle.js');
    expect(readFileSync(join(files, 'page.html'), 'utf8')).toMatch(/^<!doctype/);
  });

  it('thalweg lab leaves no part of the course', () => {
    const dir = folder();
    const { status, stderr } = limited(200, dir, 'lab', '--no-browser');
    expect([status, stderr, readdirSync(dir)]).toEqual([1, expect.stringContaining('copy the course'), []]);
  });
});
