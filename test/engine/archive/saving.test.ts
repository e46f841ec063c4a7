import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import fc from 'fast-check';
import { strFromU8, unzipSync } from 'fflate';
import { expect, it } from 'vitest';
import { loadSimulation, openDataset, saveDataset, saveSimulation, simulation } from '../../../engine/index.js';
import { host } from '../../../engine/host/index.js';
import { built } from '../../../kernel/node/package.js';
import { folder, HILLSIDE } from '../formats/support.js';
import { equip } from '../library/models.js';
import { build, look, plans } from '../random-model.js';
import { capturePrints, chain, codesOf, source } from '../support.js';

capturePrints();

const API = JSON.stringify(pathToFileURL(built('engine', 'index.js')).href);
const MODEL = JSON.stringify(new URL('fixtures/model.mjs', import.meta.url).href);
const script = (code: string) => ['--input-type=module', '-e', `import * as thalweg from ${API}; ${code}`];

async function through(sim) {
  const file = join(folder(), 'saved.thalweg');
  await saveSimulation(sim, file);
  return loadSimulation(file);
}

it('loads any model as it was saved, and runs on and resets to the same bits', async () => {
  const property = fc.asyncProperty(plans, fc.nat(60), async (plan, steps) => {
    const original = build(plan);
    original.step(steps);
    // The second file is written with the functions missing.
    const twin = await through(await through(original));
    expect(twin.fingerprint()).toBe(original.fingerprint());
    for (const { signature } of build(plan, undefined, twin).world.model.items) twin.register(signature.fn);
    for (const move of [(sim) => sim.run(), (sim) => sim.reset(), (sim) => sim.run()].slice(+original.finished)) {
      for (const sim of [original, twin]) move(sim);
      expect(look(twin)).toBe(look(original));
    }
  });
  await fc.assert(property, { seed: 7, numRuns: Number(process.env.THALWEG_RUNS ?? 25) });
});

it('goes on in a new process, from steps drawn at random, like a straight run', () => {
  const [cwd, steps] = [folder(), [0, 48, ...fc.sample(fc.integer({ min: 1, max: 47 }), { seed: 7, numRuns: 6 })]];
  const run = (code: string) =>
    execFileSync(process.execPath, script(`import { make, tank } from ${MODEL}; ${code}`), {
      cwd,
      encoding: 'utf8',
      stdio: 'pipe',
    });
  const show = 'sim.run(); console.log(sim.fingerprint(), JSON.stringify([sim.messages, sim.stateOf("tank").total]));';
  const straight = run(`for (const n of [${steps}]) {
    const half = make(thalweg); half.step(n); await thalweg.saveSimulation(half, n + '.thalweg');
    const sim = make(thalweg); ${show} }`);
  const resumed = run(`for (const n of [${steps.filter((n) => n < 48)}]) {
    const sim = await thalweg.loadSimulation(n + '.thalweg'); sim.register(tank); ${show} }`);
  expect(resumed.trim().split('\n')).toEqual(Array(7).fill(straight.split('\n')[0]));
});

it('leaves the earlier file whole when the process is killed in mid-save', async () => {
  const cwd = folder();
  const file = join(cwd, 'run.thalweg');
  await saveSimulation(chain(2).sim, file);
  const before = readFileSync(file);
  const code = `const sim = thalweg.simulation({ steps: 400, deltaT: 60 }); sim.buildUnitsMatrix('C', 50, 50);
    sim.register({ id: 'noise', unitClass: 'C', produces: { a: '', b: '', c: '', d: '' },
      runStep({ units }, all) { for (const x of Object.values(all)) for (const u of units) x.set(u, Math.random()); } });
    sim.run();
    const { readdirSync, statSync } = await import('node:fs');
    const written = () => readdirSync('.').some((name) => statSync(name).size > 2 ** 20);
    setInterval(() => { if (written()) { console.log('half'); for (;;); } }, 1);
    await thalweg.saveSimulation(sim, 'run.thalweg'); process.exit(0);`;
  const child = spawn(process.execPath, script(code), { cwd, stdio: ['ignore', 'pipe', 'inherit'] });
  const exit = once(child, 'exit');
  await Promise.race([once(child.stdout, 'data'), exit]);
  child.kill('SIGKILL');
  expect((await exit)[0]).not.toBe(0);
  expect(
    statSync(
      join(
        cwd,
        readdirSync(cwd).find((name) => name.endsWith('.part')),
      ),
    ).size,
  ).toBeGreaterThan(2 ** 20);
  expect(readFileSync(file).equals(before)).toBe(true);
  expect((await loadSimulation(file)).unitCount()).toBe(2);
});

