import { readdirSync } from 'node:fs';
import { describe, expect, it, onTestFinished } from 'vitest';
import { nodeHost } from '../../../engine/node/host.js';
import { kernelCommand } from '../../../kernel/node/cli/registration.js';
import { folder } from '../../engine/formats/support.js';
import { startKernel } from '../../support/kernel-client.mjs';
import { startSession } from '../../support/session.mjs';
import { project, thalweg } from '../notebook/support.js';

async function started(options = {}) {
  const kernel = await startKernel({ cwd: folder(), ...options });
  onTestFinished(kernel.stop);
  return kernel;
}

it('frees each fork that was dropped, whatever showed it or was run from it', async () => {
  const kernel = await started();
  const session = await startSession(kernel, 4);
  for (let i = 0; i < 2; i++) await session.round();
  await kernel.run(`trial = sim.fork(); dropped.push(new WeakRef(Object(trial).world));
    const rows = await sweep(trial, { vary: { tank: { k: [0.1] } }, collect: (s) => s.stepsDone });`);
  expect(await session.measure()).toMatchObject({ forks: 3, alive: 1, answers: 8 });
  await kernel.run('trial = sim');
  expect(await session.measure()).toMatchObject({ alive: 0 });
  expect((await kernel.run('[rows, lastExperiment()].map(([row]) => row.value)')).result).toBe('[ 100, 100 ]');
}, 120_000);

it('holds no more after many why trees on one simulation than after a few', async () => {
  const kernel = await started();
  const session = await startSession(kernel, 8);
  const heldAfter = async (trees) => {
    for (let i = 0; i < trees; i++) await kernel.run(`sim.why(sim.unit('SU', 2)!, 'q', ${20 + i})`);
    return (await session.measure()).held;
  };
  const none = await heldAfter(0);
  const few = await heldAfter(12);
  expect((await heldAfter(24)) - few).toBeLessThan((few - none) / 2);
}, 120_000);

describe('when memory runs out', () => {
  const command = (file) => kernelCommand(file).map((arg) => arg.replace(/(space-size)=\d+/, '$1=900'));

  it('stops the cell and keeps the variables', async () => {
    const runtime = folder();
    const kernel = await started({ command, runtime });
    const hoard = `for (;;) {
      hoard.push(new Float64Array(1e6).fill(1));
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 10);
    }`;
    await kernel.run('const hoard: Float64Array[] = []');
    await expect(kernel.run(hoard)).rejects.toThrow(/OutOfMemory.*memory is running out[^]*with keep/);
    expect((await kernel.run('hoard.splice(0).length > 20')).result).toBe('true');
    expect(readdirSync(runtime)).toEqual(['connection.json']);
  }, 120_000);

  it('has the next kernel say why, if it dies all the same', async () => {
    const runtime = folder();
    const kernel = await started({ runtime });
    const dying = `const hoard: Float64Array[] = [];
      while (require('node:fs').readdirSync(${JSON.stringify(runtime)}).length < 2) {
        hoard.push(new Float64Array(1e6).fill(1));
        Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 20);
      }
      process.kill(process.pid, 'SIGKILL');`;
    await expect(kernel.run(dying)).rejects.toThrow('The kernel ended');
    const next = await started({ runtime });
    const said = async () => (await next.run('1')).outputs.filter(({ name }) => name === 'stderr');
    expect(await said()).toMatchObject([
      { text: expect.stringMatching(/died while it ran In\[1\][^]*run the earlier/) },
    ]);
    expect(await said()).toEqual([]);
  }, 120_000);

  it("pauses a panel's run, and stops one that is caught in a function", async () => {
    const kernel = await started({ command });
    await kernel.run(`const hoard: Float64Array[] = [];
      const sim = simulation({ steps: 1000, deltaT: 60 });
      let endless = false;
      sim.register({ id: 'f', runStep() {
        do {
          hoard.push(new Float64Array(endless ? 1e6 : 2e6).fill(1));
          Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, endless ? 10 : 201);
        } while (endless);
      } });
      while (process.memoryUsage.rss() < 0.8 * require('node:v8').getHeapStatistics().heap_size_limit)
        hoard.push(new Float64Array(1e6).fill(1));`);
    await kernel.request('comm_open', { comm_id: 'p', target_name: 'thalweg.inspector' });
    const data = { focus: { simulation: 'sim' }, action: { type: 'run' } };
    const run = async () => (await kernel.request('comm_msg', { comm_id: 'p', data })).outputs[0].data;
    let reply = await run();
    while (reply.more) reply = await run();
    expect(reply.notice.text).toMatch(/paused because memory is running out.*with keep/);

    await kernel.run('endless = true');
    await run();
    const { outputs, result } = await kernel.run('sim.stepsDone');
    expect(outputs.find(({ name }) => name === 'stderr').text).toMatch(/panel was stopped because memory[^]*with keep/);
    expect(Number(result)).toBe(reply.shown.clock.stepsDone);
  }, 120_000);
});

it("runs a notebook beyond Node's default heap, and explains its death", async () => {
  const dir = project([
    `console.error(require('node:v8').getHeapStatistics().heap_size_limit)`,
    `process.kill(process.pid, 'SIGKILL')`,
  ]);
  const { status, stderr } = await thalweg(dir, 'run', 'a.ipynb');
  expect(parseInt(stderr)).toBeGreaterThan(0.99 * nodeHost.memory());
  expect([status, stderr]).toEqual([4, expect.stringMatching(/cell 2[^]*lack of memory.*with keep/)]);
});
