import { bisectRight } from 'd3-array';
import type { ColorValues } from '../color-values.js';
import { formatValue } from '../format-value.js';
import { scaleOfValues } from '../map/scale.js';
import type { Color, Ramp } from '../stored/common.js';
import { shorten } from '../shared/format.js';

/** The colours of the units, and their legend. */
export interface Coloring extends Omit<ColorValues, 'values'> {
  palette: Color[];
  /** For each unit, an index in the palette, or NaN. */
  fills: number[];
  values: string[];
  ramp?: Ramp;
  categories: { label: string; color: Color }[];
}

/** Uses the same colour scales as a map. */
export function colorUnits({ values, ...about }: ColorValues): Coloring {
  const { scale, values: codes } = scaleOfValues(about.label, values);
  const { label, colors, ticks, bounds, digits, keys } = scale;
  const fills = Array.from(codes, (code) => (Number.isFinite(code) ? bisectRight(bounds, code) : NaN));
  return {
    ...about,
    palette: colors,
    fills,
    values: values.map((value) => (value === undefined ? '' : shorten(formatValue(value, digits), 40))),
    ramp: keys || fills.every(Number.isNaN) ? undefined : { label, colors, ticks },
    categories: (keys ?? []).map((key, i) => ({ label: key, color: colors[i] })),
  };
}
