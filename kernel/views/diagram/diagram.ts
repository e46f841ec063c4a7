import { Simulation } from '../../../engine/index.js';
import { checkOptions, describe, ThalwegError } from '../../../engine/internal.js';
import { textOption } from '../select.js';
import { show } from '../sink.js';
import { count } from '../words.js';
import type { DiagramMime, DiagramView } from './data.js';
import { layOut } from './layout.js';
import { diagramPicture, diagramText } from './static.js';
import { wiring } from './wiring.js';

/** How `diagram` is to look. */
export interface DiagramOptions {
  /** The heading. */
  title?: string;
}

const MIME: DiagramMime = 'application/vnd.thalweg.diagram.v1+json';

/** Draws which function feeds which through which variable, with the measures and the faults that `check` finds. */
export function diagram(sim: Simulation, options: DiagramOptions = {}): void {
  if (!(sim instanceof Simulation)) {
    throw new ThalwegError('bad-option', `diagram takes a simulation, as in diagram(sim), not ${describe(sim)}.`);
  }
  checkOptions(options, ['title'], 'diagram');
  const title = textOption(options.title, 'title', 'diagram');
  const found = sim.check();
  const faults = ['error', 'warning'].flatMap((kind) => found.filter(({ severity }) => severity === kind));
  const { boxes, arrows } = wiring(sim, faults);
  const functions = sim.functions.length;
  const variables = boxes.filter(({ kind, absent }) => kind === 'variable' && !absent).length;
  const verdict = faults.length > 0 ? count(faults.length, 'fault') : 'no fault found';
  const view: DiagramView = {
    title: title ?? (sim.name === 'simulation' ? 'The model' : `The model of ${sim.name}`),
    subtitle: `${count(functions, 'function')} in running order · ${count(variables, 'variable')} · ${verdict}`,
    notes: [],
    ...layOut(boxes, arrows),
    faults: faults.map(({ severity, message }) => ({ severity, message })),
  };
  show({ [MIME]: view, 'image/svg+xml': diagramPicture(view), 'text/plain': diagramText(view) });
}
