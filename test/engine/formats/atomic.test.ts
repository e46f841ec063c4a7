// A write that fails or is killed leaves the earlier file or dataset, or else the whole new one.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { host } from '../../../engine/host/index.js';
import { fixedGenerator, openDataset, saveDataset, simulation, table } from '../../../engine/index.js';
import { ROOT } from '../../support/needs.js';
import { edited, file, folder, HILLSIDE, openFilled, read, VALLEY } from './support.js';

afterEach(() => void vi.restoreAllMocks());

/** Every file at any depth, hidden ones too. */
const tree = (dir: string) =>
  Object.fromEntries(
    fs
      .readdirSync(dir, { recursive: true })
      .filter((name) => fs.statSync(join(dir, name)).isFile())
      .map((name) => [name, read(dir, name)]),
  );
const visible = (dir: string) => Object.fromEntries(Object.entries(tree(dir)).filter(([name]) => name[0] !== '.'));

/** Runs code in a new process, in which `t` is the package. `limit` is the shell's limit on the size of a file. */
function inProcess(cwd: string, code: string, limit?: number) {
  const entry = pathToFileURL(join(ROOT, 'dist', 'engine', 'index.js'));
  const script = `import fs from 'node:fs'; import * as t from '${entry}'; console.log = console.warn = () => {}; ${code}`;
  const node = [process.execPath, '--input-type=module', '-e', script];
  const [command, ...args] = limit ? ['sh', '-c', `ulimit -f ${limit}; exec "$@"`, 'sh', ...node] : node;
  return spawnSync(command, args, { cwd, encoding: 'utf8' });
}

/** Makes the calls of a function of `fs` fail, after the first `allowed`. */
function failing(name: string, code: string, allowed = 0) {
  const real = fs[name];
  return vi.spyOn(fs, name).mockImplementation((...args) => {
    if (allowed-- > 0) return real(...args);
    throw Object.assign(new Error(code), { code });
  });
}

const ON_WINDOWS = process.platform === 'win32';

describe.skipIf(ON_WINDOWS)('under a limit on the size of files', () => {
  it('each writer keeps what was there, leaves nothing behind, and names the cause', async () => {
    const cwd = folder();
    for (const name of ['q.csv', 'q.arrow', 'map.geojson', 'run.thalweg', 'note.txt', 'talk.log'])
      fs.writeFileSync(join(cwd, name), `the earlier ${name}`);
    fs.cpSync(VALLEY, join(cwd, 'data'), { recursive: true });
    fs.writeFileSync(join(cwd, 'data', 'notes.txt'), 'mine');
    const before = tree(cwd);
    const { stdout, stderr } = inProcess(
      cwd,
      `const sim = t.simulation({ steps: 20, deltaT: 60 });
      for (let id = 1; id <= 2000; id++) sim.addUnit('C', id, { geometry: { type: 'Point', coordinates: [id / 100, 45] } });
      sim.register(t.randomGenerator({ unitClass: 'C', name: 'q', min: 0, max: 1 }));
      sim.run();
      const data = await t.openDataset('data');
      for (let id = 10; id < 2000; id++) data.addUnit('Field', id);
      const hook = (runStep) => {
        const other = t.simulation({ steps: 1, deltaT: 60, outputDir: '.' });
        other.addUnit('C', 1);
        other.register({ id: 'talk', unitClass: 'C', runStep });
        other.run();
      };
      const messages = [];
      for (const write of [
        () => t.table(sim).save('q.csv'),
        () => t.table(sim).save('q.arrow'),
        () => t.saveGeoJSON(sim, 'map.geojson'),
        () => t.saveSimulation(sim, 'run.thalweg'),
        () => t.saveDataset(data, 'data', { overwrite: true }),
        () => t.saveDataset(data, 'new'),
        () => hook(({ writeFile }) => writeFile('note.txt', 'x'.repeat(1e5))),
        () => hook(({ log }) => log('x'.repeat(1e5))),
      ]) try { await write(); messages.push('written'); } catch (error) { messages.push(error.code + ' ' + error.message); }
      process.stdout.write(JSON.stringify(messages));`,
      40,
    );
    expect(stderr).toBe('');
    expect(JSON.parse(stdout)).toEqual(Array(8).fill(expect.stringMatching(/^write-failed .*the file is too large/s)));
    expect(tree(cwd)).toEqual(before);
    expect(fs.existsSync(join(cwd, 'new'))).toBe(false);
  });

  it('a log that grows ends on a whole line', () => {
    const cwd = folder();
    const code = `const sim = t.simulation({ steps: 2, deltaT: 60, outputDir: '.' });
      sim.addUnit('C', 1);
      sim.register({ id: 'talk', unitClass: 'C', runStep: ({ log, step }) => log('x'.repeat(step ? 1e5 : 3)) });
      sim.step(); sim.step();`;
    expect(inProcess(cwd, code, 40).stderr).toContain('the file is too large');
    expect(tree(cwd)).toEqual({ 'talk.log': 'xxx\n' });
  });
});

