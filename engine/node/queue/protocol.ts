// What a queue's client and its workers agree on. BullMQ distributes the jobs; the rest is in three plain keys.
import { createHmac, timingSafeEqual } from 'node:crypto';
import { deserialize, serialize } from 'node:v8';
import { ThalwegError } from '../../errors.js';
import type { ExperimentSetup, Result, Task } from '../../experiments/setup.js';

/** Raise it when anything that is sent changes its shape. */
export const FORMAT = 2;
export const QUEUE_NAME = 'thalweg';
/** Exists for as long as some worker is alive. */
export const HEARTBEAT_KEY = 'thalweg:alive';
/** A hash with the chunks of an experiment's `Payload`, by number. When it is deleted, the experiment is over. */
export const payloadKey = (experiment: string): string => `thalweg:payload:${experiment}`;
/** A hash with the `BatchResults` that the client has not yet read, by job id. */
export const resultsKey = (experiment: string): string => `thalweg:results:${experiment}`;
/** How long the keys remain after a client has vanished. */
export const KEY_TTL_SECONDS = 600;

/** What a worker downloads once for each experiment. */
export interface Payload {
  readonly setup: ExperimentSetup;
  /** By their names in the input folder. */
  readonly files: ReadonlyMap<string, Uint8Array>;
}

/** The members of one job. */
export interface Batch {
  readonly format: number;
  readonly experiment: string;
  /** The payload's SHA-256, so that the batch's signature covers the payload too. */
  readonly digest: string;
  readonly chunkCount: number;
  readonly tasks: readonly Task[];
}

export interface BatchResults {
  readonly experiment: string;
  readonly results: readonly (readonly [index: number, result: Result])[];
}

/** The kinds of signed message. Their names stay, so that a worker of another release can tell that it is one. */
interface Messages {
  order: Batch;
  answer: BatchResults;
}

const signatureOf = (secret: string, kind: string, body: string): string =>
  createHmac('sha256', secret).update(`${kind}\n${body}`).digest('hex');

export function encodeSigned<K extends keyof Messages>(secret: string, kind: K, message: Messages[K]): string {
  const body = serialize(message).toString('base64');
  return `${signatureOf(secret, kind, body)}.${body}`;
}

/** Undefined unless the text was signed with this secret. Nothing is decoded before that is known. */
export function decodeSigned<K extends keyof Messages>(
  secret: string,
  kind: K,
  text: unknown,
): Messages[K] | undefined {
  const [signature = '', body = ''] = typeof text === 'string' ? text.split('.') : [];
  const [given, expected] = [signature, signatureOf(secret, kind, body)].map((each) => Buffer.from(each));
  const signed = given.length === expected.length && timingSafeEqual(given, expected);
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
