import type { Color, Numbers, Times } from '../../engine/views/stored/common.js';

// A notebook may come from anyone, or have been cut short or edited, so stored data is checked as it is read.

const MAX_NUMBERS = 1_000_000;

/** Reads stored numbers, with NaN for the missing ones. There must be `length` of them, if that is given. */
export function unpackNumbers(packed: Numbers, length?: number): number[] {
  if (typeof packed !== 'string') throw new Error('a list of numbers is missing');
  const values: number[] = [];
  for (const run of packed === '' ? [] : packed.split(' ')) {
    const [word, repeats = '1'] = run.split('*');
    const value = word === '_' ? NaN : Number(word);
    if (!/^\d+$/.test(repeats) || word === '' || (word !== '_' && !Number.isFinite(value))) {
      throw new Error(`"${run.slice(0, 20)}" is not a number`);
    }
    if (values.length + Number(repeats) > MAX_NUMBERS) throw new Error('a list of numbers is too long');
    for (let i = Number(repeats); i > 0; i--) values.push(value);
  }
  if (length !== undefined && values.length !== length) {
    throw new Error(`a list has ${values.length} numbers instead of ${length}`);
  }
  return values;
}

/** Reads stored places in a list of `size` items. */
export function unpackPlaces(packed: Numbers, size: number, length?: number): number[] {
  const places = unpackNumbers(packed, length);
  if (places.every((place) => Number.isInteger(place) && place >= 0 && place < size)) return places;
  throw new Error('a list refers to something that is not there');
}

/** Reads stored dates, as milliseconds since 1970. */
export function unpackTimes(packed: Times): number[] {
  let time = 0;
  return unpackNumbers(packed).map((gap) => (time += gap));
}

/** Anything looser would let a notebook put a `url(…)` into a style. */
export function checkColor(color: Color): Color {
  if (/^#[0-9a-f]{6}$/i.test(color)) return color;
  throw new Error('a colour is not valid');
}

/** A length in pixels that a page can bear. */
export function checkSize(size: number): number {
  if (typeof size === 'number' && size > 0 && size <= 4000) return size;
  throw new Error('a size is not valid');
}
