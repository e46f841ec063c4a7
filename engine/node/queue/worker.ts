import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { deserialize } from 'node:v8';
import { Worker, type Job } from 'bullmq';
import { messageOf } from '../../errors.js';
import { checkWorkers } from '../../experiments/limits.js';
import type { Result } from '../../experiments/setup.js';
import { Pool } from '../../experiments/pool.js';
import { host } from '../../host/index.js';
import { count } from '../../message-text.js';
import { nodeHost } from '../host.js';
import { parseAddress } from './address.js';
import { connectTwice, isTransient, refusalError, type RetryingRedis } from './connection.js';
import { decodeSigned, encodeSigned, FORMAT, HEARTBEAT_KEY, payloadKey, QUEUE_NAME } from './protocol.js';
import { secretOf, type Batch, type Payload } from './protocol.js';
import { downloadPayload, uploadResults } from './transfer.js';

// The command that serves a queue does not load the package's entry.
Object.assign(host, nodeHost);

const HEARTBEAT_MS = 1000;
/** A job goes to another worker if its own is silent for this long. Members run in threads, so they cause no silence. */
const LOCK_MS = 6000;

type Log = (line: string) => void;

/** An experiment whose payload this worker has downloaded. */
interface LoadedExperiment {
  readonly pool: Pool;
  readonly tempDir: string;
  membersDone: number;
}

/** Runs the members that arrive on a queue, in `threads` threads. Returns a function that stops it. */
export async function serveQueue(url: string, threads: number, log: Log): Promise<() => Promise<void>> {
  checkWorkers(threads, '--workers');
  const address = parseAddress(url);
  const secret = secretOf();
  const [redis, transfer] = await connectTwice(address);
  const experiments = new Map<string, Promise<LoadedExperiment | undefined>>();
  let stopped = false;

  async function load(batch: Batch): Promise<LoadedExperiment | undefined> {
    const bytes = await downloadPayload(transfer, batch);
    if (!bytes) return undefined;
    if (host.sha256(bytes) !== batch.digest) throw new Error('The model in Redis is not the one that was signed.');
    const { setup, files } = deserialize(bytes) as Payload;
    const tempDir = mkdtempSync(join(tmpdir(), 'thalweg-job-'));
    const inputDir = join(tempDir, 'in');
    mkdirSync(inputDir);
    for (const [name, content] of files) host.write(inputDir, name, content, false);
    const data = { ...setup.data, options: { ...setup.data.options, inputDir } };
    const outputDir = resolve('output', batch.experiment);
    log(`Began experiment ${batch.experiment}.`);
    return { pool: new Pool({ ...setup, data, outputDir }, threads), tempDir, membersDone: 0 };
  }

  async function unload(experiment: string): Promise<void> {
    const loading = experiments.get(experiment);
    experiments.delete(experiment);
    const loaded = await loading?.catch(() => undefined);
    if (!loaded) return;
    loaded.pool.close();
    rmSync(loaded.tempDir, { recursive: true, force: true });
    log(`Ran ${count(loaded.membersDone, 'member')} of experiment ${experiment}.`);
  }

  async function runJob({ id, data }: Job): Promise<void> {
    const batch = decodeSigned(secret, 'order', data?.order);
    if (!batch)
      throw new Error(`It is not signed with this worker's secret. Set the same THALWEG_SECRET on both sides.`);
    if (batch.format !== FORMAT)
      throw new Error('It comes from another release of Thalweg. Use the same on both sides.');
    const { experiment, tasks } = batch;
    if (!(await redis.exists(payloadKey(experiment)))) return;
    if (!experiments.has(experiment)) experiments.set(experiment, load(batch));
    const loaded = await experiments.get(experiment);
    if (!loaded) return unload(experiment);
    const results: [number, Result][] = [];
    await loaded.pool.run(tasks, ({ index }, result) => results.push([index, result]));
    loaded.membersDone += results.length;
    if (results.length < tasks.length) return;
    await uploadResults(transfer, experiment, id!, encodeSigned(secret, 'answer', { experiment, results }));
  }

  async function heartbeat(): Promise<void> {
    await redis.set(HEARTBEAT_KEY, 1, 'PX', 3 * HEARTBEAT_MS);
    for (const experiment of [...experiments.keys()])
      if (!(await redis.exists(payloadKey(experiment)))) unload(experiment).catch(logError);
  }

  async function keepBeating(): Promise<void> {
    while (!stopped) await sleep(HEARTBEAT_MS).then(heartbeat).catch(logError);
  }

  const outage = logOutages(redis, address.label, log);
  function logError(error: unknown): void {
    if (!stopped && !outage.active && !isTransient(error)) log(messageOf(error));
  }

  await heartbeat().catch((reply) => {
    for (const connection of [redis, transfer]) connection.shutDown();
    throw refusalError(address, reply);
  });
  const worker = new Worker(QUEUE_NAME, runJob, {
    connection: redis,
    concurrency: threads,
    lockDuration: LOCK_MS,
    stalledInterval: HEARTBEAT_MS,
    maxStalledCount: 2,
    runRetryDelay: HEARTBEAT_MS,
  });
  worker.on('failed', (job, error) => log(`Refused job ${JSON.stringify(job?.id)}. ${error.message}`));
  worker.on('error', logError);
  await worker.waitUntilReady();
  void keepBeating();
  log(`Serving ${address.label} with ${count(threads, 'thread')}.`);

  return async () => {
    stopped = true;
    // The running jobs stay in Redis, and go to another worker when their locks expire.
    if (redis.status === 'ready') await worker.close(true);
    const unloading = [...experiments.keys()].map(unload);
    for (const connection of [redis, transfer]) connection.shutDown();
    // A download that was cut while Redis was away never ends, and has nothing to clean up.
    await Promise.race([Promise.all(unloading), sleep(HEARTBEAT_MS)]);
  };
}

/** Logs one line when Redis is lost or starts to refuse commands, and one when it works again. */
function logOutages(redis: RetryingRedis, label: string, log: Log): { readonly active: boolean } {
  const outage = { active: false };
  async function report(text: string): Promise<void> {
    if (outage.active) return;
    outage.active = true;
    log(`${text}. Trying again.`);
    do await sleep(HEARTBEAT_MS, undefined, { ref: false });
    while (redis.status !== 'ready' || redis.refusal);
    outage.active = false;
    log(`Serving ${label} again.`);
  }
  redis.on('reconnecting', () => report(`Lost ${label}`));
  redis.on('refusal', (reply) => report(`Redis at ${label} refuses commands (${reply})`));
  return outage;
}
