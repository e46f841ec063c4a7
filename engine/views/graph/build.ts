import { max } from 'd3-array';
import type { Unit } from '../../landscape/unit.js';
import { listOf } from '../../message-text.js';
import type { Simulation } from '../../run/simulation.js';
import { labelledRun, noticesField } from '../changes.js';
import { headingOf, readColors, type DrawOptions } from '../color-values.js';
import { toPixels } from '../layout/pixels.js';
import { drawableSubgraph } from '../layout/subgraph.js';
import { layOut } from '../layout/layout.js';
import { splitSideLinks } from '../layout/network.js';
import { byClass } from '../select.js';
import { classLabel, MAX_LEGEND_CLASSES } from '../shared/map.js';
import { categoryColor } from '../shared/palette.js';
import type { Swatch } from '../stored/graph.js';
import { shorten, textWidth } from '../shared/format.js';
import { colorUnits, type Coloring } from './coloring.js';
import { linkSets, markSizes, type GraphFigure } from './figure.js';
import { tooltipDetails, landmarks } from './labels.js';

const CIRCLE = 'M1 0A1 1 0 0 1-1 0A1 1 0 0 1 1 0z';
/** Each class has a shape, since colour may be used for a variable. */
const SHAPES = [
  CIRCLE,
  'M-.88-.88H.88V.88H-.88z',
  'M0-1.2 1.2 0 0 1.2-1.2 0z',
  'M0-1.15 1.15.9H-1.15z',
  'M1.1 0 .55.95H-.55L-1.1 0-.55-.95H.55z',
  'M0 1.15 1.15-.9H-1.15z',
  'M-.4-1.1H.4V-.4H1.1V.4H.4V1.1H-.4V.4H-1.1V-.4H-.4z',
];
const MAX_DETAILED_UNITS = 1000;

/** The units, laid out by their links. */
export function buildFigure(
  sim: Simulation,
  all: Unit[],
  { color, step, links = true, title }: DrawOptions,
): GraphFigure {
  const members = byClass(all);
  // A class has the same shape and colour in every graph of a simulation, whichever others are drawn.
  const names = sim.unitClasses;
  const classes = names.map((name, i) => ({ name: shorten(name, 40), shape: SHAPES[i % SHAPES.length] }));
  const { units, network, totals, notes } = drawableSubgraph(sim, all);
  const coloring =
    color === undefined || all.length === 0
      ? undefined
      : colorUnits(readColors(sim, [...members.keys()], units, color, step));
  const { main, side } = splitSideLinks(network);
  const labels = [
    ...units.map((unit, i) => `${classes[network.classes[i]].name}#${unit.id}`),
    ...(coloring?.values ?? []),
  ];
  const labelSize = { width: max(labels, (label) => textWidth(label, 12.5)) ?? 0, height: coloring ? 30 : 16 };
  const { x, y, ...box } = toPixels(layOut({ ...network, to: main }), labelSize);
  const collectors = listOf(new Set(side.flat().map((unit) => classes[network.classes[unit]].name)));
  const classSwatches = names.flatMap((name, i): Swatch[] => {
    const label = classLabel({ unitClass: name, total: members.get(name)?.length ?? 0 });
    return members.has(name)
      ? [{ label, shape: classes[i].shape, color: coloring ? '#b4bdc6' : categoryColor(i) }]
      : [];
  });
  if (classSwatches.length > MAX_LEGEND_CLASSES)
    notes.push(`The legend has ${MAX_LEGEND_CLASSES} of the ${classSwatches.length} classes.`);
  if (all.length === 0) notes.push(`There are no units yet. Add one with sim.addUnit('SU', 1).`);

  return {
    ...headingOf(title, totals, coloring),
    notes: [...notes, ...(coloring?.notes ?? [])],
    ...noticesField([labelledRun(sim)]),
    ...box,
    classes,
    palette: coloring?.palette ?? names.map((_, i) => categoryColor(i)),
    units: {
      classes: network.classes,
      ids: network.ids,
      x,
      y,
      sizes: markSizes(main, { ...box, x, y }),
      fills: coloring?.fills ?? network.classes,
      landmarks: landmarks({ ...network, to: main }, x, y, labelSize.width),
      ...(coloring && { values: coloring.values }),
      ...(units.length <= MAX_DETAILED_UNITS && { details: units.map(tooltipDetails) }),
    },
    links: links ? linkSets(main, side, network.parents, { ...box, x, y }, collectors) : [],
    swatches: [...classSwatches.slice(0, MAX_LEGEND_CLASSES), ...(coloring ? valueSwatches(coloring) : [])],
    ...(coloring && { valueLabel: coloring.label }),
    ...(coloring?.ramp && { ramp: coloring.ramp }),
  };
}

function valueSwatches({ categories, fills }: Coloring): Swatch[] {
  const hollow = fills.some(Number.isNaN) ? [{ label: 'no value' }] : [];
  return [...categories, ...hollow].map((key) => ({ ...key, shape: CIRCLE }));
}
