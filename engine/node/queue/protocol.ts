// What a queue's client and its workers agree on. BullMQ deals the jobs out; the rest is three plain keys.
import { createHmac, timingSafeEqual } from 'node:crypto';
import { deserialize, serialize } from 'node:v8';
import { Redis } from 'ioredis';
import { messageOf, ThalwegError } from '../../errors.js';
import type { Parcel, Result, Task } from '../../experiments/parcel.js';

/** Raise it when anything that travels changes its shape. */
export const FORMAT = 1;
export const QUEUE = 'thalweg';
/** There for as long as some worker is alive. */
export const ALIVE = 'thalweg:alive';
/** An experiment's `Shipment`. When it goes, the experiment is over. */
export const shipmentKey = (run: string): string => `thalweg:shipment:${run}`;
/** A hash of the `Answer`s that the client has not yet taken, by job. */
export const answersKey = (run: string): string => `thalweg:answers:${run}`;
/** How long the keys outlive a client that has vanished. */
export const KEPT_SECONDS = 600;

export interface Shipment {
  readonly parcel: Parcel;
  /** By their names in the input folder. */
  readonly files: ReadonlyMap<string, Uint8Array>;
}

export interface Order {
  readonly format: number;
  readonly run: string;
  /** Of the shipment, which the order's signature thus covers. */
  readonly digest: string;
  readonly tasks: readonly Task[];
}

export interface Answer {
  readonly run: string;
  readonly results: readonly (readonly [index: number, result: Result])[];
}

const sign = (secret: string, kind: string, body: string): string =>
  createHmac('sha256', secret).update(`${kind}\n${body}`).digest('hex');

/** A value as signed text. */
export function seal(secret: string, kind: 'order' | 'answer', value: Order | Answer): string {
  const body = serialize(value).toString('base64');
  return `${sign(secret, kind, body)}.${body}`;
}

/** What `seal` was given; undefined unless it had the same secret. Nothing is decoded before that is known. */
export function unseal<T>(secret: string, kind: 'order' | 'answer', text: unknown): T | undefined {
  const [signature = '', body = ''] = typeof text === 'string' ? text.split('.') : [];
  const [given, right] = [signature, sign(secret, kind, body)].map((each) => Buffer.from(each));
  const signed = given.length === right.length && timingSafeEqual(given, right);
  return signed ? deserialize(Buffer.from(body, 'base64')) : undefined;
}

export function secretOf(given: string | undefined = process.env.THALWEG_SECRET): string {
  if (typeof given === 'string' && given !== '') return given;
  throw new ThalwegError(
    'no-secret',
    'Jobs on a queue hold code, so they are signed. Set the environment variable THALWEG_SECRET to the same long ' +
      'random text here and on every worker.',
  );
}

/** A queue's address without its password, for messages. */
export function addressOf(url: unknown): string {
  const parsed = typeof url === 'string' && URL.canParse(url) ? new URL(url) : undefined;
  if (parsed?.hostname && /^rediss?:$/.test(parsed.protocol))
    return `${parsed.protocol}//${parsed.host}${parsed.pathname}`;
  throw new ThalwegError(
    'bad-option',
    `The queue must be the address of a Redis server, such as redis://10.0.0.5:6379.`,
  );
}

const CONNECT_MS = 3000;

/** A connection that must be made at once, and from then on is made again whenever it breaks. */
export async function connect(url: string): Promise<Redis> {
  const address = addressOf(url);
  const redis = new Redis(url, { lazyConnect: true, maxRetriesPerRequest: null, retryStrategy: () => 250 });
  let timer: NodeJS.Timeout | undefined;
  const failed = new Promise<never>((_, reject) => {
    redis.on('error', reject);
    timer = setTimeout(reject, CONNECT_MS, new Error(`no answer in ${CONNECT_MS / 1000} s`));
  });
  try {
    await Promise.race([failed, redis.connect().then(() => redis.ping())]);
    return redis;
  } catch (cause) {
    redis.disconnect();
    const why = messageOf(cause) || (cause as NodeJS.ErrnoException).code;
    const text = `Redis at ${address} cannot be reached (${why}). Check that it runs, and the address and password.`;
    throw new ThalwegError('queue-unreachable', text);
  } finally {
    clearTimeout(timer);
  }
}
