import { bisectRight, pairs, range } from 'd3-array';
import { describe, expect, it } from 'vitest';
import { linearScale, logScale, scaleFor, waterColors } from '../../../engine/views/colors.js';
import { CATEGORY_COLORS } from '../../../engine/views/shared/palette.js';

// Machado, Oliveira and Fernandes (2009), at full severity, on linear RGB.
const EYES = {
  'normal vision': [1, 0, 0, 0, 1, 0, 0, 0, 1],
  protanopia: [0.152286, 1.052583, -0.204868, 0.114503, 0.786281, 0.099216, -0.003882, -0.048116, 1.051998],
  deuteranopia: [0.367322, 0.860646, -0.227968, 0.280085, 0.672501, 0.047413, -0.01182, 0.04294, 0.968881],
  tritanopia: [1.255528, -0.076749, -0.178779, -0.078411, 0.930809, 0.147602, 0.004733, 0.691367, 0.3039],
};
// Ottosson's Oklab, in which about 0.02 is just noticeable.
const TO_CONES = [0.412221, 0.536333, 0.051446, 0.211903, 0.6807, 0.107397, 0.088302, 0.281719, 0.629979];
const TO_OKLAB = [0.210454, 0.793618, -0.004072, 1.977998, -2.428592, 0.450594, 0.025904, 0.782772, -0.808676];

function seen(color: string, eye: number[]) {
  const times = (m: number[], v: number[]) => [0, 3, 6].map((i) => m[i] * v[0] + m[i + 1] * v[1] + m[i + 2] * v[2]);
  const channels = [1, 3, 5].map((at) => parseInt(color.slice(at, at + 2), 16) / 255);
  const linear = channels.map((c) => (c <= 0.04045 ? c / 12.92 : ((c + 0.055) / 1.055) ** 2.4));
  const clipped = times(eye, linear).map((c) => Math.min(1, Math.max(0, c)));
  return times(TO_OKLAB, times(TO_CONES, clipped).map(Math.cbrt));
}

describe.each(Object.entries(EYES))('with %s', (_, eye) => {
  it('the categories stay apart', () => {
    const all = CATEGORY_COLORS.map((color) => seen(color, eye));
    const gaps = all.flatMap((a, i) => all.slice(0, i).map((b) => Math.hypot(...a.map((c, axis) => c - b[axis]))));
    expect(Math.min(...gaps)).toBeGreaterThan(0.05);
  });

  it('each ramp runs one way in lightness', () => {
    for (const colors of [linearScale('', 0, 1).ramp.colors, ...Object.values(waterColors())]) {
      const steps = pairs(colors, (a, b) => Math.sign(seen(b, eye)[0] - seen(a, eye)[0]));
      expect(new Set(steps).size).toBe(1);
    }
  });
});

it('a scale starts at zero for a few values, and for many only if they come near it', () => {
  const start = (numbers: number[]) => scaleFor('', numbers, numbers[0], numbers.at(-1)).domain[0];
  expect([[94, 195], range(94, 196), range(10, 196)].map(start)).toEqual([0, 94, 0]);
});

it('the bounds of a scale give the same colours as the scale', () => {
  for (const { bounds, colorIndex: shade } of [linearScale('', 0, 7), linearScale('', -5, 7), logScale('', 1e-6, 7)]) {
    for (let value = 1e-5; value < 7; value *= 1.13) expect(bisectRight(bounds, value)).toBe(shade(value));
  }
});
