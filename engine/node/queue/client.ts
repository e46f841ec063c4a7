import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { serialize } from 'node:v8';
import { Queue } from 'bullmq';
import { ThalwegError } from '../../errors.js';
import type { Result, Task } from '../../experiments/setup.js';
import { host } from '../../host/index.js';
import type { Executor, QueueRequest } from '../../host/workers.js';
import { parseAddress, type RedisAddress } from './address.js';
import { connectTwice, isReply, refusalError, type RetryingRedis } from './connection.js';
import { readInputFiles } from './files.js';
import { QueueMonitor } from './monitor.js';
import { decodeSigned, encodeSigned, payloadKey, resultsKey, secretOf } from './protocol.js';
import { FORMAT, KEY_TTL_SECONDS, QUEUE_NAME } from './protocol.js';
import { splitIntoChunks, uploadChunk } from './transfer.js';

const POLL_MS = 20;
const REVIEW_MS = 1000;
/** With more members than this, a job holds several, so that the queue's own work stays small. */
const MAX_JOBS = 1000;
/** Uploads in a row after which the payload was incomplete. */
const MAX_UPLOADS = 3;
/** Longer than the lock of a dead worker's job, which cannot be removed until the lock expires. */
const CLEAN_UP_MS = 10_000;
/** How long the caller waits for the clean-up, which then goes on by itself. */
const CLOSE_MS = 3000;

export async function openQueue({
  url,
  secret,
  setup,
  inputDir,
  files,
}: QueueRequest): Promise<Executor<Task, Result>> {
  const address = parseAddress(url);
  const payload = serialize({ setup, files: readInputFiles(inputDir, files) });
  return new QueueClient(address, secretOf(secret), payload, ...(await connectTwice(address)));
}

interface SentJob {
  readonly tasks: readonly Task[];
  /** The monitor's count of outages when it was sent. */
  readonly outages: number;
}

/** A member may run twice, after a lost worker or connection. Its result is the same, and is reported once. */
class QueueClient implements Executor<Task, Result> {
  private readonly experiment = randomUUID();
  private readonly queue: Queue;
  private readonly monitor: QueueMonitor;
  private readonly digest: string;
  private readonly chunks: Buffer[];
  /** The tasks with no result yet, by index. */
  private readonly pending = new Map<number, Task>();
  /** The jobs from which results are expected, by id. */
  private readonly jobs = new Map<string, SentJob>();
  /** The ids of all jobs that have given no results, and so may still be in Redis. */
  private readonly unanswered = new Set<string>();
  private report: (task: Task, result: Result) => void = () => undefined;
  /** Resolves on `close`, and rejects when the monitor gives up. */
  private readonly ended: Promise<void>;
  private end: () => void = () => undefined;
  private closing: Promise<void> | undefined;
  private jobCount = 0;
  private idleReviews = 0;

  constructor(
    private readonly address: RedisAddress,
    private readonly secret: string,
    payload: Buffer,
    private readonly control: RetryingRedis,
    private readonly redis: RetryingRedis,
  ) {
    this.digest = host.sha256(payload);
    this.chunks = splitIntoChunks(payload);
    this.queue = new Queue(QUEUE_NAME, { connection: redis });
    // The monitor reports a broken connection.
    this.queue.on('error', () => undefined);
    let fail: (error: unknown) => void;
    this.ended = new Promise((resolve, reject) => ([this.end, fail] = [resolve, reject]));
    this.ended.catch(() => undefined);
    this.monitor = new QueueMonitor([control, redis], address.label, this.experiment, fail!);
  }

  async run(tasks: readonly Task[], report: (task: Task, result: Result) => void): Promise<void> {
    this.report = report;
    for (const task of tasks) this.pending.set(task.index, task);
    try {
      await Promise.race([this.ended, this.runPending()]);
    } catch (error) {
      throw isReply(error) ? refusalError(this.address, error) : error;
    }
  }

  close(): Promise<void> {
    this.closing ??= this.cleanUp();
    return Promise.race([this.closing, sleep(CLOSE_MS, undefined, { ref: false })]);
  }

  private async cleanUp(): Promise<void> {
    const { redis, control } = this;
    this.end();
    this.monitor.stop();
    control.shutDown();
    redis.abandonRetries();
    await Promise.race([this.deleteKeys().catch(() => undefined), sleep(CLEAN_UP_MS, undefined, { ref: false })]);
    this.queue.close().catch(() => undefined);
    redis.shutDown();
  }

  private async deleteKeys(): Promise<void> {
    const { redis, experiment, unanswered } = this;
    // Without its payload, a worker drops the experiment's jobs and stores no results.
    await redis.del(payloadKey(experiment), resultsKey(experiment));
    while (unanswered.size > 0) {
      await Promise.all([...unanswered].map(async (id) => (await this.queue.remove(id)) && unanswered.delete(id)));
      if (unanswered.size > 0) await sleep(10 * POLL_MS);
    }
  }

