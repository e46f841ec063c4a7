/** The 64-bit Mersenne Twister of Nishimura (2000), which gives a seeded dataset the draws that it has in OpenFLUID. */
export interface MersenneTwister {
  seed: number;
  words: BigUint64Array;
  next: number;
}

const STATE_SIZE = 312;
const SHIFT_SIZE = 156;
const LOWER_MASK = 0x7fffffffn;

export function createTwister(seed: number): MersenneTwister {
  const words = new BigUint64Array(STATE_SIZE);
  words[0] = BigInt(seed);
  for (let i = 1; i < STATE_SIZE; i++)
    words[i] = 6364136223846793005n * (words[i - 1] ^ (words[i - 1] >> 62n)) + BigInt(i);
  return { seed, words, next: STATE_SIZE };
}

/** The next draw in [0, 1). */
export function nextRandom(stream: MersenneTwister): number {
  const { words } = stream;
  if (stream.next === STATE_SIZE) {
    for (let i = 0; i < STATE_SIZE; i++) {
      const joined = (words[i] & ~LOWER_MASK) | (words[(i + 1) % STATE_SIZE] & LOWER_MASK);
      words[i] = words[(i + SHIFT_SIZE) % STATE_SIZE] ^ (joined >> 1n) ^ (joined & 1n ? 0xb5026f5aa96619e9n : 0n);
    }
    stream.next = 0;
  }
  let x = words[stream.next++];
  x ^= (x >> 29n) & 0x5555555555555555n;
  x ^= (x << 17n) & 0x71d67fffeda60000n;
  x ^= (x << 37n) & 0xfff7eee000000000n;
  x ^= x >> 43n;
  return Math.min(Number(x) / 2 ** 64, 1 - 2 ** -53);
}