describe.skipIf(ON_WINDOWS)(`a dataset's results`, () => {
  /** A folder with a dataset of 10,000 steps, and the files of an earlier run. */
  async function afterEarlierRun() {
    const [cwd, dataset] = [folder(), simulation({ steps: 10_000, deltaT: 60 })];
    dataset.addUnit('Field', 1);
    dataset.register(fixedGenerator(1.25, { unitClass: 'Field', name: 'runoff' }));
    await saveDataset(dataset, join(cwd, 'in'));
    fs.copyFileSync(join(VALLEY, 'monitoring.fluidx'), join(cwd, 'in', 'monitoring.fluidx'));
    (await openDataset(join(cwd, 'in'), { outputDir: join(cwd, 'out') })).run();
    const results = () => Object.entries(visible(join(cwd, 'out'))).filter(([name]) => name.endsWith('.csv'));
    expect(results().map(([, text]) => text.length > 50_000)).toEqual([true, true]);
    return { cwd, results, before: results(), hidden: () => Object.keys(tree(cwd)).filter((n) => n.endsWith('.part')) };
  }
  const OPEN = `const sim = await t.openDataset('in', { outputDir: 'out' });`;

  it('stay when the next run cannot write its own', async () => {
    const { cwd, results, before, hidden } = await afterEarlierRun();
    expect(inProcess(cwd, `${OPEN} sim.run();`, 40).stderr).toContain('the file is too large');
    expect(results()).toEqual(before);
    expect(hidden()).toEqual([]);
  });

  it('stay when the next run is killed, whose temporary files the run after that removes', async () => {
    const { cwd, results, before, hidden } = await afterEarlierRun();
    const kill = `sim.register({ id: 'kill', unitClass: 'Field', runStep({ step }) { if (step === 50) process.kill(process.pid, 'SIGKILL'); } });`;
    expect(inProcess(cwd, `${OPEN} ${kill} sim.run();`).signal).toBe('SIGKILL');
    expect(results()).toEqual(before);
    expect(hidden()).toHaveLength(2);
    expect(inProcess(cwd, `${OPEN} sim.run();`).status).toBe(0);
    expect(hidden()).toEqual([]);
  });

  it('end on a whole row when the limit is reached step by step', async () => {
    const { cwd, results, before } = await afterEarlierRun();
    expect(inProcess(cwd, `${OPEN} for (;;) sim.step(70);`, 40).stderr).toContain('the file is too large');
    results().forEach(([, text], i) => {
      expect(text.length).toBeGreaterThan(5000);
      expect(text.at(-1)).toBe('\n');
      expect(before[i][1].startsWith(text)).toBe(true);
    });
  });

  it('are written by running again, once the disk has room', async () => {
    const [outputDir, straightDir] = [folder(), folder()];
    (await openFilled(HILLSIDE, { outputDir: straightDir })).run();
    fs.writeFileSync(join(outputDir, 'Plot3_foot.scalars.out'), 'earlier');
    const sim = await openFilled(HILLSIDE, { outputDir });
    // The two headers and the rows of the first file fit.
    const full = failing('writeSync', 'ENOSPC', 3);
    expect(() => sim.run()).toThrow('the disk is full');
    expect(visible(outputDir)).toEqual({ 'Plot3_foot.scalars.out': 'earlier' });
    full.mockRestore();
    sim.run();
    const rows = (dir: string) => Object.entries(tree(dir)).map(([name, text]) => [name, text.match(/^2020.*/gm)]);
    expect(rows(outputDir)).toEqual(rows(straightDir));
  });

  it('stay when the next run fails before its first step is done', async () => {
    const outputDir = folder();
    (await openFilled(VALLEY, { outputDir })).run();
    const before = read(outputDir, 'all.csv');
    const sim = await openFilled(VALLEY, { outputDir });
    sim.register({ id: 'broken', unitClass: 'Field', runStep: ({ fail }) => fail('No.') });
    expect(() => sim.run()).toThrow('No.');
    expect(read(outputDir, 'all.csv')).toBe(before);
  });
});

