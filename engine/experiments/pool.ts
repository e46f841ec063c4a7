import { ThalwegError } from '../errors.js';
import { host } from '../host/index.js';
import type { Executor, StartThread, WorkerThread } from '../host/workers.js';
import type { ExperimentSetup, Result, Task } from './setup.js';
import type { ThreadMessage } from './thread.js';

interface Job {
  readonly task: Task;
  done(result?: Result): void;
  fail(error: unknown): void;
}

interface Thread {
  readonly worker: WorkerThread<ThreadMessage>;
  /** The jobs sent to it. The first is running. */
  readonly jobs: Job[];
  ready: boolean;
  startedAt: number;
  timer?: ReturnType<typeof setTimeout>;
}

/** Quick members are sent in advance, up to this much work, so that a thread never waits for its next one. */
const PREFETCH_MS = 10;
const MAX_PREFETCH = 64;
const MAX_TIMEOUT_MS = 2 ** 31 - 1;

/** The threads of one experiment. A thread that dies or passes the time limit is replaced, and only its member fails. */
export class Pool implements Executor<Task, Result> {
  private readonly threads = new Set<Thread>();
  private readonly startWorker: StartThread;
  private readonly timeLimit: number | undefined;
  /** In reverse order, so that `pop` gives the next job. */
  private waiting: Job[] = [];
  private averageMs = PREFETCH_MS;
  private closed = false;
  private setupError: unknown;

  constructor(
    setup: ExperimentSetup,
    private readonly size: number,
  ) {
    this.startWorker = host.prepareThreads(setup);
    this.timeLimit = setup.timeLimit;
  }

  run(tasks: readonly Task[], report: (task: Task, result: Result) => void): Promise<void> {
    return new Promise((resolve, fail) => {
      if (this.setupError) return fail(this.setupError);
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
      this.dispatch();
    });
  }

  close(): void {
    this.closed = true;
    const jobs = this.waiting.concat([...this.threads].flatMap((thread) => thread.jobs));
    this.waiting = [];
    for (const thread of this.threads) this.terminate(thread);
    for (const job of jobs) {
      if (this.setupError) job.fail(this.setupError);
      else job.done();
    }
  }

  /** Sends waiting jobs to the threads that have room, and starts more threads if jobs are left. */
  private dispatch(): void {
    const { threads, waiting } = this;
    const prefetch = Math.min(MAX_PREFETCH, PREFETCH_MS / this.averageMs, waiting.length / this.size);
    for (const thread of threads) {
      while (thread.ready && waiting.length > 0 && thread.jobs.length < Math.max(1, prefetch)) {
        const job = waiting.pop()!;
        if (thread.jobs.push(job) === 1) this.restartTimer(thread);
        thread.worker.send(job.task);
      }
    }
    const starting = (): number => [...threads].filter(({ ready }) => !ready).length;
    while (threads.size < this.size && starting() < waiting.length) this.startThread();
  }

  private startThread(): void {
    const worker = this.startWorker<ThreadMessage>({
      onMessage: (message) => {
        this.receive(thread, message);
        this.dispatch();
      },
      onExit: (cause) => {
        this.flush(thread);
        this.failThread(thread, { code: 'worker-died', error: `Its worker ended while it ran: ${cause}.` });
      },
    });
    const thread: Thread = { worker, jobs: [], ready: false, startedAt: 0 };
    this.threads.add(thread);
  }

  private receive(thread: Thread, message: ThreadMessage): void {
    if (!this.threads.has(thread)) return;
    if ('stream' in message) return host.print(message.stream, message.text);
    if (thread.ready) {
      this.averageMs = 0.8 * this.averageMs + 0.2 * (performance.now() - thread.startedAt);
      const job = thread.jobs.shift()!;
      this.restartTimer(thread);
      job.done(message);
    } else if (message.error === undefined) thread.ready = true;
    else this.failThread(thread, message);
  }

  /** Receives the results that arrived while the main thread was busy, so that their members do not count as failed. */
  private flush(thread: Thread): void {
    for (const message of thread.worker.takeMessages()) this.receive(thread, message);
  }

  /** Starts the time limit of the thread's first job. */
  private restartTimer(thread: Thread): void {
    const { timeLimit } = this;
    const [job] = thread.jobs;
    clearTimeout(thread.timer);
    thread.startedAt = performance.now();
    if (!job || timeLimit === undefined) return;
    const expire = (): void => {
      this.flush(thread);
      if (thread.jobs[0] !== job) return this.dispatch();
      const error = `It was stopped at its time limit of ${timeLimit} s. Look for an endless loop, or raise timeLimit.`;
      this.failThread(thread, { code: 'time-limit', error });
    };
    thread.timer = setTimeout(expire, Math.min(MAX_TIMEOUT_MS, 1000 * timeLimit));
  }

  /** Terminates a thread. Its running job gets `result`, and its other jobs wait for another thread. */
  private failThread(thread: Thread, result: Result): void {
    if (!this.threads.has(thread)) return;
    this.terminate(thread);
    if (!thread.ready) {
      this.setupError = new ThalwegError(result.code!, `A worker could not set the model up. ${result.error}`);
      return this.close();
    }
    const [job, ...notStarted] = thread.jobs;
    this.waiting.push(...notStarted.reverse());
    job?.done(result);
    this.dispatch();
  }

  private terminate(thread: Thread): void {
    this.threads.delete(thread);
    clearTimeout(thread.timer);
    thread.worker.terminate();
  }
}
