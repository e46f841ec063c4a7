import { checkOptions } from '../../arguments.js';
import { ThalwegError } from '../../errors.js';
import { readRun } from '../../run/reader.js';
import type { Simulation } from '../../run/simulation.js';
import { mapBundle } from '../map/map.js';
import { mapSourceOf } from '../map/geometry.js';
import { checkSimulation, checkStep, classOption, flagOption, textOption } from '../options.js';
import { findVariable, unitsOf, variablesOf } from '../select.js';
import { show, viewBundle } from '../sink.js';
import { buildFigure } from './build.js';
import { packFigure } from './figure.js';
import { graphPicture } from './picture.js';
import { graphText } from './text.js';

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
  checkSimulation(sim, 'graph()');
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
  const source = flagOption(options.layout, 'layout', 'graph()')
    ? undefined
    : mapSourceOf(sim, classes, classesHaving(sim, classes, color));
  if (source) return show(mapBundle(sim, source, options));
  const figure = buildFigure(sim, unitsOf(sim, classes), options);
  const forms = { svg: graphPicture(figure), text: graphText(figure) };
  show(viewBundle('application/vnd.thalweg.graph.v1+json', packFigure(figure), forms));
}

/** The classes that have a variable or an attribute; all of them if none has. */
function classesHaving(sim: Simulation, classes: string[], name = ''): string[] {
  const { landscape } = readRun(sim);
  const withVariable = classes.filter((unitClass) => findVariable(variablesOf(sim), unitClass, name));
  const withAttribute = classes.filter((unitClass) =>
    landscape.attributes.of(landscape.unitClass(unitClass)).has(name),
  );
  return [withVariable, withAttribute].find((found) => found.length > 0) ?? classes;
}
