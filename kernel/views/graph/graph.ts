import { max, rollup } from 'd3-array';
import { checkOptions, describe, listOf, ThalwegError } from '../../../engine/internal.js';
import { Simulation } from '../../../engine/index.js';
import { categoryColor } from '../colors.js';
import type { GraphMime, Swatch } from '../data.js';
import { mapBundle } from '../map/map.js';
import { surveyMap } from '../map/sheet.js';
import { findVariable, textOption, unitsOfClasses, variablesOf } from '../select.js';
import { show } from '../sink.js';
import { textWidth } from '../svg.js';
import { grouped, shorten } from '../words.js';
import { colorUnits, readColors, type Coloring } from './coloring.js';
import { excerpt } from './excerpt.js';
import { fitBox, linkSets, markSizes, packFigure, type Figure } from './figure.js';
import { details, landmarks } from './labels.js';
import { layOut } from './layout.js';
import { splitSideLinks } from './network.js';
import { checkStep, classOption, flagOption } from './options.js';
import { graphPicture } from './picture.js';
import { graphText } from './text.js';

const MIME: GraphMime = 'application/vnd.thalweg.graph.v1+json';

const CIRCLE = 'M1 0A1 1 0 0 1-1 0A1 1 0 0 1 1 0z';
/** Shapes tell classes apart where colour says something else. */
const SHAPES = [
  CIRCLE,
  'M-.88-.88H.88V.88H-.88z',
  'M0-1.2 1.2 0 0 1.2-1.2 0z',
  'M0-1.15 1.15.9H-1.15z',
  'M1.1 0 .55.95H-.55L-1.1 0-.55-.95H.55z',
  'M0 1.15 1.15-.9H-1.15z',
  'M-.4-1.1H.4V-.4H1.1V.4H.4V1.1H-.4V.4H-1.1V-.4H-.4z',
];
const MOST_DETAILED_UNITS = 1000;
const MOST_LISTED_CLASSES = 20;

/** What `graph` shows, and how it is headed. */
export interface GraphOptions {
  /** The variable or attribute to colour the units by. By default, each class has a colour. */
  color?: string;
  /** The step whose values give the colours. By default, the latest. */
  step?: number;
  /** Draws only the units of this class, or of these classes. */
  unitClass?: string | readonly string[];
  /** Whether the flow links are drawn. By default they are in a layout, and not on a map. */
  links?: boolean;
  /** Places the units by their links, even if they have shapes. */
  layout?: boolean;
  /** The heading. */
  title?: string;
}

/**
 * Draws the landscape, as in `graph(sim, { color: 'q' })`: a map if the units have shapes, or else the units and their
 * links, laid out so that flow reads downstream.
 */
export function graph(sim: Simulation, options: GraphOptions = {}): void {
  if (!(sim instanceof Simulation)) {
    throw new ThalwegError('bad-simulation', `graph() draws a simulation, as in graph(sim), not ${describe(sim)}.`);
  }
  checkOptions(options, ['color', 'step', 'unitClass', 'links', 'layout', 'title'], 'graph()');
  const color = textOption(options.color, 'color', 'graph()');
  textOption(options.title, 'title', 'graph()');
  flagOption(options.links, 'links', 'graph()');
  if (options.step !== undefined && color === undefined) {
    throw new ThalwegError(
      'bad-option',
      `graph() has a step but nothing to show at it. Add a variable, as in { color: 'q' }.`,
    );
  }
  if (options.step !== undefined) checkStep(sim, options.step, 'graph()');
  const classes = classOption(sim, options.unitClass, 'graph()');
  const survey = flagOption(options.layout, 'layout', 'graph()')
    ? undefined
    : surveyMap(sim, classes, homesOf(sim, classes, color));
  if (survey) return show(mapBundle(sim, survey, options));
  const figure = buildFigure(sim, options);
  show({ [MIME]: packFigure(figure), 'image/svg+xml': graphPicture(figure), 'text/plain': graphText(figure) });
}

/** The classes that have a variable or an attribute; all of them if none has. */
function homesOf(sim: Simulation, classes: string[], name = ''): string[] {
  const { landscape } = sim.world;
  const withVariable = classes.filter((unitClass) => findVariable(variablesOf(sim), unitClass, name));
  const withAttribute = classes.filter((unitClass) => landscape.attributes.of(landscape.kind(unitClass)).has(name));
  return [withVariable, withAttribute].find((homes) => homes.length > 0) ?? classes;
}

function buildFigure(sim: Simulation, { color, step, unitClass, links = true, title }: GraphOptions): Figure {
  const all = unitsOfClasses(sim, unitClass, 'graph()');
  const sizes = rollup(
    all,
    (units) => units.length,
    (unit) => unit.unitClass,
  );
  // A class has the same shape and colour in every graph of a simulation, whichever others are drawn.
  const names = sim.unitClasses;
  const classes = names.map((name, i) => ({ name: shorten(name, 40), shape: SHAPES[i % SHAPES.length] }));
  const { units, network, totals, notes } = excerpt(all, names);
  const coloring =
    color === undefined || all.length === 0 ? undefined : colorUnits(readColors(sim, all, units, color, step));
  const { main, side } = splitSideLinks(network);
  const labels = [
    ...units.map((unit, i) => `${classes[network.classes[i]].name}#${unit.id}`),
    ...(coloring?.values ?? []),
  ];
  const room = { width: max(labels, (label) => textWidth(label, 12.5)) ?? 0, height: coloring ? 30 : 16 };
  const { x, y, ...box } = fitBox(layOut({ ...network, to: main }), room);
  const collectors = listOf(new Set(side.flat().map((unit) => classes[network.classes[unit]].name)));
  const classKeys = names.flatMap((name, i): Swatch[] => {
    const label = `${classes[i].name} (${grouped(sizes.get(name) ?? 0)})`;
    return sizes.has(name) ? [{ label, shape: classes[i].shape, color: coloring ? '#b4bdc6' : categoryColor(i) }] : [];
  });
  if (classKeys.length > MOST_LISTED_CLASSES)
    notes.push(`The legend has ${MOST_LISTED_CLASSES} of the ${classKeys.length} classes.`);
  if (all.length === 0) notes.push(`There are no units yet. Add one with sim.addUnit('SU', 1).`);
  const heading = coloring ? [coloring.label, coloring.when].filter(Boolean).join(', ') : 'Landscape';

  return {
    title: shorten(textOption(title, 'title', 'graph()') ?? heading, 200),
    subtitle: [totals, title === undefined ? '' : coloring?.when].filter(Boolean).join(' · '),
    notes: [...notes, ...(coloring?.notes ?? [])],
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
      landmarks: landmarks({ ...network, to: main }, x, y, room.width),
      ...(coloring && { values: coloring.values }),
      ...(units.length <= MOST_DETAILED_UNITS && { details: units.map(details) }),
    },
    links: links ? linkSets(main, side, network.parents, { ...box, x, y }, collectors) : [],
    swatches: [...classKeys.slice(0, MOST_LISTED_CLASSES), ...(coloring ? valueKeys(coloring) : [])],
    ...(coloring && { valueLabel: coloring.label }),
    ...(coloring?.ramp && { ramp: coloring.ramp }),
  };
}

function valueKeys({ categories, fills }: Coloring): Swatch[] {
  const hollow = fills.some(Number.isNaN) ? [{ label: 'no value' }] : [];
  return [...categories, ...hollow].map((key) => ({ ...key, shape: CIRCLE }));
}
