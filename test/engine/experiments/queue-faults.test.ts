import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { createServer } from 'node:tls';
import { Redis } from 'ioredis';
import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest';
import { parseAddress } from '../../../engine/node/queue/address.js';
import { isTransient } from '../../../engine/node/queue/connection.js';
import { describeNeeding } from '../../support/needs.js';
import { capturePrints } from '../support.js';
import { freePort, HAS_REDIS, listen, processes, secret, slowLink } from './servers.js';
import * as support from './support.mjs';

const { model, lastX, valuesOf, readInput, pause } = support;
const { sweep, lastExperiment } = support.thalweg;
const PATIENT = { timeout: 40_000, interval: 10 };

const printed = capturePrints();

it('reads a password as it was pasted, or percent-encoded, and never shows it', () => {
  for (const [written, password = written] of [['50%off'], ['50%25off', '50%off'], ['a#b/c?d@e:f'], ['12/34']]) {
    const expected = { url: 'redis://localhost:7/1', label: 'redis://localhost:7/1' };
    expect(parseAddress(`redis://me:${written}@localhost:7/1`)).toEqual({
      ...expected,
      options: { username: 'me', password },
    });
  }
  expect(parseAddress('redis://localhost?password=a@b').label).toBe('redis://localhost');
  expect(() => parseAddress('redis://localhost/first')).toThrow('address of a Redis server');
});

it('sends the name of the server with rediss://, but not an IP address', async () => {
  const names = [];
  const server = createServer({ SNICallback: (name, done) => (names.push(name), done(new Error('no certificate'))) });
  onTestFinished(() => void server.close());
  const port = await listen(server);
  for (const name of ['localhost', '127.0.0.1']) {
    const rows = sweep(
      model(() => 1),
      { collect: lastX, queue: `rediss://${name}:${port}`, secret },
    );
    await expect(rows).rejects.toMatchObject({ code: 'queue-unreachable' });
  }
  expect(names).toEqual(['localhost']);
});

it('tells transient replies from lasting ones', () => {
  const transient = (message) => isTransient(Object.assign(new Error(message), { name: 'ReplyError' }));
  const inScript = 'ERR Error running script (call to f_1): @user_script:1: @user_script: 1: -OOM command not allowed';
  expect(
    ['LOADING Redis is loading', 'TRYAGAIN Multiple keys', 'MASTERDOWN Link', inScript].filter(transient),
  ).toHaveLength(4);
  expect(['BUSYGROUP exists', 'NOPERM no', 'WRONGTYPE Operation', 'NOSCRIPT No'].filter(transient)).toEqual([]);
});

