// JupyterLab knows a cell by a path made from a hash of its text, which both sides work out. No such file exists.

/** How the path is made, as `debugInfo` tells it. JupyterLab shows `Cell [3]` for a path only if it holds `ipykernel_`. */
export const CELL_PATHS = {
  hashMethod: 'Murmur2',
  hashSeed: 1,
  tmpFilePrefix: '/thalweg/ipykernel_',
  tmpFileSuffix: '.ts',
};

/** Austin Appleby's MurmurHash2, of 32 bits. */
function murmur2(bytes: Buffer, seed: number): number {
  const mix = (x: number): number => Math.imul(x, 0x5bd1e995);
  const rest = bytes.length % 4;
  let hash = seed ^ bytes.length;
  for (let at = 0; at < bytes.length - rest; at += 4) {
    const word = mix(bytes.readInt32LE(at));
    hash = mix(hash) ^ mix(word ^ (word >>> 24));
  }
  if (rest) hash = mix(hash ^ bytes.readUIntLE(bytes.length - rest, rest));
  hash = mix(hash ^ (hash >>> 13));
  return (hash ^ (hash >>> 15)) >>> 0;
}

/** The path of the cell that has this text. */
export const cellPath = (code: string): string =>
  CELL_PATHS.tmpFilePrefix + murmur2(Buffer.from(code), CELL_PATHS.hashSeed) + CELL_PATHS.tmpFileSuffix;
