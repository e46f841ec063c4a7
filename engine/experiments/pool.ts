import { serialize } from 'node:v8';
import { MessageChannel, receiveMessageOnPort, Worker, type MessagePort } from 'node:worker_threads';
import { messageOf, ThalwegError } from '../errors.js';
import { nodeHost } from '../node/host.js';
import type { Executor, Parcel, Result, Task } from './parcel.js';
import type { FromThread } from './thread.js';

interface Job {
  readonly task: Task;
  done(result?: Result): void;
  fail(error: unknown): void;
}

interface Thread {
  readonly worker: Worker;
  readonly port: MessagePort;
  /** The first is the one that runs. */
  readonly jobs: Job[];
  ready: boolean;
  startedAt: number;
  timer?: NodeJS.Timeout;
}

/** Quick members are sent ahead, up to so much work, so that a thread does not wait for its next. */
const AHEAD_MS = 10;
const MAX_AHEAD = 64;
const LONGEST_TIMER = 2 ** 31 - 1;

/** Threads that hold one parcel. One that dies or overruns is replaced, and only its member is lost. */
export class Pool implements Executor {
  private readonly threads = new Set<Thread>();
  private readonly bytes: Uint8Array;
  private readonly timeLimit: number | undefined;
  /** The next is the last. */
  private waiting: Job[] = [];
  private usualMs = AHEAD_MS;
  private closed = false;
  private fault: unknown;

  constructor(
    parcel: Parcel,
    private readonly size: number,
  ) {
    const bytes = serialize(parcel);
    this.bytes = new Uint8Array(new SharedArrayBuffer(bytes.length));
    this.bytes.set(bytes);
    this.timeLimit = parcel.timeLimit;
  }

  run(tasks: readonly Task[], report: (task: Task, result: Result) => void): Promise<void> {
    return new Promise((resolve, fail) => {
      if (this.fault) return fail(this.fault);
      if (this.closed || tasks.length === 0) return resolve();
      let left = tasks.length;
      const jobs = tasks.map((task) => ({
        task,
        fail,
        done(result?: Result) {
          if (result) report(task, result);
          if (--left === 0) resolve();
        },
      }));
      this.waiting = jobs.reverse().concat(this.waiting);
      this.deal();
    });
  }

  close(): void {
    this.closed = true;
    const jobs = this.waiting.concat([...this.threads].flatMap((thread) => thread.jobs));
    this.waiting = [];
    for (const thread of this.threads) this.end(thread);
    for (const job of jobs) {
      if (this.fault) job.fail(this.fault);
      else job.done();
    }
  }

  private deal(): void {
    const { threads, waiting } = this;
    const ahead = Math.min(MAX_AHEAD, AHEAD_MS / this.usualMs, waiting.length / this.size);
    for (const thread of threads) {
      while (thread.ready && waiting.length > 0 && thread.jobs.length < Math.max(1, ahead)) {
        const job = waiting.pop()!;
        if (thread.jobs.push(job) === 1) this.time(thread);
        thread.port.postMessage(job.task);
      }
    }
    const starting = (): number => [...threads].filter(({ ready }) => !ready).length;
    while (threads.size < this.size && starting() < waiting.length) this.start();
  }

  private start(): void {
    const { port1: port, port2 } = new MessageChannel();
    const worker = new Worker(new URL('./thread.js', import.meta.url), {
      workerData: { bytes: this.bytes, port: port2 },
      transferList: [port2],
      // Options such as --input-type and --inspect are for the main thread alone.
      execArgv: [],
      argv: process.argv.slice(2),
      resourceLimits: { maxOldGenerationSizeMb: nodeHost.memory() / 2 ** 20 },
    });
    const thread: Thread = { worker, port, jobs: [], ready: false, startedAt: 0 };
    this.threads.add(thread);
    port.on('message', (message: FromThread) => {
      this.take(thread, message);
      this.deal();
    });
    const died = (cause: string): void => {
      this.drain(thread);
      this.lose(thread, { code: 'worker-died', error: `Its worker ended while it ran: ${cause}.` });
    };
    worker.on('error', (error) => died(messageOf(error)));
    worker.on('exit', (code) => died(`exit code ${code}`));
  }

  private take(thread: Thread, result: FromThread): void {
    if (!this.threads.has(thread)) return;
    if ('stream' in result) return void process[result.stream].write(result.text);
    if (thread.ready) {
      this.usualMs = 0.8 * this.usualMs + 0.2 * (performance.now() - thread.startedAt);
      const job = thread.jobs.shift()!;
      this.time(thread);
      job.done(result);
    } else if (result.error === undefined) thread.ready = true;
    else this.lose(thread, result);
  }

  /** Takes the answers that have come and not been heard, since this thread was busy. */
  private drain(thread: Thread): void {
    for (let next; (next = receiveMessageOnPort(thread.port));) this.take(thread, next.message);
  }

  private time(thread: Thread): void {
    const { timeLimit } = this;
    const [job] = thread.jobs;
    clearTimeout(thread.timer);
    thread.startedAt = performance.now();
    if (!job || timeLimit === undefined) return;
    const expire = (): void => {
      this.drain(thread);
      if (thread.jobs[0] !== job) return this.deal();
      const error = `It was stopped at its time limit of ${timeLimit} s. Look for an endless loop, or raise timeLimit.`;
      this.lose(thread, { code: 'time-limit', error });
    };
    thread.timer = setTimeout(expire, Math.min(LONGEST_TIMER, 1000 * timeLimit));
  }

  private lose(thread: Thread, result: Result): void {
    if (!this.threads.has(thread)) return;
    this.end(thread);
    if (!thread.ready) {
      this.fault = new ThalwegError(result.code!, `A worker could not set the model up. ${result.error}`);
      return this.close();
    }
    const [job, ...behind] = thread.jobs;
    this.waiting.push(...behind.reverse());
    job?.done(result);
    this.deal();
  }

  private end(thread: Thread): void {
    this.threads.delete(thread);
    clearTimeout(thread.timer);
    thread.port.close();
    void thread.worker.terminate();
  }
}
