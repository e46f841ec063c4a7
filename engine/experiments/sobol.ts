const BITS = 32;

/** The first direction numbers of Joe and Kuo (2008), from the second dimension on. Later ones are drawn. */
const INITIAL_DIRECTIONS = [
  [1],
  [1, 3],
  [1, 3, 1],
  [1, 1, 1],
  [1, 1, 3, 3],
  [1, 3, 5, 13],
  [1, 1, 5, 5, 17],
  [1, 1, 5, 5, 5],
  [1, 1, 7, 11, 19],
  [1, 1, 5, 1, 1],
  [1, 1, 1, 3, 11],
  [1, 3, 5, 5, 31],
];

const degreeOf = (polynomial: number): number => 31 - Math.clz32(polynomial);

/** The primitive polynomials over the field of two, as bits, in rising order: those modulo which x has a full cycle. */
function* primitivePolynomials(): Generator<number, never> {
  for (let polynomial = 3; ; polynomial += 2) {
    const top = 1 << degreeOf(polynomial);
    let [power, order] = [1, 0];
    do {
      power <<= 1;
      if (power & top) power ^= polynomial;
      order++;
    } while (power !== 1);
    if (order === top - 1) yield polynomial;
  }
}

function directions(polynomial: number, initial: number[] | undefined, random: () => number): number[] {
  const degree = degreeOf(polynomial);
  const v: number[] = [];
  for (let i = 0; i < BITS; i++) {
    if (i < degree) v[i] = (initial?.[i] ?? 2 * Math.floor(random() * 2 ** i) + 1) << (BITS - 1 - i);
    else {
      v[i] = v[i - degree] ^ (v[i - degree] >>> degree);
      for (let k = 1; k < degree; k++) if ((polynomial >> (degree - k)) & 1) v[i] ^= v[i - k];
    }
  }
  return v;
}

/** Sobol's points, which fill the unit cube more evenly than chance does, scrambled as by Matoušek (1998). */
export function sobolPoints(size: number, dimensions: number, random: () => number): number[][] {
  const points = Array.from({ length: size }, (): number[] => []);
  const polynomials = primitivePolynomials();
  const randomBits = (): number => (random() * 2 ** BITS) | 0;
  const unitBits = Array.from({ length: BITS }, (_, i) => 1 << (BITS - 1 - i));
  for (let axis = 0; axis < dimensions; axis++) {
    const unscrambled =
      axis === 0 ? unitBits : directions(polynomials.next().value, INITIAL_DIRECTIONS[axis - 1], random);
    // Each digit is mixed into those after it.
    const scrambleMatrix = unitBits.map((bit) => bit | (randomBits() & ((bit >>> 0) - 1)));
    const v = unscrambled.map((number) =>
      unitBits.reduce((mixed, bit, i) => (number & bit ? mixed ^ scrambleMatrix[i] : mixed), 0),
    );
    let x = randomBits();
    points.forEach((point, n) => {
      point.push((x >>> 0) / 2 ** BITS);
      x ^= v[degreeOf(~n & (n + 1))];
    });
  }
  return points;
}
