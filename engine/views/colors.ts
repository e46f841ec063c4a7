import { median, range, ticks } from 'd3-array';
import { interpolateRdBu, interpolateViridis, interpolateYlGnBu } from 'd3-scale-chromatic';
import { digitsFor } from './shared/number-lists.js';
import type { Color, Ramp } from './stored/common.js';
import { formatNumber } from './shared/format.js';

const SHADES = 33;
const LOG_DECADES = 4;

export interface ColorScale {
  ramp: Ramp;
  domain: [number, number];
  /** The index of a value's colour in `ramp.colors`. */
  shade(value: number): number;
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
    const ramp = { label, colors: shades(() => viridis(0.4)), ticks: only };
    return { ramp, domain: [low - 1, high + 1], shade: () => 0, bounds: [] };
  }
  const reach = Math.max(-low, high);
  const diverging = Math.min(-low, high) > reach / 20;
  const domain: [number, number] = diverging ? [-reach, reach] : [low, high];
  const at = (value: number): number => (value - domain[0]) / (domain[1] - domain[0]);
  const write = (value: number): string =>
    Math.abs(value) >= 1e8 ? value.toExponential().replace('+', '') : formatNumber(value, digits);
  const marks = ticks(...domain, 4).map((value) => ({ at: at(value), label: write(value) }));
  const colors = shades(diverging ? (t) => interpolateRdBu(0.95 - 0.9 * t) : viridis);
  const crowded = marks.length > 3 && marks.some((mark) => mark.label.length > 6);
  const ramp = { label, colors, ticks: marks.filter((_, i) => !crowded || i % 2 === 0) };
  const bounds = boundsOf((share) => domain[0] + share * (domain[1] - domain[0]));
  return { ramp, domain, shade: (value) => nearestShade(at(value)), bounds };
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
    ramp: { label: `${label}, log scale`, colors: shades(viridis), ticks: marks },
    domain: [10 ** bottom, high],
    shade: (value) => nearestShade(at(Math.log10(value))),
    bounds: boundsOf((share) => 10 ** (bottom + share * (top - bottom))),
  };
}

/** For amounts of water. In both themes, low values are close to the background and high values stand out. */
export function waterColors(): { colors: Color[]; darkColors: Color[] } {
  return { colors: shades((t) => interpolateYlGnBu(0.03 + 0.97 * t)), darkColors: shades(night) };
}

const NIGHT = [
  [30, 38, 54],
  [33, 62, 112],
  [30, 112, 172],
  [56, 176, 204],
  [152, 226, 214],
  [250, 253, 222],
];

function night(share: number): string {
  const at = Math.min(NIGHT.length - 2, Math.floor(share * (NIGHT.length - 1)));
  const rest = share * (NIGHT.length - 1) - at;
  return NIGHT[at].map((channel, i) => Math.round(channel + rest * (NIGHT[at + 1][i] - channel))).join();
}

const boundsOf = (valueAt: (share: number) => number): number[] =>
  range(SHADES - 1).map((i) => valueAt((i + 0.5) / (SHADES - 1)));

/** The darkest tenth is left out, since it cannot be seen on a dark background. */
const viridis = (t: number): string => interpolateViridis(0.1 + 0.9 * t);

function nearestShade(share: number): number {
  return Math.round(Math.min(1, Math.max(0, share)) * (SHADES - 1));
}

function shades(interpolate: (t: number) => string): Color[] {
  return range(SHADES).map((i) => {
    const color = interpolate(i / (SHADES - 1));
    if (color.startsWith('#')) return color;
    const channels = color.match(/\d+/g) ?? [];
    return `#${channels.map((channel) => Number(channel).toString(16).padStart(2, '0')).join('')}`;
  });
}
