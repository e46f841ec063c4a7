import { expect, it, vi } from 'vitest';
import { nodeHost } from '../../../engine/node/host.js';
import { capturePrints } from '../support.js';
import * as support from './support.mjs';

const { model, lastX, allX, valuesOf } = support;
const { sweep, calibrate, sensitivity, lastExperiment, simulation } = support.thalweg;
const { linearReservoir, fixedGenerator, randomGenerator } = support.thalweg;

const printed = capturePrints();

it('runs a grid, a list and a Latin hypercube in order', async () => {
  const sim = model(({ params }) => params.a * 10 + params.b, { params: { a: 0, b: 0 } });
  const grid = await sweep(sim, {
    vary: { f: { a: [1, 2], b: { min: 1, max: 100, log: true, count: 3 } } },
    collect: lastX,
  });
  expect(valuesOf(grid)).toEqual([11, 20, 110, 21, 30, 120]);
  expect(grid[1]).toEqual({ params: { f: { a: 1, b: 10 } }, value: 20 });
  expect(valuesOf(await sweep(sim, { vary: [{ f: { b: 3 } }, {}], collect: lastX, workers: 1 }))).toEqual([3, 0]);
  const drawn = await sweep(sim, { vary: { f: { a: [0, 8], b: [8, 16] } }, samples: 8, collect: lastX, workers: 1 });
  const slices = (name) => drawn.map(({ params }) => Math.floor(params.f[name]) % 8);
  for (const name of 'ab') expect(slices(name).sort()).toEqual([0, 1, 2, 3, 4, 5, 6, 7]);
  expect(slices('a')).not.toEqual(slices('b'));
  expect([sim.stepsDone, sim.functions[0].params]).toEqual([0, { a: 0, b: 0 }]);
});

it('branches after a warm-up to the bits of a fork, on any number of workers', async () => {
  class Tank {
    level = 0;
    add(x) {
      return (this.level += x);
    }
  }
  const compute = ({ state, params, random }) => (state.tank ??= new Tank()).add(params.k * random());
  const sim = model(compute, { steps: 50, state: () => ({ tank: undefined }) });
  sim.unit('SU', 1).setAttribute('area', 1000);
  sim.register(fixedGenerator(2, { unitClass: 'SU', name: 'runoff', measure: 'mm' }));
  sim.register({ ...linearReservoir({ unitClass: 'SU' }), id: 'changed copy' });
  sim.step(20);
  const before = sim.fingerprint();
  const ks = [1, 2, 3, 4, 5];
  const forks = ks.map((k) => {
    const fork = sim.fork();
    fork.setParams('f', { k });
    fork.run();
    return fork.fingerprint();
  });
  for (const workers of [1, 3])
    expect(valuesOf(await sweep(sim, { vary: { f: { k: ks } }, collect: (s) => s.fingerprint(), workers }))).toEqual(
      forks,
    );
  expect([sim.stepsDone, sim.fingerprint()]).toEqual([20, before]);
});

it('gives replicates their own draws, after the past that they share', async () => {
  const sim = model(({ random }) => random());
  sim.step(2);
  const collect = (s) => ({ x: allX(s), wild: Math.random() });
  const rows = await sweep(sim, { replicates: 4, collect, workers: 2 });
  expect(rows).toEqual(await sweep(sim, { replicates: 4, collect, workers: 1 }));
  expect(rows.map(({ replicate }) => replicate)).toEqual([0, 1, 2, 3]);
  expect([0, 1, 2, 3].map((step) => new Set(rows.map(({ value }) => value.x[step])).size)).toEqual([1, 1, 4, 4]);
  sim.run();
  expect(rows[0].value.x).toEqual(allX(sim));
});

it('reports in its row a member that throws, hangs or kills its worker', async () => {
  const sim = model(({ params: { k }, warn, step }) => {
    if (k === 2) throw new Error('too dry');
    if (k === 3) for (;;);
    if (k === 4) process.exit(3);
    if (k === 5 && step === 0) warn('very wet');
    return k;
  });
  const rows = await sweep(sim, { vary: { f: { k: [1, 2, 3, 4, 5, 6] } }, collect: lastX, timeLimit: 3, workers: 2 });
  expect(rows.map(({ value, code }) => value ?? code)).toEqual([1, 'hook-failed', 'time-limit', 'worker-died', 5, 6]);
  expect(rows[1].error).toContain('too dry');
  expect(rows[4].warnings).toEqual([expect.stringContaining('very wet')]);
});

it("is not held to Node's default heap", async () => {
  const [{ value }] = await sweep(
    model(() => 1),
    { collect: support.heapLimit },
  );
  expect(value).toBeGreaterThan(0.99 * nodeHost.memory());
});