describeNeeding('redis-server', HAS_REDIS, 'a queue in trouble', () => {
  const { dir, startRedis, startWorker } = processes();
  const password = '50%off';
  const urlOf = (port, database = 0) => `redis://:${password}@127.0.0.1:${port}/${database}`;
  const dumpFile = join(dir, 'dump.rdb');
  let port, deadPort, queue, admin, worker;

  beforeAll(async () => {
    [port, deadPort] = [await freePort(), await freePort()];
    queue = urlOf(port);
    await startRedis(port, '--requirepass', password, '--lua-time-limit', '100');
    admin = new Redis({ host: '127.0.0.1', port, password });
    worker = await startWorker(queue);
  });
  afterAll(() => admin.disconnect());

  /** Those that belong to an experiment have its UUID in their name. */
  const keysLeft = () => admin.keys('*-????-????-????-*');
  const ks = Array.from({ length: 30 }, (_, i) => i);
  const slowSweep = (options = {}) =>
    sweep(
      model(({ params }) => (pause(40), 2 * params.k), { steps: 1 }),
      { vary: { f: { k: ks } }, collect: lastX, queue, secret, ...options },
    );
  const hasBegun = () =>
    expect.poll(() => lastExperiment().length >= 3 && lastExperiment().length < 30, PATIENT).toBe(true);

  /** Each starts a fault in Redis, and gives the way to end it. */
  const FAULTS = {
    async OOM() {
      await admin.config('SET', 'maxmemory', '1');
      return () => admin.config('SET', 'maxmemory', '0');
    },
    async READONLY() {
      await admin.replicaof('127.0.0.1', deadPort);
      return () => admin.replicaof('NO', 'ONE');
    },
    async MISCONF() {
      mkdirSync(dumpFile);
      await admin.config('SET', 'save', '3600 1');
      await admin.bgsave();
      await expect.poll(() => admin.info('persistence'), PATIENT).toContain('rdb_last_bgsave_status:err');
      return () => (rmSync(dumpFile, { recursive: true }), admin.config('SET', 'save', ''));
    },
    async NOREPLICAS() {
      await admin.config('SET', 'min-replicas-to-write', '1');
      return () => admin.config('SET', 'min-replicas-to-write', '0');
    },
    async BUSY() {
      const other = admin.duplicate();
      await other.ping();
      const killed = other.eval('while true do end', 0).catch(() => other.disconnect());
      return () => Promise.all([admin.script('KILL'), killed]);
    },
  };

  it.each(Object.keys(FAULTS))('outlasts two seconds of %s, and leaves no key', async (reply) => {
    const rows = slowSweep();
    await hasBegun();
    const mend = await FAULTS[reply]();
    await sleep(2000);
    await mend();
    expect(valuesOf(await rows)).toEqual(ks.map((k) => 2 * k));
    await expect.poll(keysLeft, PATIENT).toEqual([]);
    expect(worker.log).toContain(`refuses commands (${reply}`);
    expect(worker.log).not.toContain('Refused job');
  });

  it('waits for a Redis that refuses writes from the start, and does not blame the workers', async () => {
    const mend = await FAULTS.READONLY();
    await expect.poll(() => admin.exists('thalweg:alive'), PATIENT).toBe(0);
    const rows = slowSweep();
    await expect.poll(() => printed, PATIENT).toEqual([expect.stringMatching(/refuses commands \(READONLY.*Waiting/)]);
    await mend();
    expect(valuesOf(await rows)).toEqual(ks.map((k) => 2 * k));
  });

  it('leaves no key when it is stopped while Redis refuses writes', async () => {
    const stop = new AbortController();
    const rows = slowSweep({ signal: stop.signal });
    await hasBegun();
    const mend = await FAULTS.READONLY();
    stop.abort();
    await sleep(600);
    expect(await keysLeft()).not.toEqual([]);
    await mend();
    expect((await rows).length).toBeLessThan(30);
    await expect.poll(keysLeft, PATIENT).toEqual([]);
  });

  it('leaves no key when its jobs are refused', async () => {
    await expect(slowSweep({ secret: 'another' })).rejects.toMatchObject({ code: 'queue-refused' });
    await expect.poll(keysLeft, PATIENT).toEqual([]);
  });

  it('reports a lasting refusal at once, with its cause', async () => {
    await admin.acl('SETUSER', 'reader', 'on', '>word', '~*', '+@all', '-@write');
    const rows = slowSweep({ queue: `redis://reader:word@127.0.0.1:${port}` });
    await expect(rows).rejects.toMatchObject({ code: 'queue-refused', message: expect.stringContaining('NOPERM') });
  });

  // Each transfer lasts longer than a heartbeat, and the download longer than a job's lock.
  it('sends a large job and a large result over a slow link, and runs each member once', async () => {
    const slow = urlOf(await slowLink(port, 1e6), 1);
    const farWorker = await startWorker(slow);
    writeFileSync(join(dir, 'large.txt'), '7'.padEnd(8e6));
    const sim = model(({ environment }) => readInput(environment, 'large.txt'), {
      requiresFiles: ['large.txt'],
      options: { inputDir: dir },
    });
    const [{ value }] = await sweep(sim, { collect: (s) => `${lastX(s)}`.repeat(3.5e6), queue: slow, secret });
    expect([value.length, value[0], printed]).toEqual([3.5e6, '7', []]);
    await expect.poll(() => farWorker.log, PATIENT).toMatch(/^Serving .*\nBegan .*\nRan 1 member .*\n$/);
    await farWorker.kill();
  }, 120_000);
});
