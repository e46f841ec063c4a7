import { compareText } from '../compare-text.js';
import type { Landscape } from './landscape.js';
import { OUTGOING } from './links.js';
import type { Unit } from './unit.js';

const PARENT_STYLE = '[arrowhead=odiamond,color=grey,style=dashed]';

/** The unit graph in Graphviz's DOT language, laid out as OpenFLUID writes it. */
export function toDot(landscape: Landscape): string {
  const classes = [...landscape.classes].sort((a, b) => compareText(a.name, b.name));
  const units = classes.flatMap((classInfo) => landscape.ordered(classInfo));
  const edges = units.flatMap((unit) =>
    [
      ...landscape.neighbours(unit, 'flow', OUTGOING).map((target) => ({ target, style: '' })),
      ...landscape.neighbours(unit, 'family', OUTGOING).map((target) => ({ target, style: PARENT_STYLE })),
    ]
      .sort((a, b) => compareText(a.target.unitClass, b.target.unitClass))
      .map(({ target, style }) => `${node(unit)} -> ${node(target)}${style}`),
  );
  const heading = ['label = "Graph representation of the landscape";', 'fontsize = 24;'];
  const blocks = [['digraph landscape {'], heading, units.map((unit) => `${node(unit)};`), edges, ['}']];
  return blocks.map((lines) => lines.map((line) => `${line}\n`).join('')).join('\n');
}

function node(unit: Unit): string {
  return `"${unit.unitClass.replace(/["\\]/g, '\\$&').replace(/\r\n?|\n/g, '\\n')} #${unit.id}"`;
}