it('passes on what members print, all before the result, and only the start of a flood', async () => {
  const sim = model(
    ({ params: { k }, step }) => {
      for (let i = 0; i < k; i++) process.stdout.write(`step ${step}\n`);
      return k;
    },
    { steps: 2 },
  );
  sim.setParams('f', { k: 0 });
  sim.step();
  const written = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr'])
    vi.spyOn(process[name], 'write').mockImplementation((text) => Boolean((written[name] += text)));
  await sweep(sim, { vary: { f: { k: [3, 20_000] } }, collect: lastX, workers: 1 });
  expect(written.stdout).toBe('step 1\n'.repeat(20_000).slice(0, 21 + 100_000));
  expect(written.stderr).toContain('Member 1 prints too much');
});

it('warns of a parameter that a warm-up has used up', async () => {
  const initializeRun = ({ state, params }) => void (state.start = params.k);
  const sim = model(({ state }) => state.start, { state: () => ({ start: 0 }), initializeRun });
  const options = { vary: { f: { k: [5] } }, collect: lastX };
  expect(await sweep(sim, options)).toEqual([{ params: { f: { k: 5 } }, value: 5 }]);
  sim.step();
  expect((await sweep(sim, options))[0].warnings).toEqual([expect.stringContaining('may have no effect')]);
});

it('keeps the members that are done when it is stopped', async () => {
  const sim = model(({ params: { k } }) => {
    if (k === 3) for (;;);
    return k;
  });
  const stop = new AbortController();
  const rows = sweep(sim, { vary: { f: { k: [1, 2, 3, 4] } }, collect: lastX, workers: 1, signal: stop.signal });
  await expect.poll(() => valuesOf(lastExperiment()), { timeout: 30_000 }).toEqual([1, 2]);
  stop.abort();
  expect(valuesOf(await rows)).toEqual([1, 2]);
});

it('starts a finished run again, stops at until, and keeps added units from the next member', async () => {
  const sim = model(({ params, step, landscape }) => (step === 1 ? landscape.addUnit('RS', params.k).index : params.k));
  sim.run();
  const rows = await sweep(sim, { vary: { f: { k: [7, 8] } }, collect: allX, until: 3, workers: 1 });
  expect(valuesOf(rows).map(([first, , third, ...rest]) => [first, third, rest])).toEqual([
    [7, 7, []],
    [8, 8, []],
  ]);
  sim.reset();
  const fresh = model(({ params, step, landscape }) => (step === 1 ? landscape.addUnit('RS', params.k).index : -1));
  expect(valuesOf(await sweep(fresh, { vary: { f: { k: [7, 8] } }, collect: (s) => allX(s)[1], workers: 1 }))).toEqual([
    0, 0,
  ]);
});

it('refuses bad options before any member starts', async () => {
  const sim = model(() => 1);
  const refusals = [
    [{ vary: { g: { k: [1] } } }, "no function 'g'"],
    [{ vary: { f: { kk: [1] } } }, "no parameter 'kk'"],
    [{ vary: { k: [1, 2] } }, 'Name the function'],
    [{ vary: { f: { k: [] } } }, 'empty list'],
    [{ vary: { f: { k: { min: 0, max: 1 } } } }, 'count'],
    [{ vary: { f: { k: { min: 0, max: 1, log: true } } }, samples: 3 }, 'above 0'],
    [{ vary: { f: { k: [2, 1] } }, samples: 3 }, 'lesser first'],
    [{ replicate: 2 }, "Did you mean 'replicates'"],
    [{ workers: 0 }, 'whole number'],
    [{ collect: async () => 1 }, 'not async'],
  ];
  for (const [options, text] of refusals)
    await expect(sweep(sim, { collect: lastX, ...options })).rejects.toThrow(text);
  await expect(sweep(simulation, {})).rejects.toThrow('takes a simulation first');
  expect((await sweep(sim, { collect: (s) => ({ at: s.unit('SU', 1) }) }))[0].error).toContain('gave the unit SU#1');
});

