// The scales and ticks of charts, static and live.
import { nice, ticks } from 'd3-array';
import type { Line, LinePanel } from '../stored/chart.js';
import { formatNumber } from './format.js';

/** From a value to its position in pixels. */
export type ToPixel = (value: number) => number;

export interface Tick {
  value: number;
  label: string;
}

type ValueAxis = Pick<LinePanel, 'label' | 'range' | 'digits'>;

/** Maps `domain` on `pixels` in a straight line. If the domain is one value, that lies in the middle. */
export function pixelScale([low, high]: readonly number[], [start, end]: readonly number[]): ToPixel {
  return (value) => start + (high === low ? 0.5 : (value - low) / (high - low)) * (end - start);
}

/** A range with round ends for values from `low` to `high`. It starts at zero, unless that would flatten the curve. */
export function roundRange(low: number, high: number, tickCount: number): [number, number] {
  const flat = high - low <= Math.abs(high) * 1e-12;
  if (low >= 0 && (flat || low < high / 2)) low = 0;
  else if (high < 0 && (flat || high > low / 2)) high = 0;
  return nice(low, high === low ? 1 : high, tickCount);
}

/** About how many ticks a vertical axis has. */
export const tickCountFor = (height: number): number => Math.max(4, Math.round(height / 50));

/** The ticks of a vertical axis that is `height` pixels tall. */
export function valueTicks({ range, digits }: Omit<ValueAxis, 'label'>, height: number): Tick[] {
  return ticks(...range, tickCountFor(height)).map((value) => ({ value, label: formatNumber(value, digits) }));
}

/** The axis that a line is read against: its panel's left one or its right one. */
export function axisOf(panel: ValueAxis & Pick<LinePanel, 'right'>, line: Pick<Line, 'right'>): ValueAxis {
  return (line.right && panel.right) || panel;
}

/** Whether an axis runs downwards, as for rain that hangs from the top. */
export const isInverted = ({ range }: Pick<ValueAxis, 'range'>): boolean => range[0] > range[1];

/** The opacity of the area between a line and zero. */
export const fillOpacity = (axis: Pick<ValueAxis, 'range'>): number => (isInverted(axis) ? 0.5 : 0.14);
