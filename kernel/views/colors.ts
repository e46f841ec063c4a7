import { range, ticks } from 'd3-array';
import { interpolateRdBu, interpolateViridis } from 'd3-scale-chromatic';
import type { Color, Ramp } from './data.js';
import { digitsFor } from './pack.js';
import { formatNumber } from './words.js';

/** Of middle lightness, so that one stored colour serves both themes. */
export const CATEGORY_COLORS: readonly Color[] = [
  '#2b7bd6',
  '#ec8420',
  '#1fa37a',
  '#d9467c',
  '#8c6bd8',
  '#c2a500',
  '#22b3cf',
  '#a8694a',
  '#78b833',
  '#e58fd0',
];
export const NEUTRAL: Color = '#8593a1';

export const categoryColor = (index: number): Color => CATEGORY_COLORS[index % CATEGORY_COLORS.length];

const SHADES = 33;
const LOG_DECADES = 4;

export interface ColorScale {
  ramp: Ramp;
  domain: [number, number];
  /** The place of a value's colour in `ramp.colors`. */
  shade(value: number): number;
}

/** Viridis, or blue and red around zero where the values have both signs. */
export function linearScale(label: string, low: number, high: number): ColorScale {
  const digits = digitsFor(low, high);
  if (low === high) {
    const only = [{ at: 0.5, label: formatNumber(low, digits) }];
    const ramp = { label, colors: shades(() => viridis(0.4)), ticks: only };
    return { ramp, domain: [low - 1, high + 1], shade: () => 0 };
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
  return { ramp, domain, shade: (value) => nearestShade(at(value)) };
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
  };
}

/** Without its darkest end, which is lost on a dark ground. */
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
