import { Hash } from '../hash.js';

/** A stream of draws in [0, 1) that depends on its key alone: Blackman and Vigna's xoshiro128**, 53 bits a draw. */
export function randomStream(seed: number, name: string, time: number): () => number {
  const s = Int32Array.from(new Hash().number(seed).text(name).number(time).finish());
  const rotate = (x: number, bits: number): number => (x << bits) | (x >>> (32 - bits));
  const next = (): number => {
    const word = Math.imul(rotate(Math.imul(s[1], 5), 7), 9);
    const shifted = s[1] << 9;
    s[2] ^= s[0];
    s[3] ^= s[1];
    s[1] ^= s[2];
    s[0] ^= s[3];
    s[2] ^= shifted;
    s[3] = rotate(s[3], 11);
    return word;
  };
  return () => ((next() >>> 5) * 2 ** 26 + (next() >>> 6)) / 2 ** 53;
}
