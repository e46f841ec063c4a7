import { setTimeout as sleep } from 'node:timers/promises';
import { ThalwegError } from '../../errors.js';
import { MAX_OUTAGE_MS, type RetryingRedis } from './connection.js';
import { HEARTBEAT_KEY, KEY_TTL_SECONDS, payloadKey } from './protocol.js';

const TICK_MS = 250;
/** How long a healthy Redis may have no worker at the start. */
const FIRST_WORKER_MS = 3000;
/** Shorter outages are not mentioned. */
const WARN_AFTER_MS = 4000;

/** Watches Redis and its workers for a client, and keeps the client's payload from expiring. */
export class QueueMonitor {
  /** How many times Redis has been seen to be lost or to refuse commands. */
  outages = 0;
  /** Resolves once a worker has been seen. */
  readonly firstWorker: Promise<void>;
  private readonly timer = setInterval(() => this.tick(), TICK_MS);
  private workerSeen = false;
  /** These count ticks and not clock time, so that a busy notebook is not mistaken for a silent queue. */
  private silentMs = 0;
  private emptyMs = 0;
  private stopped = false;

  /** It asks over the first connection, which must carry nothing else. */
  constructor(
    private readonly connections: readonly RetryingRedis[],
    private readonly label: string,
    private readonly experiment: string,
    private readonly fail: (error: unknown) => void,
  ) {
    this.firstWorker = new Promise((resolve) => void this.poll(resolve).catch(fail));
  }

  stop(): void {
    this.stopped = true;
    clearInterval(this.timer);
  }

  private async poll(onWorker: () => void): Promise<void> {
    const [redis] = this.connections;
    while (!this.stopped) {
      // While Redis refuses writes, no worker can send its heartbeat. This write changes nothing, and is refused too.
      await redis.set('thalweg:never-set', '', 'XX');
      await redis.expire(payloadKey(this.experiment), KEY_TTL_SECONDS);
      if (await redis.exists(HEARTBEAT_KEY)) {
        this.workerSeen = true;
        if (!this.redisFault()) this.silentMs = 0;
        onWorker();
      } else this.emptyMs += TICK_MS;
      await sleep(TICK_MS, undefined, { ref: false });
    }
  }

  private redisFault(): Fault | undefined {
    const { connections, label } = this;
    const reply = connections.map(({ refusal }) => refusal).find(Boolean);
    if (reply) {
      const cure = reply.includes('OOM') ? "Raise Redis's maxmemory." : "Look at Redis's log.";
      return { code: 'queue-refused', text: `Redis at ${label} refuses commands (${reply})`, cure };
    }
    if (connections.every(({ status }) => status === 'ready')) return undefined;
    return {
      code: 'queue-unreachable',
      text: `The connection to Redis at ${label} is lost`,
      cure: 'Check that it runs.',
    };
  }

  private tick(): void {
    const { label } = this;
    const redisFault = this.redisFault();
    if (redisFault) [this.outages, this.emptyMs] = [this.outages + 1, 0];
    const { code, text, cure } = redisFault ?? {
      code: 'no-worker',
      text: `No worker serves the queue at ${label}`,
      cure: `Start one with: thalweg worker --queue ${label}`,
    };
    this.silentMs += TICK_MS;
    if (!this.workerSeen && this.emptyMs > FIRST_WORKER_MS) this.fail(new ThalwegError(code, `${text}. ${cure}`));
    else if (this.silentMs === WARN_AFTER_MS && (this.workerSeen || redisFault))
      console.warn('%s', `${text}. Waiting for up to a minute. ${cure}`);
    else if (this.silentMs >= MAX_OUTAGE_MS)
      this.fail(new ThalwegError(code, `${text}. lastExperiment() has the members that were done. ${cure}`));
  }
}

interface Fault {
  readonly code: string;
  readonly text: string;
  readonly cure: string;
}
