import { spawnSync } from 'node:child_process';
import { mkdtempSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Queue } from 'bullmq';
import { Redis } from 'ioredis';
import { beforeAll, expect, it } from 'vitest';
import { COMMAND } from '../../support/jupyter.js';
import { describeNeeding } from '../../support/needs.js';
import { capturePrints } from '../support.js';
import { freePort, HAS_REDIS, processes, secret } from './servers.js';
import * as support from './support.mjs';

const { model, lastX, valuesOf, readInput, pause } = support;
const { sweep, calibrate, lastExperiment } = support.thalweg;
const PATIENT = { timeout: 40_000 };

capturePrints();

it('says that Redis is out of reach, without its password, and asks for a secret', async () => {
  const port = await freePort();
  const options = { collect: lastX, queue: `redis://:hidden@127.0.0.1:${port}` };
  const sim = model(() => 1);
  const error = await sweep(sim, { ...options, secret }).catch((thrown) => thrown);
  expect([error.code, error.message.includes(`:${port}`), error.message.includes('hidden')]).toEqual([
    'queue-unreachable',
    true,
    false,
  ]);
  await expect(sweep(sim, { ...options, secret: '' })).rejects.toThrow('THALWEG_SECRET');
  await expect(sweep(sim, { ...options, queue: 'nonsense' })).rejects.toThrow('address of a Redis server');
  const env = { ...process.env, THALWEG_SECRET: secret };
  const worker = spawnSync(process.execPath, [COMMAND, 'worker', '--queue', options.queue], { env, encoding: 'utf8' });
  expect([worker.status, worker.stderr]).toEqual([1, expect.stringMatching(/^Redis at .* cannot be reached.*\n$/)]);
});

describeNeeding('redis-server', HAS_REDIS, 'a queue', () => {
  const { dir, startRedis, startWorker } = processes();
  let port, queue, server, workers;

  beforeAll(async () => {
    port = await freePort();
    queue = `redis://127.0.0.1:${port}`;
    server = await startRedis(port);
  });

  /** A sweep of slow members, with something done to it on the way. */
  async function survives(disturb) {
    const ks = Array.from({ length: 40 }, (_, i) => i);
    const sim = model(({ params }) => (pause(60), 2 * params.k), { steps: 1 });
    const before = lastExperiment();
    const rows = sweep(sim, { vary: { f: { k: ks } }, collect: lastX, queue, secret });
    const begun = () => lastExperiment().length >= 6 && lastExperiment()[0] !== before[0];
    await expect.poll(begun, { ...PATIENT, interval: 10 }).toBe(true);
    expect(lastExperiment().length).toBeLessThan(40);
    await disturb();
    expect(await rows).toEqual(ks.map((k) => ({ params: { f: { k } }, value: 2 * k })));
  }

  it('says that it has no worker', async () => {
    await expect(
      sweep(
        model(() => 1),
        { collect: lastX, queue, secret },
      ),
    ).rejects.toMatchObject({ code: 'no-worker' });
  });

  it('gives the bits of the local pool, with input files and failed members', async () => {
    workers = await Promise.all([startWorker(queue), startWorker(queue)]);
    const inputDir = mkdtempSync(join(dir, 'input-'));
    writeFileSync(join(inputDir, 'gain.txt'), '7');
    writeFileSync(join(inputDir, 'more.txt'), '2');
    const compute = ({ params, random, environment }) =>
      params.k === 3
        ? process.exit(1)
        : params.k * random() * readInput(environment, 'gain.txt') + readInput(environment, 'more.txt');
    const sim = model(compute, { requiresFiles: ['gain.txt'], options: { inputDir } });
    sim.step();
    const options = { vary: { f: { k: [1, 2, 3, 4] } }, replicates: 2, collect: (s) => s.unit('SU', 1).series('x') };
    const search = { vary: { f: { k: [0, 2] } }, maximize: lastX, budget: 30 };
    const local = [await sweep(sim, options), await calibrate(sim, search)];
    const remote = { queue, secret, files: ['more.txt'] };
    expect([await sweep(sim, { ...options, ...remote }), await calibrate(sim, { ...search, ...remote })]).toEqual(
      local,
    );
    expect(local[0].map(({ code }) => code).filter(Boolean)).toEqual(['worker-died', 'worker-died']);
    expect(valuesOf(await sweep(sim, { collect: lastX, queue, secret }))[0]).toContain('more.txt');
  });

  it('refuses a job that is unsigned, or signed with another secret', async () => {
    await expect(
      sweep(
        model(() => 1),
        { collect: lastX, queue, secret: 'another' },
      ),
    ).rejects.toThrow('not signed');
    const connection = new Redis(queue);
    const jobs = new Queue('thalweg', { connection });
    const job = await jobs.add('members', { tasks: [] });
    await expect.poll(async () => (await jobs.getJob(job.id)).failedReason, PATIENT).toContain('not signed');
    await jobs.close();
    connection.disconnect();
  });

  it('loses and repeats no row when every connection is cut', () =>
    survives(async () => {
      const admin = new Redis(queue);
      expect(await admin.client('KILL', 'TYPE', 'normal')).toBeGreaterThanOrEqual(5);
      admin.disconnect();
    }));

  it('nor when Redis restarts empty', () =>
    survives(async () => {
      await server.kill();
      server = await startRedis(port);
    }));

  it('nor when one of two workers is killed', () => survives(() => workers[0].kill()));

  it('reports in its row a member that kills the process of each worker that takes it', async () => {
    const admin = new Redis(queue);
    const sim = model(({ params: { k } }) => (k === 2 ? process.kill(process.pid, 'SIGKILL') : k));
    let [worker, deaths] = [workers[1], 0];
    let rows;
    const sweeping = sweep(sim, { vary: { f: { k: [1, 2, 3] } }, collect: lastX, queue, secret });
    while (!(rows = await Promise.race([sweeping, worker.exited]))) {
      deaths++;
      // Spares the wait for the dead worker's lock to lapse.
      for (const key of await admin.keys('bull:thalweg:*:lock')) await admin.del(key);
      worker = await startWorker(queue);
    }
    admin.disconnect();
    expect([rows.map(({ value, code }) => value ?? code), deaths]).toEqual([[1, 'worker-died', 3], 3]);
  }, 120_000);
});