  private async runPending(): Promise<void> {
    await this.monitor.firstWorker;
    this.jobs.clear();
    for (let reviewedAt = -Infinity; this.pending.size > 0 && !this.closing;) {
      try {
        if (performance.now() - reviewedAt > REVIEW_MS) {
          await this.review();
          reviewedAt = performance.now();
        }
        if (!(await this.readResults())) await sleep(POLL_MS);
      } catch (error) {
        // A connection that breaks in the middle of a pipeline aborts the rest of it.
        if ((error as Error).name !== 'AbortError') throw error;
        this.jobs.clear();
      }
    }
  }

  /** Sends whatever Redis does not have, whether it is new or was lost in a restart, and looks for failed jobs. */
  private async review(): Promise<void> {
    const { jobs, queue } = this;
    if (await this.uploadIfMissing()) jobs.clear();
    if (jobs.size === 0) return this.send([...this.pending.values()]);
    for (const id of await queue.getRanges(['failed'], 0, -1)) {
      const failed = jobs.has(id) ? await queue.getJob(id) : undefined;
      if (!failed) continue;
      await this.handleFailure(jobs.get(id)!, failed.failedReason);
      jobs.delete(id);
    }
    // If no job is waiting or running, the missing results were lost on their way here.
    if ((await queue.getJobCountByTypes('waiting', 'active')) > 0) this.idleReviews = 0;
    else if (++this.idleReviews % 3 === 0) jobs.clear();
  }

  /** Tells whether it had to upload the payload. */
  private async uploadIfMissing(): Promise<boolean> {
    const { redis, experiment, chunks } = this;
    let uploads = 0;
    while (!this.closing && (await redis.hlen(payloadKey(experiment))) < chunks.length) {
      if (uploads++ === MAX_UPLOADS) {
        const text = `Redis at ${this.address.label} keeps losing the model, which takes ${chunks.length} MB with its files. Raise Redis's maxmemory, and set its maxmemory-policy to noeviction.`;
        throw new ThalwegError('queue-refused', text);
      }
      for (const [index, chunk] of chunks.entries())
        if (!this.closing) await uploadChunk(redis, experiment, index, chunk);
    }
    return uploads > 0;
  }

  private async handleFailure({ tasks, outages }: SentJob, reason: string): Promise<void> {
    if (!reason.includes('stalled'))
      throw new ThalwegError('queue-refused', `A worker of ${this.address.label} refused the job. ${reason}`);
    // A job also stalls when Redis keeps its worker from renewing the lock. Members sent singly show which is at fault.
    if (tasks.length > 1 || outages < this.monitor.outages) return this.send(tasks, 1);
    this.reportOnce(tasks[0].index, { code: 'worker-died', error: 'Each worker that took it ended while it ran.' });
  }

  private async send(all: readonly Task[], batchSize = Math.ceil(all.length / MAX_JOBS)): Promise<void> {
    if (this.closing) return;
    const { experiment, digest } = this;
    const jobs = [];
    for (let start = 0; start < all.length; start += batchSize) {
      const tasks = all.slice(start, start + batchSize);
      const jobId = `${experiment}-${this.jobCount++}`;
      this.jobs.set(jobId, { tasks, outages: this.monitor.outages });
      this.unanswered.add(jobId);
      const batch = { format: FORMAT, experiment, digest, chunkCount: this.chunks.length, tasks };
      jobs.push({
        name: 'members',
        data: { order: encodeSigned(this.secret, 'order', batch) },
        opts: { jobId, removeOnComplete: true, removeOnFail: { age: KEY_TTL_SECONDS } },
      });
    }
    await this.queue.addBulk(jobs);
  }

  /** Reports the results that have arrived, and tells whether there were any. */
  private async readResults(): Promise<boolean> {
    const key = resultsKey(this.experiment);
    const entries = Object.entries(await this.redis.hgetall(key));
    for (const [jobId, text] of entries) {
      const answer = decodeSigned(this.secret, 'answer', text);
      if (answer?.experiment !== this.experiment) continue;
      this.jobs.delete(jobId);
      this.unanswered.delete(jobId);
      for (const [index, result] of answer.results) this.reportOnce(index, result);
    }
    if (entries.length > 0) await this.redis.hdel(key, ...entries.map(([jobId]) => jobId));
    return entries.length > 0;
  }

  private reportOnce(index: number, result: Result): void {
    const task = this.pending.get(index);
    if (task && !this.closing && this.pending.delete(index)) this.report(task, result);
  }
}