it('brings every library function back by itself', async () => {
  const sim = equip(simulation({ begin: '2024-06-01', steps: 120, deltaT: 60 }));
  sim.step(37);
  const twin = await through(sim);
  expect(twin.check()).toEqual([]);
  for (const each of [sim, twin]) each.run();
  expect(twin.fingerprint()).toBe(sim.fingerprint());
});

it('names a missing function, and warns of a changed one only', async () => {
  const { sim } = chain(1);
  const version = (gain: number, declaration = 'm') =>
    gain === 1
      ? { id: 'f', unitClass: 'SU', produces: { x: declaration }, runStep: ({ units }, { x }) => x.set(units[0], 1) }
      : { id: 'f', unitClass: 'SU', produces: { x: declaration }, runStep: ({ units }, { x }) => x.set(units[0], 2) };
  sim.register(version(1));
  sim.step(2);
  const twin = await through(await through(sim));
  expect([twin.unit('SU', 1).value('x'), codesOf(twin)]).toEqual([1, ['missing-function']]);
  const codesWith = (fn) => (twin.register(fn), codesOf(twin));
  expect([version(1), version(1, 'mm'), version(2)].map(codesWith)).toEqual([
    [],
    ['changed-function'],
    ['changed-function'],
  ]);
  twin.step();
  twin.addUnit('RS', 1);
  twin.step();
  expect(twin.messages.map(({ text }) => text)).toEqual([expect.stringContaining('f has changed since saved.thalweg')]);
});

it('does not take an optional parameter that has no value for a change', async () => {
  const { sim } = chain(1);
  const fn = source('x', (_, { state }) => ++state.sum, '', {
    params: { cap: { type: 'double', optional: true } },
    state: () => ({ sum: 0 }),
    checkConsistency: ({ state }) => void (state.sum = 100),
  });
  sim.register(fn);
  sim.step(2);
  const twin = await through(sim);
  twin.register(fn);
  twin.step();
  expect(twin.unit('SU', 1).value('x')).toBe(103);
});

it('keeps odd numbers and odd keys, and the moment of the call', async () => {
  const odd = JSON.parse('{"$number":"1","$$":2,"__proto__":3,"constructor":"\\ud800"}');
  const value = { ...odd, list: [-0, NaN, -Infinity] };
  const { sim, units } = chain(1);
  units[0].setAttribute('odd', odd);
  sim.register(source('x', () => value, { type: 'map', allowNonFinite: true }));
  sim.step();
  const file = join(folder(), 'a', 'odd.thalweg');
  const saving = saveSimulation(sim, file);
  sim.step();
  await saving;
  const twin = await loadSimulation(file);
  const unit = twin.unit('SU', 1);
  expect([twin.stepsDone, Object.entries(unit.value('x')), Object.entries(unit.attribute('odd'))]).toEqual([
    1,
    Object.entries(value),
    Object.entries(odd),
  ]);
});

it('cuts a long history into several files, and saves an empty simulation', async () => {
  const sim = simulation({ steps: 430, deltaT: 60 });
  expect((await through(sim)).unitCount()).toBe(0);
  sim.buildUnitsMatrix('SU', 100, 100);
  sim.register(source('x', (u, { step }) => step + u.id));
  sim.run();
  const file = join(folder(), 'long.thalweg');
  await saveSimulation(sim, file);
  expect(readFileSync(file).includes('variables/0-1.arrow')).toBe(true);
  expect((await loadSimulation(file)).fingerprint()).toBe(sim.fingerprint());
});

it("stores a dataset's checksums with no path of this machine, and what saveDataset needs", async () => {
  const dir = folder();
  await saveDataset(await openDataset(HILLSIDE), join(dir, 'data'));
  const sim = await openDataset(join(dir, 'data'));
  await saveSimulation(sim, join(dir, 'a.thalweg'));
  const text = strFromU8(unzipSync(readFileSync(join(dir, 'a.thalweg')))['manifest.json']);
  expect(JSON.parse(text).inputs).toContainEqual({
    path: 'data/model.fluidx',
    checksum: host.sha256(readFileSync(join(dir, 'data', 'model.fluidx'))),
  });
  expect(text).not.toContain(JSON.stringify(dir).slice(0, -1));
  await saveDataset(sim, join(dir, 'one'));
  await saveDataset(await loadSimulation(join(dir, 'a.thalweg')), join(dir, 'two'));
  const contents = (name: string) =>
    readdirSync(join(dir, name)).map((file) => [file, readFileSync(join(dir, name, file), 'utf8')]);
  expect(contents('two')).toEqual(contents('one'));
});

it('says where it cannot write, and leaves nothing behind', async () => {
  const dir = folder();
  writeFileSync(join(dir, 'file'), '');
  for (const path of [dir, join(dir, 'file', 'a.thalweg')])
    await expect(saveSimulation(chain(1).sim, path)).rejects.toMatchObject({ code: 'write-failed' });
  expect(readdirSync(dir)).toEqual(['file']);
});
