import type { Packed } from '../../../engine/views/stored/map.js';
import type { Parcel } from '../link.js';

const LISTS = { u8: Uint8Array, i32: Int32Array, f32: Float32Array, f64: Float64Array };
/** In all the lists of one output: a small notebook must not unfold to more than a page can bear. */
const MAX_BYTES = 200_000_000;

const isPacked = (value: object): value is Packed => 'array' in value && ('buffer' in value || 'deflated' in value);

function replacePacked(value: unknown, unpack: (packed: Packed) => unknown): unknown {
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) return value.map((item) => replacePacked(item, unpack));
  if (isPacked(value)) return unpack(value);
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, replacePacked(item, unpack)]));
}

/** What the kernel has sent, with its typed arrays back in their places. */
export function fromParcel<T>({ data, buffers }: Parcel): T {
  return replacePacked(data, ({ array, buffer }) => new LISTS[array](buffers[buffer!])) as T;
}

/** The same for what a notebook has stored. */
export async function fromStored<T>(stored: T): Promise<T> {
  const jobs: (() => Promise<void>)[] = [];
  let bytes = 0;
  const value = replacePacked(stored, ({ array, length, deflated }) => {
    bytes += length * LISTS[array].BYTES_PER_ELEMENT;
    if (!(length >= 0 && bytes <= MAX_BYTES)) throw new Error('a list of numbers is too long');
    const list = new LISTS[array](length);
    jobs.push(() => inflate(deflated!, list));
    return list;
  });
  await Promise.all(jobs.map((job) => job()));
  return value as T;
}

async function inflate(deflated: string, list: Uint8Array | Int32Array | Float32Array | Float64Array): Promise<void> {
  const planes = new Uint8Array(list.byteLength);
  let filled = 0;
  try {
    const text = atob(deflated);
    const packed = new Uint8Array(text.length);
    for (let i = 0; i < text.length; i++) packed[i] = text.charCodeAt(i);
    const source = new ReadableStream({ start: (stream) => (stream.enqueue(packed), stream.close()) });
    const reader = source.pipeThrough(new DecompressionStream('deflate')).getReader();
    for (let piece = await reader.read(); !piece.done; piece = await reader.read()) {
      planes.set(piece.value, filled);
      filled += piece.value.length;
    }
  } catch {
    filled = -1;
  }
  if (filled !== planes.length) throw new Error('a list of numbers is damaged');
  const { length, BYTES_PER_ELEMENT: width } = list;
  const bytes = new Uint8Array(list.buffer);
  for (let plane = 0; plane < width; plane++) {
    for (let i = 0; i < length; i++) bytes[i * width + plane] = planes[plane * length + i];
  }
  if (list instanceof Int32Array) for (let i = 1; i < length; i++) list[i] += list[i - 1];
}
