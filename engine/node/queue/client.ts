import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { serialize } from 'node:v8';
import { Queue } from 'bullmq';
import type { Redis } from 'ioredis';
import { ThalwegError } from '../../errors.js';
import { host } from '../../host/index.js';
import type { Executor, QueueRequest } from '../../host/workers.js';
import type { Result, Task } from '../../experiments/parcel.js';
import { readInputFiles } from './files.js';
import { addressOf, ALIVE, answersKey, connect, FORMAT, KEPT_SECONDS, QUEUE, seal, secretOf } from './protocol.js';
import { shipmentKey, unseal, type Answer } from './protocol.js';

const POLL_MS = 20;
const REVIEW_MS = 1000;
/** How long to wait for a first worker, to keep quiet about a lost one, and to wait for its return. */
const PATIENCE_MS = { first: 3000, quiet: 4000, lost: 60_000 };
/** Many members go several to a job, so that the queue's own work stays small. */
const MAX_JOBS = 1000;

export async function openQueue({
  url,
  secret,
  setup,
  inputDir,
  files,
}: QueueRequest): Promise<Executor<Task, Result>> {
  const address = addressOf(url);
  const shipment = serialize({ parcel: setup, files: readInputFiles(inputDir, files) });
  const key = secretOf(secret);
  return new QueueClient(await connect(url), address, key, shipment);
}

/** Members may run twice, after a lost worker or connection. They give the same both times, and are reported once. */
class QueueClient implements Executor<Task, Result> {
  private readonly id = randomUUID();
  private readonly queue: Queue;
  private readonly digest: string;
  private readonly pending = new Map<number, Task>();
  private readonly jobs = new Map<string, readonly Task[]>();
  private report: (task: Task, result: Result) => void = () => undefined;
  private release: () => void = () => undefined;
  private sent = 0;
  private idleReviews = 0;
  private closed = false;
  /** When a worker was last known to be there. */
  private servedAt: number | undefined;

  constructor(
    private readonly redis: Redis,
    private readonly address: string,
    private readonly secret: string,
    private readonly shipment: Buffer,
  ) {
    this.digest = host.sha256(shipment);
    this.queue = new Queue(QUEUE, { connection: redis });
    // A broken connection is the watchdog's to report.
    this.queue.on('error', () => undefined);
  }

  async run(tasks: readonly Task[], report: (task: Task, result: Result) => void): Promise<void> {
    this.report = report;
    for (const task of tasks) this.pending.set(task.index, task);
    let watchdog: NodeJS.Timeout | undefined;
    try {
      await new Promise<void>((resolve, reject) => {
        this.release = resolve;
        watchdog = this.watch(reject);
        this.gather().then(resolve, reject);
      });
    } finally {
      clearInterval(watchdog);
    }
  }

  close(): void {
    if (this.closed) return;
    this.closed = true;
    this.release();
    const { redis, id } = this;
    const tidy = redis.status === 'ready' ? redis.del(shipmentKey(id), answersKey(id)) : undefined;
    void Promise.race([tidy, sleep(REVIEW_MS, undefined, { ref: false })])
      .catch(() => undefined)
      .finally(() => redis.disconnect());
    this.queue.close().catch(() => undefined);
  }

  /** Counts its own ticks and not the clock, so that a busy notebook is not taken for a silent queue. */
  private watch(fail: (error: unknown) => void): NodeJS.Timeout {
    const tick = 500;
    let [seen, waited] = [this.servedAt, 0];
    return setInterval(() => {
      [seen, waited] = [this.servedAt, seen === this.servedAt ? waited + tick : 0];
      const reachable = this.redis.status === 'ready';
      const fault = reachable ? `No worker serves the queue at ${this.address}` : `Redis at ${this.address} is lost`;
      const cure = reachable ? `Start one with: thalweg worker --queue ${this.address}` : 'Check that it runs.';
      const code = reachable ? 'no-worker' : 'queue-unreachable';
      if (seen === undefined) {
        if (waited >= PATIENCE_MS.first) fail(new ThalwegError(code, `${fault}. ${cure}`));
      } else if (waited === PATIENCE_MS.quiet) console.warn('%s', `${fault}. Waiting for up to a minute. ${cure}`);
      else if (waited >= PATIENCE_MS.lost)
        fail(new ThalwegError(code, `${fault}. lastExperiment() has the members that were done. ${cure}`));
    }, tick);
  }

