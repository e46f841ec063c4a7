import { median, range, ticks } from 'd3-array';
import { interpolateRdBu, interpolateViridis, interpolateYlGnBu } from 'd3-scale-chromatic';
import { digitsFor } from './shared/number-lists.js';
import type { Color, Ramp } from './stored/common.js';
import { formatNumber } from './shared/format.js';

const COLOR_COUNT = 33;
const LOG_DECADES = 4;

export interface ColorScale {
  ramp: Ramp;
  domain: [number, number];
  /** The index of a value's colour in `ramp.colors`. */
  colorIndex(value: number): number;
  /** The values at which the colour changes. */
  bounds: number[];
}

/** The scale that suits values from `low` to `high`, of which `numbers` are all or a sample. */
export function scaleFor(label: string, numbers: number[], low: number, high: number): ColorScale {
  const typical = median(numbers.filter((value) => value > 0)) ?? high;
  const skewed = numbers.length > 30 && low >= 0 && typical < high / 30;
  // With few units the scale starts at zero, or two close values would get opposite colours. With many units it starts
  // at the lowest value, unless that is near zero.
  const fromZero = low > 0 && low < high * (numbers.length <= 10 ? 0.9 : 0.2);
  return skewed ? logScale(label, low, high) : linearScale(label, fromZero ? 0 : low, high);
}

/** Viridis, or blue and red around zero where the values have both signs. */
export function linearScale(label: string, low: number, high: number): ColorScale {
  const digits = digitsFor(low, high);
  if (low === high) {
    const only = [{ at: 0.5, label: formatNumber(low, digits) }];
    const ramp = { label, colors: sampleColors(() => viridis(0.4)), ticks: only };
    return { ramp, domain: [low - 1, high + 1], colorIndex: () => 0, bounds: [] };
  }
  const maxMagnitude = Math.max(-low, high);
  const diverging = Math.min(-low, high) > maxMagnitude / 20;
  const domain: [number, number] = diverging ? [-maxMagnitude, maxMagnitude] : [low, high];
  const at = (value: number): number => (value - domain[0]) / (domain[1] - domain[0]);
  const write = (value: number): string =>
    Math.abs(value) >= 1e8 ? value.toExponential().replace('+', '') : formatNumber(value, digits);
  const marks = ticks(...domain, 4).map((value) => ({ at: at(value), label: write(value) }));
  const colors = sampleColors(diverging ? (t) => interpolateRdBu(0.95 - 0.9 * t) : viridis);
  const labelsOverlap = marks.length > 3 && marks.some((mark) => mark.label.length > 6);
  const ramp = { label, colors, ticks: marks.filter((_, i) => !labelsOverlap || i % 2 === 0) };
  const bounds = boundsOf((fraction) => domain[0] + fraction * (domain[1] - domain[0]));
  return { ramp, domain, colorIndex: (value) => nearestColorIndex(at(value)), bounds };
}

/** For values such as discharge, where a few large ones would leave all the others in one colour. */
export function logScale(label: string, low: number, high: number): ColorScale {
  const top = Math.log10(high);
  const bottom = Math.max(Math.floor(Math.log10(low)), Math.ceil(top) - LOG_DECADES);
  const at = (power: number): number => (power - bottom) / (top - bottom);
  const marks = range(bottom, Math.floor(top) + 1).map((power) => ({
    at: at(power),
    label: (power === bottom && low < 10 ** bottom ? '≤ ' : '') + formatNumber(10 ** power),
  }));
  return {
    ramp: { label: `${label}, log scale`, colors: sampleColors(viridis), ticks: marks },
    domain: [10 ** bottom, high],
    colorIndex: (value) => nearestColorIndex(at(Math.log10(value))),
    bounds: boundsOf((fraction) => 10 ** (bottom + fraction * (top - bottom))),
  };
}

/** For amounts of water. In both themes, low values are close to the background and high values stand out. */
export function waterColors(): { colors: Color[]; darkColors: Color[] } {
  return { colors: sampleColors((t) => interpolateYlGnBu(0.03 + 0.97 * t)), darkColors: sampleColors(darkWaterColor) };
}

const DARK_WATER_STOPS = [
  [30, 38, 54],
  [33, 62, 112],
  [30, 112, 172],
  [56, 176, 204],
  [152, 226, 214],
  [250, 253, 222],
];

function darkWaterColor(fraction: number): string {
  const at = Math.min(DARK_WATER_STOPS.length - 2, Math.floor(fraction * (DARK_WATER_STOPS.length - 1)));
  const rest = fraction * (DARK_WATER_STOPS.length - 1) - at;
  return DARK_WATER_STOPS[at]
    .map((channel, i) => Math.round(channel + rest * (DARK_WATER_STOPS[at + 1][i] - channel)))
    .join();
}

const boundsOf = (valueAt: (fraction: number) => number): number[] =>
  range(COLOR_COUNT - 1).map((i) => valueAt((i + 0.5) / (COLOR_COUNT - 1)));

/** The darkest tenth is left out, since it cannot be seen on a dark background. */
const viridis = (t: number): string => interpolateViridis(0.1 + 0.9 * t);

function nearestColorIndex(fraction: number): number {
  return Math.round(Math.min(1, Math.max(0, fraction)) * (COLOR_COUNT - 1));
}

function sampleColors(interpolate: (t: number) => string): Color[] {
  return range(COLOR_COUNT).map((i) => {
    const color = interpolate(i / (COLOR_COUNT - 1));
    if (color.startsWith('#')) return color;
    const channels = color.match(/\d+/g) ?? [];
    return `#${channels.map((channel) => Number(channel).toString(16).padStart(2, '0')).join('')}`;
  });
}
