import { group } from 'd3-array';
import type { GraphFigure } from './figure.js';

const MAX_LISTED = 25;

export const unitName = ({ classes, units }: GraphFigure, unit: number): string =>
  `${classes[units.classes[unit]].name}#${units.ids[unit]}`;

/** The graph in words: each unit of a small one, and the outlets of a large one. */
export function graphText(figure: GraphFigure): string {
  const { ids, landmarks, values } = figure.units;
  const listed = ids.length <= MAX_LISTED ? ids.map((_, unit) => unit) : landmarks.slice(0, MAX_LISTED);
  const leaving = figure.links.map(({ links, dashed }) => ({ dashed, links: group(links, (link) => link.from) }));
  const lines = listed.map((unit) => {
    const links = leaving.flatMap(({ dashed, links }) => {
      const targets = links.get(unit)?.map((link) => unitName(figure, link.to));
      return targets ? [`${dashed ? 'child of' : '→'} ${targets.join(', ')}`] : [];
    });
    const value = values ? ` (${values[unit] || 'no value'})` : '';
    return `  ${[unitName(figure, unit) + value, ...links].join(' ')}`;
  });
  const legend = figure.swatches.map(({ label }) => label).join(', ');
  return [figure.title, figure.subtitle, legend, ...lines, ...figure.notes].filter(Boolean).join('\n');
}