  private async gather(): Promise<void> {
    const { redis, pending } = this;
    while (this.servedAt === undefined && !this.closed) {
      if (await redis.exists(ALIVE)) this.servedAt = performance.now();
      else await sleep(10 * POLL_MS);
    }
    this.jobs.clear();
    for (let reviewedAt = -Infinity; pending.size > 0 && !this.closed;) {
      if (performance.now() - reviewedAt > REVIEW_MS) {
        await this.review();
        reviewedAt = performance.now();
      }
      if (!(await this.collect())) await sleep(POLL_MS);
    }
  }

  /** Sends whatever Redis does not have, be it new or lost in a restart, and looks for failed jobs. */
  private async review(): Promise<void> {
    const { redis, jobs, pending, id } = this;
    if (await redis.exists(ALIVE)) this.servedAt = performance.now();
    if (!(await redis.expire(shipmentKey(id), KEPT_SECONDS))) {
      await redis.set(shipmentKey(id), this.shipment, 'EX', KEPT_SECONDS);
      jobs.clear();
    }
    if (jobs.size === 0) return this.send([...pending.values()]);
    for (const jobId of await this.queue.getRanges(['failed'], 0, -1)) {
      const job = jobs.has(jobId) ? await this.queue.getJob(jobId) : undefined;
      if (!job) continue;
      await this.takeFailure(jobs.get(jobId)!, job.failedReason);
      jobs.delete(jobId);
    }
    // With nothing under way, what is still missing was lost between a worker and here.
    if ((await this.queue.getJobCountByTypes('waiting', 'active')) > 0) this.idleReviews = 0;
    else if (++this.idleReviews % 3 === 0) jobs.clear();
  }

  private async takeFailure(tasks: readonly Task[], reason: string): Promise<void> {
    if (!reason.includes('stalled'))
      throw new ThalwegError('queue-refused', `A worker of ${this.address} refused the job. ${reason}`);
    const error = 'Each worker that took it ended while it ran.';
    if (tasks.length === 1) this.settle(tasks[0].index, { code: 'worker-died', error });
    // One at a time, they show which is to blame.
    else await this.send(tasks, 1);
  }

  private async send(tasks: readonly Task[], size = Math.ceil(tasks.length / MAX_JOBS)): Promise<void> {
    const { id: run, digest, secret } = this;
    const jobs = [];
    for (let start = 0; start < tasks.length; start += size) {
      const some = tasks.slice(start, start + size);
      const jobId = `${run}-${this.sent++}`;
      this.jobs.set(jobId, some);
      const data = { order: seal(secret, 'order', { format: FORMAT, run, digest, tasks: some }) };
      jobs.push({
        name: 'members',
        data,
        opts: { jobId, removeOnComplete: true, removeOnFail: { age: KEPT_SECONDS } },
      });
    }
    if (!this.closed) await this.queue.addBulk(jobs);
  }

  /** Takes the answers that have come, and tells whether there were any. */
  private async collect(): Promise<boolean> {
    const key = answersKey(this.id);
    const answers = Object.entries(await this.redis.hgetall(key));
    for (const [jobId, text] of answers) {
      const answer = unseal<Answer>(this.secret, 'answer', text);
      if (answer?.run !== this.id) continue;
      this.jobs.delete(jobId);
      for (const [index, result] of answer.results) this.settle(index, result);
    }
    if (answers.length > 0) await this.redis.hdel(key, ...answers.map(([jobId]) => jobId));
    return answers.length > 0;
  }

  private settle(index: number, result: Result): void {
    const task = this.pending.get(index);
    if (task && !this.closed && this.pending.delete(index)) this.report(task, result);
  }
}
