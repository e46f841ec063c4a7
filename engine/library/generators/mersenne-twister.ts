/** The 64-bit Mersenne Twister of Nishimura (2000), which gives a seeded dataset the draws that it has in OpenFLUID. */
export interface Twister {
  seed: number;
  words: BigUint64Array;
  next: number;
}

const WORDS = 312;
const MIDDLE = 156;
const LOW_BITS = 0x7fffffffn;

export function twister(seed: number): Twister {
  const words = new BigUint64Array(WORDS);
  words[0] = BigInt(seed);
  for (let i = 1; i < WORDS; i++) words[i] = 6364136223846793005n * (words[i - 1] ^ (words[i - 1] >> 62n)) + BigInt(i);
  return { seed, words, next: WORDS };
}

/** The next draw in [0, 1). */
export function drawFrom(stream: Twister): number {
  const { words } = stream;
  if (stream.next === WORDS) {
    for (let i = 0; i < WORDS; i++) {
      const joined = (words[i] & ~LOW_BITS) | (words[(i + 1) % WORDS] & LOW_BITS);
      words[i] = words[(i + MIDDLE) % WORDS] ^ (joined >> 1n) ^ (joined & 1n ? 0xb5026f5aa96619e9n : 0n);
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
