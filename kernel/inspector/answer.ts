import type { Simulation } from '../../engine/api.js';
import { describe, messageOf, readRun, ThalwegError } from '../../engine/internal.js';
import { redirectOutput } from '../cells/printing.js';
import { act } from './actions.js';
import { collectPrintedLines } from './printed.js';
import type { Focus, Reply, Request, Result } from './protocol.js';
import { simulationState } from './state.js';

const MAX_SEARCH_LENGTH = 100;

/** Does what a request asks, and replies with the state after it. The request comes unchecked from a browser. */
export function answer(request: Partial<Request>, simulations: ReadonlyMap<string, Simulation>): Reply {
  const focus = readFocus(request.focus);
  const named = simulations.get(focus.simulation!);
  let result: Result = {};
  try {
    if (request.action !== undefined) {
      // An action must never apply to another simulation than the one that the user saw.
      if (!named)
        throw new ThalwegError('bad-request', `The notebook has no simulation ${describe(focus.simulation)}.`);
      collectPrintedLines(named);
      result = act(named, request.action, typeof request.after === 'string' ? request.after : undefined);
    }
  } catch (thrown) {
    // A failed step is part of the state.
    if (!named || thrown !== readRun(named).failure) result = { notice: { tone: 'error', text: messageOf(thrown) } };
  }
  redirectOutput(undefined);
  const [name, sim] = named ? [focus.simulation!, named] : ([...simulations][0] ?? []);
  return {
    kind: 'reply',
    ...result,
    simulations: [...simulations].map(([name, { name: own }]) => ({
      name,
      label: own === 'simulation' || own === name ? name : `${name} (${own})`,
    })),
    shown: sim && simulationState(sim, name, focus),
  };
}

function readFocus(given: Partial<Focus> | undefined): Focus {
  const { simulation, search, unit } = given ?? {};
  return {
    simulation: typeof simulation === 'string' ? simulation : undefined,
    search: typeof search === 'string' ? search.slice(0, MAX_SEARCH_LENGTH) : '',
    unit: typeof unit?.unitClass === 'string' && Number.isSafeInteger(unit.id) ? unit : undefined,
  };
}
