import { Redis, type Command, type RedisOptions } from 'ioredis';
import { messageOf, ThalwegError } from '../../errors.js';
import type { RedisAddress } from './address.js';

const CONNECT_MS = 3000;
const RETRY_MS = 250;
/** How long a queue may be out of order before an experiment fails. */
export const MAX_OUTAGE_MS = 60_000;
/** After a failover the old master answers READONLY for ever, and only a new connection finds the new master. */
const RETRIES_BEFORE_RECONNECT = 12;

/** Replies which say that a command was not run and may succeed later. Redis 6 puts them inside a script's error. */
const TRANSIENT = /(^|: -)(OOM|READONLY|MISCONF|LOADING|BUSY|TRYAGAIN|MASTERDOWN|CLUSTERDOWN|NOREPLICAS) /;

/** Whether an error is a reply from Redis, as opposed to a broken connection or a fault of ours. */
export const isReply = (error: unknown): error is Error => error instanceof Error && error.name === 'ReplyError';
export const isTransient = (error: unknown): error is Error => isReply(error) && TRANSIENT.test(error.message);

/**
 * A connection that sends a command again after a transient error, for up to `MAX_OUTAGE_MS`. This is done below
 * BullMQ, which would otherwise mark a job as failed, or ask for the next job again without a pause. It emits `refusal`
 * with Redis's reply when it starts to retry.
 */
export class RetryingRedis extends Redis {
  private readonly wrapped = new WeakSet<Command>();
  private readonly retrying = new Map<Command, string>();
  private generation = 0;

  /** Redis's reply, while some command is being retried. */
  get refusal(): string | undefined {
    return this.retrying.values().next().value;
  }

  /** Lets the commands sent so far fail at their next retry, so that none of them runs after a later command. */
  abandonRetries(): void {
    this.generation++;
  }

  /** BullMQ makes its blocking connection with this. The types of ioredis do not allow for a subclass here. */
  override duplicate = ((override?: Partial<RedisOptions>): unknown =>
    new RetryingRedis({ ...this.options, ...override, replyMapping: 'legacy' })) as Redis['duplicate'];

  override sendCommand(...args: Parameters<Redis['sendCommand']>): unknown {
    const [command] = args;
    // BullMQ repeats its blocking wait for a job by itself.
    if (!this.wrapped.has(command) && command.name !== 'bzpopmin') this.retryOnRefusal(command);
    return super.sendCommand(...args);
  }

  private retryOnRefusal(command: Command): void {
    this.wrapped.add(command);
    const { generation } = this;
    const { reject } = command;
    const forget = (): void => void this.retrying.delete(command);
    let retries = 0;
    command.reject = (error) => {
      if (!isTransient(error) || retries++ * RETRY_MS >= MAX_OUTAGE_MS) return reject(error);
      if (retries === 1) command.promise.then(forget, forget);
      const reply = error.message.replace(/\.? script: .*|\.$/s, '');
      if (this.retrying.size === 0) this.emit('refusal', reply);
      this.retrying.set(command, reply);
      const reconnect = reply.includes('READONLY') && retries % RETRIES_BEFORE_RECONNECT === 0;
      setTimeout(() => {
        if (generation !== this.generation) return reject(error);
        if (reconnect && this.status === 'ready') this.disconnect(true);
        this.sendCommand(command);
      }, RETRY_MS);
    };
  }

  /** Disconnects for good. */
  shutDown(): void {
    this.abandonRetries();
    this.disconnect();
  }
}

/** A connection that must succeed at once, and after that reconnects whenever it breaks. */
export async function connect({ url, label, options }: RedisAddress): Promise<RetryingRedis> {
  const redis = new RetryingRedis(url, {
    ...options,
    lazyConnect: true,
    // LOADING is retried like any other transient reply.
    enableReadyCheck: false,
    maxRetriesPerRequest: null,
    retryStrategy: () => RETRY_MS,
  });
  let timer: NodeJS.Timeout | undefined;
  try {
    await new Promise((resolve, reject) => {
      // A server that refuses commands for the moment has been reached.
      redis.on('error', reject).once('refusal', resolve);
      timer = setTimeout(reject, CONNECT_MS, new Error(`no answer in ${CONNECT_MS / 1000} s`));
      redis
        .connect()
        .then(() => redis.ping())
        .then(resolve, reject);
    });
    return redis;
  } catch (cause) {
    redis.shutDown();
    const why = messageOf(cause) || (cause as NodeJS.ErrnoException).code;
    const cure = why?.startsWith('WRONGPASS')
      ? 'Check the password. If it has a % in it, write that as %25.'
      : 'Check that it runs, and the address and password.';
    throw new ThalwegError('queue-unreachable', `Redis at ${label} cannot be reached (${why}). ${cure}`);
  } finally {
    clearTimeout(timer);
  }
}

/** Two connections, so that a long transfer on a slow link does not hold up the signs of life. */
export async function connectTwice(address: RedisAddress): Promise<[control: RetryingRedis, transfer: RetryingRedis]> {
  const control = await connect(address);
  try {
    return [control, await connect(address)];
  } catch (error) {
    control.shutDown();
    throw error;
  }
}

/** The error for a reply that has not gone away. */
export function refusalError({ label }: RedisAddress, reply: Error): ThalwegError {
  const cure = reply.message.includes('OOM')
    ? "Raise Redis's maxmemory, or send fewer files and collect less."
    : "Look at Redis's log and settings.";
  const duration = isTransient(reply) ? ' for a minute' : '';
  return new ThalwegError(
    'queue-refused',
    `Redis at ${label} refused a command${duration} (${reply.message}). ${cure}`,
  );
}
