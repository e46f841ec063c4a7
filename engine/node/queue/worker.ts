import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { deserialize } from 'node:v8';
import { Worker, type Job } from 'bullmq';
import { messageOf } from '../../errors.js';
import { count } from '../../message-text.js';
import { host } from '../../host/index.js';
import { nodeHost } from '../host.js';
import { writeInside } from '../files.js';
import type { Result } from '../../experiments/parcel.js';
import { Pool } from '../../experiments/pool.js';
import {
  addressOf,
  ALIVE,
  answersKey,
  connect,
  FORMAT,
  KEPT_SECONDS,
  QUEUE,
  seal,
  secretOf,
  shipmentKey,
  unseal,
  type Order,
  type Shipment,
} from './protocol.js';

// The command that serves a queue does not load the package's entry.
Object.assign(host, nodeHost);

const BEAT_MS = 1000;
/** The job of a worker that has been silent for so long goes to another. Members run in threads, and never delay it. */
const LOCK_MS = 6000;

interface Opened {
  readonly pool: Pool;
  readonly dir: string;
  members: number;
}

/** Runs the members that come on a queue, in `threads` threads. Gives a function that stops it. */
export async function serveQueue(
  url: string,
  threads: number,
  log: (line: string) => void,
): Promise<() => Promise<void>> {
  const address = addressOf(url);
  const secret = secretOf();
  const redis = await connect(url);
  const runs = new Map<string, Promise<Opened | undefined>>();

  async function open({ run, digest }: Order): Promise<Opened | undefined> {
    const bytes = await redis.getBuffer(shipmentKey(run));
    if (!bytes) return undefined;
    if (host.sha256(bytes) !== digest) throw new Error('The model in Redis is not the one that was signed.');
    const { parcel, files } = deserialize(bytes) as Shipment;
    const dir = mkdtempSync(join(tmpdir(), 'thalweg-job-'));
    const inputDir = join(dir, 'in');
    mkdirSync(inputDir);
    for (const [name, content] of files) writeInside(inputDir, name, content);
    const data = { ...parcel.data, options: { ...parcel.data.options, inputDir } };
    log(`Began experiment ${run}.`);
    return { pool: new Pool({ ...parcel, data, outputDir: resolve('output', run) }, threads), dir, members: 0 };
  }

  async function forget(run: string): Promise<void> {
    const opening = runs.get(run);
    runs.delete(run);
    const opened = await opening?.catch(() => undefined);
    if (!opened) return;
    opened.pool.close();
    rmSync(opened.dir, { recursive: true, force: true });
    log(`Ran ${count(opened.members, 'member')} of experiment ${run}.`);
  }

  async function work({ id, data }: Job): Promise<void> {
    const order = unseal<Order>(secret, 'order', data?.order);
    if (!order)
      throw new Error(`It is not signed with this worker's secret. Set the same THALWEG_SECRET on both sides.`);
    if (order.format !== FORMAT)
      throw new Error('It comes from another release of Thalweg. Use the same on both sides.');
    const { run, tasks } = order;
    if (!(await redis.exists(shipmentKey(run)))) return;
    if (!runs.has(run)) runs.set(run, open(order));
    const opened = await runs.get(run);
    if (!opened) return forget(run);
    const results: [number, Result][] = [];
    await opened.pool.run(tasks, ({ index }, result) => results.push([index, result]));
    opened.members += results.length;
    if (results.length < tasks.length) return;
    await redis.hset(answersKey(run), id!, seal(secret, 'answer', { run, results }));
    await redis.expire(answersKey(run), KEPT_SECONDS);
  }

  async function beat(): Promise<void> {
    if (redis.status !== 'ready') return;
    await redis.set(ALIVE, 1, 'PX', 3 * BEAT_MS);
    for (const run of [...runs.keys()]) if (!(await redis.exists(shipmentKey(run)))) await forget(run);
  }

  const worker = new Worker(QUEUE, work, {
    connection: redis,
    concurrency: threads,
    lockDuration: LOCK_MS,
    stalledInterval: BEAT_MS,
    maxStalledCount: 2,
    runRetryDelay: BEAT_MS,
  });
  worker.on('failed', (job, error) => log(`Refused job ${JSON.stringify(job?.id)}. ${error.message}`));
  let lost = false;
  worker.on('error', (error) => void (redis.status === 'ready' && !lost && log(messageOf(error))));
  redis.on('reconnecting', () => {
    if (!lost) log(`Lost ${address}. Trying again.`);
    lost = true;
  });
  redis.on('ready', () => {
    lost = false;
    log(`Serving ${address} again.`);
  });
  await worker.waitUntilReady();
  await beat();
  const timer = setInterval(() => beat().catch((error) => log(messageOf(error))), BEAT_MS);
  log(`Serving ${address} with ${count(threads, 'thread')}.`);

  return async () => {
    clearInterval(timer);
    // The jobs under way keep their place, and go to another worker once their locks lapse.
    if (redis.status === 'ready') await worker.close(true);
    redis.disconnect();
    await Promise.all([...runs.keys()].map(forget));
  };
}
