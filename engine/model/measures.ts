/** How to turn a number of one measure into another: `x * scale + offset`. */
export interface Conversion {
  readonly scale: number;
  readonly offset: number;
}

/** Adding -0 leaves every number as it is, even -0. */
export const IDENTITY: Conversion = { scale: 1, offset: -0 };

/** A size in SI base units, as a fraction so that mm to m is exactly 1/1000, with its powers of m, kg, s, K, mol and rad. */
interface Measure {
  readonly numerator: number;
  readonly denominator: number;
  readonly powers: readonly number[];
}

const measure = (numerator: number, denominator: number, ...powers: number[]): Measure => ({
  numerator,
  denominator,
  powers,
});

// General libraries take C for coulombs, dt for decitonnes and Mm3 for cubic megametres, and lack ha and kg/m2/s.
// A symbol that could be misread is left out here: its measure is then unchecked, never wrongly converted.
const SYMBOLS = new Map(
  Object.entries({
    '1 -': measure(1, 1),
    '% percent': measure(1, 100),
    'm metre metres meter meters': measure(1, 1, 1),
    'um µm μm': measure(1, 1e6, 1),
    mm: measure(1, 1000, 1),
    cm: measure(1, 100, 1),
    dm: measure(1, 10, 1),
    hm: measure(100, 1, 1),
    km: measure(1000, 1, 1),
    'in inch inches': measure(254, 10_000, 1),
    'ft foot feet': measure(3048, 10_000, 1),
    'ha hectare hectares': measure(10_000, 1, 2),
    'L l litre litres liter liters': measure(1, 1000, 3),
    'mL ml': measure(1, 1e6, 3),
    kg: measure(1, 1, 0, 1),
    g: measure(1, 1000, 0, 1),
    mg: measure(1, 1e6, 0, 1),
    'ug µg μg': measure(1, 1e9, 0, 1),
    't tonne tonnes': measure(1000, 1, 0, 1),
    's sec second seconds': measure(1, 1, 0, 0, 1),
    'min mn minute minutes': measure(60, 1, 0, 0, 1),
    'h hr hour hours': measure(3600, 1, 0, 0, 1),
    'd day days': measure(86_400, 1, 0, 0, 1),
    'yr year years': measure(31_557_600, 1, 0, 0, 1),
    'K degC °C': measure(1, 1, 0, 0, 0, 1),
    'degF °F': measure(5, 9, 0, 0, 0, 1),
    mol: measure(1, 1, 0, 0, 0, 0, 1),
    mmol: measure(1, 1000, 0, 0, 0, 0, 1),
    rad: measure(1, 1, 0, 0, 0, 0, 0, 1),
    '°': measure(Math.PI, 180, 0, 0, 0, 0, 0, 1),
    cfs: measure(3048 ** 3, 1e12, 3, 0, -1),
    N: measure(1, 1, 1, 1, -2),
    Pa: measure(1, 1, -1, 1, -2),
    'hPa mbar': measure(100, 1, -1, 1, -2),
    kPa: measure(1000, 1, -1, 1, -2),
    bar: measure(1e5, 1, -1, 1, -2),
    MPa: measure(1e6, 1, -1, 1, -2),
    J: measure(1, 1, 2, 1, -2),
    kJ: measure(1000, 1, 2, 1, -2),
    MJ: measure(1e6, 1, 2, 1, -2),
    W: measure(1, 1, 2, 1, -3),
    kW: measure(1000, 1, 2, 1, -3),
  }).flatMap(([names, size]) => names.split(' ').map((name) => [name, size] as const)),
);

/** What each scale reads when water freezes. Only a temperature on its own is shifted: in mm/degC it is a difference. */
const FREEZING = new Map(Object.entries({ K: 273.15, degC: 0, '°C': 0, degF: 32, '°F': 32 }));

const BASE_UNIT_COUNT = 6;
const POWER = /^([^\d-]+?)\^?(-?\d)$/;
/** Small enough that the product of two sizes is still a finite number. */
const MAX_SIZE = 1e150;

/** The conversion between two measures, or `'clash'` if their dimensions differ. An unknown measure is not converted. */
export function conversion(from: string, to: string): Conversion | 'clash' {
  if (from === to || from === '' || to === '') return IDENTITY;
  const [source, target] = [parseMeasure(from), parseMeasure(to)];
  if (!source || !target) return IDENTITY;
  if (source.powers.some((power, i) => power !== target.powers[i])) return 'clash';
  const scale = (source.numerator * target.denominator) / (source.denominator * target.numerator);
  const [start, end] = [source.freezing, target.freezing];
  const offset = start === undefined || end === undefined ? 0 : end - start * scale;
  return scale === 1 && offset === 0 ? IDENTITY : { scale, offset: offset || -0 };
}

/** Reads `m3/s`, `m³·s⁻¹`, `m^3 s-1`, `kg/m2/s` or `mm/(degC d)`. */
function parseMeasure(text: string): (Measure & { freezing?: number }) | undefined {
  const terms = termsOf(text);
  const total = { numerator: 1, denominator: 1, powers: new Array<number>(BASE_UNIT_COUNT).fill(0) };
  for (const { symbol, power } of terms) {
    const factor = SYMBOLS.get(symbol);
    if (!factor) return undefined;
    total.numerator *= (power > 0 ? factor.numerator : factor.denominator) ** Math.abs(power);
    total.denominator *= (power > 0 ? factor.denominator : factor.numerator) ** Math.abs(power);
    factor.powers.forEach((base, at) => (total.powers[at] += base * power));
  }
  if (terms.length === 0 || Math.max(total.numerator, total.denominator) > MAX_SIZE) return undefined;
  const alone = terms.length === 1 && terms[0].power === 1;
  return { ...total, freezing: alone ? FREEZING.get(terms[0].symbol) : undefined };
}

/** The symbols with their powers, which are negative after a slash. Text of any other form gives an unknown symbol. */
function termsOf(text: string): { symbol: string; power: number }[] {
  const normalized = text
    .normalize('NFKC')
    .replace(/[−–]/g, '-')
    .replace(/\*\*/g, '^')
    .replace(/\s+/g, ' ')
    // Text that is copied from a paper has a space before each exponent: m 3 s -1.
    .replace(/ (?=\^?-?\d)/g, '');
  // A decimal point is not a multiplication: m1.1 is not m × 1.
  if (/\d\.\d/.test(normalized)) return [];
  return normalized.split('/').flatMap((part, i) => {
    const group = part.trim().replace(/^\((.*)\)$/, '$1');
    if (i === 0 && group === '') return [];
    return group.split(/[ .*·⋅]+/).map((term) => {
      const [, symbol = '', exponent = '1'] = SYMBOLS.has(term) ? ['', term] : (POWER.exec(term) ?? []);
      return { symbol, power: Number(exponent) * (i === 0 ? 1 : -1) };
    });
  });
}
