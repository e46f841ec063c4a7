import { ThalwegError } from '../errors.js';
import { NO_SERIALIZATION, type SerializationHost } from './serialization.js';

/** A worker thread, as seen from the thread that started it. */
export interface WorkerThread<Message> {
  send(message: unknown): void;
  /** Takes the messages that have arrived and have not yet been given to the listener. */
  takeMessages(): Message[];
  terminate(): void;
}

export interface ThreadListener<Message> {
  onMessage(message: Message): void;
  onExit(cause: string): void;
}

/** Starts a thread that runs `serveTasks` of experiments/thread.ts. */
export type StartThread = <Message>(listener: ThreadListener<Message>) => WorkerThread<Message>;

/** Runs tasks, in threads or on other machines. */
export interface Executor<Task, Result> {
  /** Reports each task once, in any order. Settles when all are reported, when none can be, or on `close`. */
  run(tasks: readonly Task[], report: (task: Task, result: Result) => void): Promise<void>;
  /** Stops the work at once. The promise, which never rejects, is for the clean-up that follows. */
  close(): void | Promise<void>;
}

/** An experiment to run on a queue. */
export interface QueueRequest {
  readonly url: string;
  readonly secret: string | undefined;
  /** What each worker needs before its first task. */
  readonly setup: object;
  readonly inputDir: string;
  /** The files of `inputDir` that the workers need. */
  readonly files: readonly string[];
}

/** Threads, queues, and the machine's capacity. */
export interface WorkerHost extends SerializationHost {
  /** The bytes of memory that this process may use in all. */
  memory(): number;
  /** How many threads can run at the same time. */
  cores(): number;
  /** Copies `setup` once, for any number of threads. */
  prepareThreads(setup: object): StartThread;
  openQueue(request: QueueRequest): Promise<Executor<object, object>>;
  /** Shows what a thread has printed. */
  print(stream: 'stdout' | 'stderr', text: string): void;
}

export const NO_WORKERS: WorkerHost = {
  ...NO_SERIALIZATION,
  memory: () => Infinity,
  cores: () => 1,
  prepareThreads() {
    throw new ThalwegError('no-worker', 'Experiments need worker threads, which cannot be started here. Use Node.');
  },
  openQueue() {
    throw new ThalwegError('queue-unreachable', 'A queue cannot be reached from here. Leave out the option queue.');
  },
  print: (stream, text) => console[stream === 'stdout' ? 'log' : 'warn']('%s', text),
};
