const bits = new DataView(new ArrayBuffer(8));

/**
 * A 128-bit hash of numbers and text, the same on every machine. It tells results apart and seeds random draws; it
 * is not cryptographic. Fingerprints are stored by users, so it must never change.
 */
export class Hash {
  private readonly lanes = Int32Array.of(0x243f6a88, 0x85a308d3, 0x13198a2e, 0x03707344);

  word(word: number): this {
    const { lanes } = this;
    lanes[0] = scramble(lanes[0] ^ word);
    lanes[1] = Math.imul((lanes[1] << 7) | (lanes[1] >>> 25), 0x9e3779b1) + lanes[0];
    lanes[2] = Math.imul((lanes[2] << 11) | (lanes[2] >>> 21), 0x85ebca77) ^ (lanes[1] + word);
    lanes[3] = Math.imul((lanes[3] << 17) | (lanes[3] >>> 15), 0xc2b2ae3d) + lanes[2];
    return this;
  }

  number(number: number): this {
    // A NaN has many bit patterns, and machines do not agree on which to make.
    if (Number.isNaN(number)) return this.word(0x7ff80000).word(0);
    bits.setFloat64(0, number);
    return this.word(bits.getInt32(0)).word(bits.getInt32(4));
  }

  text(text: string): this {
    this.word(text.length);
    for (let i = 0; i < text.length; i++) this.word(text.charCodeAt(i));
    return this;
  }

  /** Ends the hash, and gives its four words. */
  finish(): number[] {
    for (let round = 0; round < 4; round++) this.word(this.lanes[3]);
    return Array.from(this.lanes, (lane) => scramble(lane) >>> 0);
  }

  /** Ends the hash, and gives it as 32 hexadecimal digits. */
  hex(): string {
    return this.finish()
      .map((word) => word.toString(16).padStart(8, '0'))
      .join('');
  }
}

function scramble(x: number): number {
  x = Math.imul(x ^ (x >>> 16), 0x7feb352d);
  x = Math.imul(x ^ (x >>> 15), 0x846ca68b);
  return x ^ (x >>> 16);
}
