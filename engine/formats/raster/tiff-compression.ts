// Decompression of a TIFF's blocks. The library's decoders allocate as much memory as the data asks for, and its LZW
// and ZSTD loop forever on some damaged files. These stop at the size that a block must have.
import { host } from '../../host/index.js';
import { dataView, hasSignature } from '../../bytes.js';
import { getDecoder } from 'geotiff';
import { MAX_BYTES } from '../limits.js';

/** A block's `size` in bytes, and its sides in cells. */
interface BlockShape {
  readonly size: number;
  readonly width: number;
  readonly height: number;
  /** Whether it holds floating-point numbers in this machine's order of bytes. */
  readonly floats: boolean;
}

type Decompress = (compressed: Uint8Array, size: number) => Uint8Array | Promise<Uint8Array>;

const [NONE, LZW, DEFLATE, OLD_DEFLATE, PACKBITS, LERC, ZSTD] = [1, 5, 8, 32946, 32773, 34887, 50000];

const DECOMPRESSORS: Record<number, Decompress | undefined> = {
  [NONE]: (compressed) => compressed,
  [LZW]: lzw,
  [DEFLATE]: inflate,
  [OLD_DEFLATE]: inflate,
  [PACKBITS]: packBits,
  [ZSTD]: zstd,
};

/** The function that decompresses the blocks of a file, by its tags Compression and LercParameters. */
export function blockDecompressor(
  compression: number,
  lerc: ArrayLike<number> | undefined,
  shape: BlockShape,
): (compressed: Uint8Array) => Promise<Uint8Array> {
  const decompress = DECOMPRESSORS[compression === LERC ? [NONE, DEFLATE, ZSTD][lerc?.[1] ?? 0] : compression];
  if (!decompress) throw new Error(`its compression is number ${compression}`);
  return async (compressed: Uint8Array): Promise<Uint8Array> => {
    // A writer may fill the last strip up, and LERC has a header.
    const bytes = await decompress(
      compressed,
      compression === LERC || decompress === inflate ? 2 * shape.size + 1024 : shape.size,
    );
    const whole = compression === LERC ? await decodeLerc(bytes, shape) : bytes;
    return new Uint8Array(whole.subarray(0, shape.size));
  };
}

function inflate(compressed: Uint8Array, size: number): Uint8Array {
  return host.inflate(compressed, size);
}

function packBits(compressed: Uint8Array, size: number): Uint8Array {
  const [view, out] = [dataView(compressed), new Uint8Array(size)];
  let end = 0;
  for (let at = 0; at < compressed.length && end < size;) {
    const head = view.getInt8(at++);
    if (head >= 0) {
      const literal = compressed.subarray(at, at + Math.min(head + 1, size - end));
      out.set(literal, end);
      end += literal.length;
      at += head + 1;
    } else if (head > -128) out.fill(view.getUint8(at++), end, (end = Math.min(size, end + 1 - head)));
  }
  return out.subarray(0, end);
}

/** Each code stands for a range of the output so far, so the table holds only where those start. */
function lzw(compressed: Uint8Array, size: number): Uint8Array {
  const [CLEAR, END, FIRST] = [256, 257, 258];
  const out = new Uint8Array(size);
  const starts = new Int32Array(4097);
  let [end, next, bits, held, at] = [0, FIRST, 0, 0, 0];
  while (end < size) {
    const width = next > 2047 ? 12 : next > 1023 ? 11 : next > 511 ? 10 : 9;
    for (; held < width && at < compressed.length; held += 8) bits = (bits << 8) | compressed[at++];
    const code = held < width ? END : (bits >>> (held -= width)) & ((1 << width) - 1);
    if (code === END) break;
    if (code === CLEAR) {
      next = FIRST;
      continue;
    }
    if (code >= next) throw new Error('a block is not valid LZW');
    if (next <= 4096) starts[next++] = end;
    if (code < CLEAR) out[end++] = code;
    else for (let from = starts[code]; from <= starts[code + 1] && end < size;) out[end++] = out[from++];
  }
  return out.subarray(0, end);
}

async function zstd(compressed: Uint8Array, size: number): Promise<Uint8Array> {
  const decoder = new (await import('zstddec')).ZSTDDecoder();
  await decoder.init();
  // When it is given a size, the decoder returns no bytes on any error.
  const bytes = decoder.decode(compressed, Math.min(size, MAX_BYTES));
  if (bytes.length === 0) throw new Error('a block is not valid ZSTD');
  return bytes;
}

async function decodeLerc(compressed: Uint8Array, { width, height, floats }: BlockShape): Promise<Uint8Array> {
  const view = dataView(compressed);
  const version = view.getInt32(6, true);
  const at = version >= 3 ? 14 : 10;
  const [rows, cols, ...rest] = [0, 4, 8, 12].map((i) => view.getInt32(at + i, true));
  const [depth, filled] = version >= 4 ? rest : [1, rest[0]];
  if (!hasSignature(compressed, 'Lerc2') || cols !== width || !(rows > 0 && rows <= height) || depth !== 1)
    throw new Error('a block is not LERC of one band and of its size');
  const bytes = await lercByLibrary(compressed);
  if (filled === rows * cols) return bytes;
  // The library gives 0 for an empty cell, which tells them apart only where no height is 0.
  const cells =
    floats && new (bytes.length > 4 * rows * cols ? Float64Array : Float32Array)(bytes.buffer as ArrayBuffer);
  if (!cells || cells.filter(Boolean).length !== filled) throw new Error('it is LERC with empty cells');
  return new Uint8Array(cells.map((cell) => cell || NaN).buffer);
}

async function lercByLibrary(compressed: Uint8Array): Promise<Uint8Array> {
  const plain = { tileWidth: 0, tileHeight: 0, bitsPerSample: 8, planarConfiguration: 2, predictor: 1 };
  const decoder = await getDecoder(LERC, Object.assign(plain, { LercParameters: [0, 0] }));
  return new Uint8Array(await decoder.decode(new Uint8Array(compressed).buffer));
}