describe('saveDataset over a dataset', () => {
  const EDIT = `sim.addUnit('Field', 9, { attributes: { area: 1 }, geometry: { type: 'Point', coordinates: [3, 43] } });
    sim.setGlobalParams({ gain: 3 });`;

  async function editedCopy() {
    const dir = edited(VALLEY, { 'notes.txt': 'mine' });
    const sim = await openDataset(dir);
    new Function('sim', EDIT)(sim);
    return { dir, sim, before: tree(dir) };
  }

  it('leaves the old one or the new one, wherever it is stopped', async () => {
    const { dir, sim, before } = await editedCopy();
    const snapshots: string[] = [];
    let watching = true;
    for (const name of ['mkdirSync', 'writeFileSync', 'renameSync', 'unlinkSync', 'rmSync']) {
      const real = fs[name];
      vi.spyOn(fs, name).mockImplementation((...args) => {
        if (watching) {
          watching = false;
          snapshots.push(edited(dir));
          watching = true;
        }
        return real(...args);
      });
    }
    await saveDataset(sim, dir, { overwrite: true });
    watching = false;
    const after = tree(dir);
    expect(after).toMatchObject({ 'notes.txt': 'mine', 'model.fluidx': expect.stringContaining('gain') });
    const isNew = [];
    for (const snapshot of snapshots) {
      isNew.push((await openDataset(snapshot)).unit('Field', 9) !== undefined);
      expect(visible(snapshot)).toEqual(isNew.at(-1) ? after : before);
    }
    expect(isNew.map(Number).join('')).toMatch(/^0{5,}1{5,}$/);
  });

  it.skipIf(ON_WINDOWS)('is completed at the next opening, if it was killed between two renames', async () => {
    const { dir, sim } = await editedCopy();
    const killed = edited(dir);
    await saveDataset(sim, dir, { overwrite: true });
    const code = `const sim = await t.openDataset('.'); ${EDIT}
      const rename = fs.renameSync; let left = 3;
      fs.renameSync = (...args) => (left-- > 0 ? rename(...args) : process.kill(process.pid, 'SIGKILL'));
      await t.saveDataset(sim, '.', { overwrite: true });`;
    expect(inProcess(killed, code).signal).toBe('SIGKILL');
    expect(visible(killed)).not.toEqual(tree(dir));
    await openDataset(killed);
    expect(tree(killed)).toEqual(tree(dir));
  });

  it('changes nothing if the disk fills at any file, or if a series cannot be written', async () => {
    const { dir, sim, before } = await editedCopy();
    for (let allowed = 0; allowed < 6; allowed++) {
      const full = failing('writeFileSync', 'ENOSPC', allowed);
      await expect(saveDataset(sim, dir, { overwrite: true })).rejects.toThrow(/the disk is full.*Nothing in/);
      full.mockRestore();
      expect(tree(dir)).toEqual(before);
    }
    sim.register({ id: ' spaced ', unitClass: 'Field', runStep() {} });
    await expect(saveDataset(sim, dir, { overwrite: true })).rejects.toMatchObject({ code: 'bad-name' });
    expect(tree(dir)).toEqual(before);
  });

  it.skipIf(ON_WINDOWS)('is never completed through a link that leads out of the folder', async () => {
    const [dir, outside] = [edited(VALLEY), folder()];
    fs.symlinkSync(outside, join(dir, 'linked'));
    fs.mkdirSync(join(dir, '.thalweg-pending', 'write', 'linked'), { recursive: true });
    fs.writeFileSync(join(dir, '.thalweg-pending', 'write', 'linked', 'a.txt'), 'new');
    await expect(openDataset(dir)).rejects.toMatchObject({ code: 'bad-path' });
    expect(tree(outside)).toEqual({});
  });
});

describe('replacing a file', () => {
  it.each([
    ['ENOSPC', 'the disk is full'],
    ['EDQUOT', 'quota'],
    ['EACCES', 'no permission'],
    ['EROFS', 'read-only'],
    ['ESTALE', 'the system reports "ESTALE"'],
  ])('explains %s', async (code, cause) => {
    const path = file('earlier');
    failing('writeFileSync', code);
    const saving = table([{ a: 1 }]).save(path);
    await expect(saving).rejects.toMatchObject({ code: 'write-failed', message: expect.stringContaining(cause) });
    expect(tree(join(path, '..'))).toEqual({ 'data.csv': 'earlier' });
  });

  it('passes on an error of the content, and does not blame the folder', async () => {
    const [path, error] = [file('earlier'), new TypeError('Not a fault of the disk.')];
    function* chunks() {
      yield 'half';
      throw error;
    }
    await expect(host.replaceFile(path, chunks())).rejects.toBe(error);
    expect(() => host.replaceFileSync(path, chunks())).toThrow(error);
    expect(tree(join(path, '..'))).toEqual({ 'data.csv': 'earlier' });
  });

  it('refuses a folder in place of the file, and a file in place of a folder', () => {
    expect(() => host.replaceFileSync(folder(), '')).toThrow('it is a folder');
    expect(() => host.replaceFileSync(join(file(''), 'a.csv'), '')).toThrow('a part of its path is a file');
  });

  it.skipIf(ON_WINDOWS)('keeps its permissions and the links to it, and takes the longest name', async () => {
    const dir = folder();
    const [path, link] = [join(dir, 'x'.repeat(255)), join(dir, 'link')];
    fs.symlinkSync(path, link);
    host.replaceFileSync(link, 'first');
    fs.chmodSync(path, 0o660);
    await host.replaceFile(link, 'second');
    expect([read(path), fs.statSync(path).mode & 0o777, fs.readlinkSync(link)]).toEqual(['second', 0o660, path]);
  });
});
