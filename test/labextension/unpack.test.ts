import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import {
  packNumbers,
  packTimes,
  unpackNumbers,
  unpackIndices,
  unpackTimes,
} from '../../engine/views/shared/number-lists.js';
import { checkColor, checkSize } from '../../labextension/draw/unpack.js';

describe('stored numbers', () => {
  it('come back exactly, with anything that is not finite as a gap', () => {
    const number = fc.oneof(fc.double(), fc.constantFrom(0, 1, NaN));
    fc.assert(
      fc.property(fc.array(number), (values) => {
        expect(unpackNumbers(packNumbers(values))).toEqual(values.map((x) => (Number.isFinite(x) ? x + 0 : NaN)));
      }),
      { seed: 1 },
    );
  });

  it('are read as the manual writes them', () => {
    expect(unpackNumbers('2*3 _ -1.5e-7')).toEqual([2, 2, 2, NaN, -1.5e-7]);
  });

  it('hold a regular clock in a few bytes, also before 1970', () => {
    const times = Array.from({ length: 1000 }, (_, i) => Date.UTC(1950, 0, 1) + i * 600_000);
    expect(packTimes(times)).toBe('-631152000000 600000*999');
    expect(unpackTimes(packTimes(times))).toEqual(times);
  });

  it.each(['1 x', '1  2', '1*', '1*-2', 'Infinity', '0*999999999999', undefined])('refuse %j', (packed) => {
    expect(() => unpackNumbers(packed as string)).toThrow(/number/);
  });

  it('refuse a list of the wrong length, and a place that is not in its list', () => {
    expect(() => unpackNumbers('1 2', 3)).toThrow('2 numbers instead of 3');
    expect(() => unpackIndices('0 2', 2)).toThrow('not there');
  });
});

it('refuses a colour that could fetch something, and a size that could stall the page', () => {
  expect(() => checkColor('#fff), url(picture.png')).toThrow('colour');
  expect(() => checkSize(1e9)).toThrow('size');
});
