import { checkOptions } from '../../arguments.js';
import type { Simulation } from '../../run/simulation.js';
import { checkSimulation, textOption } from '../options.js';
import { show, viewBundle } from '../sink.js';
import type { DiagramView } from '../stored/diagram.js';
import { formatCount, shorten } from '../shared/format.js';
import { layOut } from './layout.js';
import { diagramPicture, diagramText } from './static.js';
import { modelGraph } from './model-graph.js';

const MAX_FAULTS = 30;

/** The options of `diagram`. */
export interface DiagramOptions {
  /** The heading. */
  title?: string;
}

/** Draws which function feeds which through which variable, with the measures and the faults that `check` finds. */
export function diagram(sim: Simulation, options: DiagramOptions = {}): void {
  checkSimulation(sim, 'diagram()');
  checkOptions(options, ['title'], 'diagram()');
  const title = textOption(options.title, 'title', 'diagram()');
  const found = sim.check();
  const faults = ['error', 'warning'].flatMap((kind) => found.filter(({ severity }) => severity === kind));
  const { boxes, arrows } = modelGraph(sim, faults);
  const functions = sim.functions.length;
  const variables = boxes.filter(({ kind, absent }) => kind === 'variable' && !absent).length;
  const verdict = faults.length > 0 ? formatCount(faults.length, 'fault') : 'no fault found';
  const view: DiagramView = {
    title: shorten(title ?? (sim.name === 'simulation' ? 'The model' : `The model of ${sim.name}`), 200),
    subtitle: `${formatCount(functions, 'function')} in running order · ${formatCount(variables, 'variable')} · ${verdict}`,
    notes: faults.length > MAX_FAULTS ? [`The first ${MAX_FAULTS} faults are listed. sim.check() gives them all.`] : [],
    ...layOut(boxes, arrows),
    faults: faults.slice(0, MAX_FAULTS).map(({ severity, message }) => ({ severity, message })),
  };
  show(
    viewBundle('application/vnd.thalweg.diagram.v1+json', view, { svg: diagramPicture(view), text: diagramText(view) }),
  );
}
