import {
  ARRAY_TYPES,
  fromBase64,
  unpackArrays,
  unshuffleBytes,
  type TypedArray,
} from '../../../engine/views/shared/typed-arrays.js';
import type { Payload } from '../connection.js';

/** The limit for all the arrays of one output, so that a small notebook cannot expand to fill the browser's memory. */
const MAX_BYTES = 200_000_000;

/** What the kernel has sent, with its typed arrays back in their places. */
export function fromPayload<T>({ data, buffers }: Payload): T {
  return unpackArrays(data, ({ array, buffer }) => new ARRAY_TYPES[array](buffers[buffer!])) as T;
}

/** The same for what a notebook has stored. */
export async function fromStored<T>(stored: T): Promise<T> {
  const jobs: (() => Promise<void>)[] = [];
  let bytes = 0;
  const value = unpackArrays(stored, ({ array, length, deflated }) => {
    bytes += length * ARRAY_TYPES[array].BYTES_PER_ELEMENT;
    if (!(length >= 0 && bytes <= MAX_BYTES)) throw new Error('a list of numbers is too long');
    const list = new ARRAY_TYPES[array](length);
    jobs.push(() => inflate(deflated!, list));
    return list;
  });
  await Promise.all(jobs.map((job) => job()));
  return value as T;
}

async function inflate(deflated: string, list: TypedArray): Promise<void> {
  const shuffled = new Uint8Array(list.byteLength);
  let filled = 0;
  try {
    const packed = fromBase64(deflated);
    const source = new ReadableStream({ start: (stream) => (stream.enqueue(packed), stream.close()) });
    const reader = source.pipeThrough(new DecompressionStream('deflate')).getReader();
    for (let piece = await reader.read(); !piece.done; piece = await reader.read()) {
      shuffled.set(piece.value, filled);
      filled += piece.value.length;
    }
  } catch {
    filled = -1;
  }
  if (filled !== shuffled.length) throw new Error('a list of numbers is damaged');
  unshuffleBytes(shuffled, list);
}
