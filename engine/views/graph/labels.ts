import { rollup } from 'd3-array';
import type { Unit } from '../../landscape/unit.js';
import { listOf } from '../../message-text.js';
import { formatValue } from '../format-value.js';
import { reversed, type Network } from '../layout/network.js';
import { formatCount, shorten } from '../shared/format.js';

/** The units that are always labelled: the outlets of each class and the parents, if there are few. */
export function landmarks({ classes, to, parents }: Network, x: number[], y: number[], labelWidth: number): number[] {
  const [sources, children] = [reversed(to), reversed(parents)];
  const sameClass = (unit: number, others: number[]): boolean =>
    others.some((other) => classes[other] === classes[unit]);
  const indices = classes.map((_, unit) => unit);
  const outlets = indices.filter((unit) => sources[unit].length > 0 && !sameClass(unit, to[unit]));
  const perClass = rollup(
    outlets,
    (units) => units.length,
    (unit) => classes[unit],
  );
  const heads = indices.filter((unit) => children[unit].length > 0);
  const wanted = [
    ...outlets.filter((unit) => (perClass.get(classes[unit]) ?? 0) <= 3),
    ...(heads.length <= 12 ? heads : []),
  ];
  // Where two names would overlap, that of the larger class stays.
  const sizes = rollup(
    classes,
    (same) => same.length,
    (unitClass) => unitClass,
  );
  wanted.sort((a, b) => (sizes.get(classes[b]) ?? 0) - (sizes.get(classes[a]) ?? 0));
  const overlap = (a: number, b: number): boolean => Math.abs(x[a] - x[b]) < labelWidth && Math.abs(y[a] - y[b]) < 16;
  return wanted.filter((unit, i) => !wanted.slice(0, i).some((other) => overlap(unit, other)));
}

/** What a unit's tooltip says under its name and value. */
export function tooltipDetails(unit: Unit): string {
  const attributes = Object.entries(unit.attributes);
  const lines = attributes
    .slice(0, 4)
    .map(([name, value]) => `${shorten(name, 24)}: ${shorten(formatValue(value), 30)}`);
  if (attributes.length > 4) lines.push(`and ${formatCount(attributes.length - 4, 'more attribute')}`);
  const neighbours = Object.entries({ 'flows to': unit.to, 'child of': unit.parents });
  const links = neighbours.filter(([, others]) => others.length > 0);
  return [...lines, ...links.map(([words, others]) => shorten(`${words} ${listOf(others, 4)}`, 80))].join('\n');
}
