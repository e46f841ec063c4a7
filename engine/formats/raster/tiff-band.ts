import { getDecoder, type GeoTIFFImage, type Pool } from 'geotiff';
import type { NamedBytes } from '../gis/sidecars.js';
import { MAX_BLOCKS, MAX_GRID_BYTES, sizeText } from '../limits.js';
import { fileError } from '../text/places.js';
import { blockDecompressor } from './tiff-compression.js';

const [HORIZONTAL_PREDICTOR, FLOAT_PREDICTOR] = [2, 3];
const FLOATS = 3;
const WORDS = { 1: Uint8Array, 2: Uint16Array, 4: Uint32Array, 8: BigUint64Array };

/** The numbers of one band of a TIFF, as stored. Those of a block that the file leaves out are `absent`. */
export async function readBand(
  image: GeoTIFFImage,
  sample: number,
  file: NamedBytes,
  absent: number,
): Promise<Float64Array> {
  const directory = image.getFileDirectory();
  const [cols, rows, width, height] = [
    image.getWidth(),
    image.getHeight(),
    image.getTileWidth(),
    image.getTileHeight(),
  ];
  const isPlanar = image.planarConfiguration === 2;
  const size = width * height * (isPlanar ? image.getSampleByteSize(sample) : image.getBytesPerPixel());
  const across = Math.ceil(cols / width);
  const blocks = across * Math.ceil(rows / height);
  if (!(size > 0)) throw new Error('its blocks have no size');
  if (blocks > MAX_BLOCKS || blocks * size > MAX_GRID_BYTES) {
    const text = `it unpacks to ${sizeText(blocks * size)} in ${blocks} tiles or strips, and the limit is ${sizeText(MAX_GRID_BYTES)} in ${MAX_BLOCKS / 1e6} million.`;
    throw fileError('too-large', file.name, `${text} Export only the band of heights, in tiles of the usual size.`);
  }
  const lengths = await blockLengths(image, isPlanar ? sample * blocks : 0, blocks, file.bytes.length);

  const decompress = blockDecompressor(
    directory.getValue('Compression') || 1,
    await directory.loadValue('LercParameters'),
    {
      size,
      width,
      height,
      floats: image.getSampleFormat(sample) === FLOATS && image.littleEndian,
    },
  );
  const restore = await predictorOf(image, sample);
  // The library asks for all the blocks at once. They are decoded one by one, so that the first failure stops the rest.
  let queue: Promise<unknown> = Promise.resolve();
  const decode = (compressed: ArrayBuffer): Promise<unknown> =>
    (queue = queue.then(async () => restore(await decompress(new Uint8Array(compressed)))));
  const pool = { bindParameters: () => ({ decode }) } as unknown as Pool;
  const [stored] = await image.readRasters({ samples: [sample], pool });

  const values = new Float64Array(stored);
  lengths.forEach((length, block) => {
    if (length > 0) return;
    const [top, left] = [Math.floor(block / across) * height, (block % across) * width];
    for (let row = top; row < Math.min(rows, top + height); row++)
      values.fill(absent, row * cols + left, row * cols + Math.min(cols, left + width));
  });
  return values;
}

/** The library reads past the end of a short file as zeros, which would be mistaken for heights. */
async function blockLengths(image: GeoTIFFImage, first: number, blocks: number, fileSize: number): Promise<number[]> {
  const directory = image.getFileDirectory();
  const [starts, lengths] = image.isTiled
    ? [await directory.loadValue('TileOffsets'), await directory.loadValue('TileByteCounts')]
    : [await directory.loadValue('StripOffsets'), await directory.loadValue('StripByteCounts')];
  let total = 0;
  return Array.from({ length: blocks }, (_, i) => {
    const [start, length] = [starts, lengths].map((list) => Number(list?.[first + i]));
    if (!(start + length <= fileSize && length >= 0)) throw new Error('it ends before its data does');
    // Blocks that are alike may share their bytes, but each is given a copy.
    if ((total += length) > MAX_GRID_BYTES) throw new Error('its blocks do not fit its size');
    return length;
  });
}

/** Undoes the differences that a block may hold in place of values. The library's own knows only one byte order. */
async function predictorOf(
  image: GeoTIFFImage,
  sample: number,
): Promise<(block: Uint8Array) => Promise<ArrayBufferLike>> {
  const predictor = (await image.getFileDirectory().loadValue('Predictor')) || 1;
  if (predictor === 1) return async (block) => block.buffer;
  const bits = image.getBitsPerSample(sample);
  const Words = WORDS[(bits / 8) as keyof typeof WORDS];
  if (!Words || predictor > FLOAT_PREDICTOR) throw new Error(`its predictor is number ${predictor}, on ${bits} bits`);
  const stride = image.planarConfiguration === 2 ? 1 : image.getSamplesPerPixel();
  const swap = (buffer: ArrayBufferLike): ArrayBufferLike =>
    image.littleEndian || bits === 8 ? buffer : swapByteOrder(buffer, bits / 8);
  if (predictor === HORIZONTAL_PREDICTOR) {
    const rowLength = stride * image.getTileWidth();
    return async (block) => {
      const words = new Words(swap(block.buffer) as ArrayBuffer) as Uint32Array;
      for (let i = 0; i < words.length; i++) if (i % rowLength >= stride) words[i] += words[i - stride];
      return swap(block.buffer);
    };
  }
  const floats = await getDecoder(1, {
    predictor,
    tileWidth: image.getTileWidth(),
    tileHeight: image.getTileHeight(),
    planarConfiguration: 1,
    bitsPerSample: Array<number>(stride).fill(bits),
  });
  return async (block) => swap(await floats.decode(block.buffer));
}

/** Reverses the bytes of each word, in place. */
function swapByteOrder(buffer: ArrayBufferLike, wordSize: number): ArrayBufferLike {
  const bytes = new Uint8Array(buffer);
  if (bytes.length % wordSize !== 0) throw new Error('a block ends in the middle of a number');
  for (let word = 0; word < bytes.length; word += wordSize) {
    for (let low = word, high = word + wordSize - 1; low < high; low++, high--) {
      const byte = bytes[low];
      bytes[low] = bytes[high];
      bytes[high] = byte;
    }
  }
  return buffer;
}