it('refuses every huge size before it allocates anything', async () => {
  const sim = model(() => 1, { params: { k: 1, j: 1, n: { type: 'integer', default: 1 } } });
  const range = (count) => ({ min: 1, max: 3, count });
  const bounds = { f: { k: [0, 1], j: [0, 1] } };
  const refusals = [
    [sweep, { vary: { f: { k: range(1e9) } } }, 'The count of vary.f.k of sweep is 1000000000'],
    [sweep, { vary: { f: { k: range(Infinity) } } }, 'The count of vary.f.k of sweep is Infinity'],
    [sweep, { vary: { f: { k: range(2e6), j: range(2e6) } } }, 'would run 4000000000000 members'],
    [sweep, { vary: { f: { k: range(2e6) } }, replicates: 2 }, 'samples or replicates'],
    [sweep, { vary: { f: { k: new Array(1e9) } } }, 'The number of values in vary.f.k'],
    [sweep, { vary: new Array(1e9) }, 'would run 1000000000 members'],
    [sweep, { vary: bounds, samples: 1e30 }, 'The samples of sweep'],
    [sweep, { vary: bounds, samples: 2e6, replicates: 2e6 }, 'would run'],
    [sweep, { replicates: 1e9 }, 'The replicates of sweep'],
    [sweep, { workers: 1e9 }, 'The workers of sweep'],
    [calibrate, { vary: bounds, budget: 1e9 }, 'The budget of calibrate'],
    [calibrate, { vary: bounds, population: 1e9 }, 'The population of calibrate'],
    [calibrate, { vary: bounds, workers: 1e5 }, 'The workers of calibrate'],
    [sensitivity, { vary: bounds, samples: 1e9 }, 'The samples of sensitivity'],
    [sensitivity, { vary: bounds, samples: 1e6 }, 'would run 4000000 members'],
    [sensitivity, { vary: bounds, workers: 1e9 }, 'The workers of sensitivity'],
  ];
  for (const [call, options, text] of refusals) {
    const refused = call(sim, { [call === calibrate ? 'maximize' : 'collect']: lastX, ...options });
    await expect(refused).rejects.toMatchObject({ code: 'too-large', message: expect.stringContaining(text) });
  }
  // An integer has only three values in this range, whatever the count.
  const rows = await sweep(sim, { vary: { f: { n: range(1e6), k: range(3) } }, collect: lastX, workers: 1 });
  expect(rows).toHaveLength(9);
});

it('names a generator whose seed makes the replicates the same, and keeps its draws', async () => {
  const sim = model(({ random }) => random());
  const rain = randomGenerator({ unitClass: 'SU', name: 'rain', min: 0, max: 1, seed: 7 });
  sim.register(rain);
  const options = { replicates: 2, collect: (s) => [lastX(s), s.unit('SU', 1).value('rain')], workers: 1 };
  const [[x0, rain0], [x1, rain1]] = valuesOf(await sweep(sim, options));
  expect(printed).toEqual([expect.stringContaining(`Warning: ${rain.id} has a fixed seed`)]);
  expect(printed[0]).toContain('[identical-replicates]');
  const straight = sim.fork();
  straight.run();
  expect([x0, rain0, rain1, x1 === x0]).toEqual([...options.collect(straight), rain0, false]);
  await sweep(sim, { ...options, vary: { [rain.id]: { seed: [-1] } } });
  await sweep(sim, { ...options, replicates: 1 });
  expect(printed).toHaveLength(1);
});

it('warns when the replicates are the same because nothing is drawn', async () => {
  const sim = model(({ params: { k }, random }) => (k === 3 ? random() : k));
  await sweep(sim, { vary: { f: { k: [1, 3] } }, replicates: 2, collect: allX, workers: 1 });
  expect(printed).toEqual([]);
  await sweep(sim, { vary: { f: { k: [1, 2] } }, replicates: 2, collect: allX, workers: 1 });
  expect(printed).toEqual([expect.stringMatching(/Draw with random\(\) in f .*\[identical-replicates\]/)]);
});

it('warns that it starts from a run whose model was changed, but not from the beginning', async () => {
  const sim = model(({ params }) => params.k, { steps: 6 });
  const warningsOfSweep = async () => {
    printed.length = 0;
    await sweep(sim, { collect: lastX, workers: 1 });
    return printed.filter((text) => text.includes('The members of sweep'));
  };
  sim.step(2);
  expect(await warningsOfSweep()).toEqual([]);
  sim.setParams('f', { k: 2 });
  sim.step(2);
  expect(await warningsOfSweep()).toEqual([
    expect.stringMatching(/after step 3 .* changed at step 2 \(f .*\[changed-model\]/),
  ]);
  sim.run();
  expect(await warningsOfSweep()).toEqual([]);
});

it('warns that it starts from a run whose results are in doubt', async () => {
  let outside = 0;
  // A large state has few checkpoints, so going back must replay some steps.
  const sim = model(() => outside++, { steps: 30, state: () => ({ large: new Array(100_000).fill(0) }) });
  sim.step(20);
  sim.rewind(5);
  sim.step();
  await sweep(sim, { collect: lastX, workers: 1 });
  expect(printed).toContainEqual(expect.stringMatching(/members of sweep .* may be wrong\. f: .*\[[a-z-]+\]$/));
});
