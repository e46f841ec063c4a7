// The large values of a queue. Each key gets its expiry in the same step as its content, so that none can stay for ever.
import type { Redis } from 'ioredis';
import { KEY_TTL_SECONDS, payloadKey, resultsKey, type Batch } from './protocol.js';

/** A payload is sent in chunks, so that a refusal or a broken connection costs one chunk and not the whole transfer. */
const CHUNK_BYTES = 2 ** 20;

const SET_FIELD = `redis.call('HSET', KEYS[1], ARGV[1], ARGV[2]) redis.call('EXPIRE', KEYS[1], ${KEY_TTL_SECONDS})`;
const SET_FIELD_IF_OTHER_EXISTS = `if redis.call('EXISTS', KEYS[2]) == 1 then ${SET_FIELD} end`;

export const splitIntoChunks = (bytes: Buffer): Buffer[] =>
  Array.from({ length: Math.ceil(bytes.length / CHUNK_BYTES) }, (_, i) =>
    bytes.subarray(i * CHUNK_BYTES, (i + 1) * CHUNK_BYTES),
  );

export async function uploadChunk(redis: Redis, experiment: string, index: number, chunk: Buffer): Promise<void> {
  await redis.eval(SET_FIELD, 1, payloadKey(experiment), index, chunk);
}

/** Undefined if the experiment is over, or if Redis has lost the payload. */
export async function downloadPayload(redis: Redis, { experiment, chunkCount }: Batch): Promise<Buffer | undefined> {
  const chunks: Buffer[] = [];
  while (chunks.length < chunkCount) {
    const chunk = await redis.hgetBuffer(payloadKey(experiment), String(chunks.length));
    if (!chunk) return undefined;
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

/** Stores nothing if the experiment is over, since no client would delete it. */
export async function uploadResults(redis: Redis, experiment: string, jobId: string, text: string): Promise<void> {
  await redis.eval(SET_FIELD_IF_OTHER_EXISTS, 2, resultsKey(experiment), payloadKey(experiment), jobId, text);
}
