import type { Simulation } from '../../engine/api.js';
import { describe, messageOf, readRun, ThalwegError } from '../../engine/internal.js';
import { divertPrints } from '../cells/printing.js';
import { act } from './actions.js';
import { keepPrints } from './printed.js';
import type { Focus, Reply, Request, Result } from './protocol.js';
import { simulationState } from './state.js';

const LONGEST_SEARCH = 100;

/** Does what a request asks, and tells how things then stand. The request may be anything at all. */
export function answer(request: Partial<Request>, simulations: ReadonlyMap<string, Simulation>): Reply {
  const focus = readFocus(request.focus);
  const named = simulations.get(focus.simulation!);
  let result: Result = {};
  try {
    if (request.action !== undefined) {
      // Never on another simulation than the one that the user saw.
      if (!named)
        throw new ThalwegError('bad-request', `The notebook has no simulation ${describe(focus.simulation)}.`);
      keepPrints(named);
      result = act(named, request.action, typeof request.after === 'string' ? request.after : undefined);
    }
  } catch (thrown) {
    // A failed step is part of the state.
    if (!named || thrown !== readRun(named).failure) result = { notice: { tone: 'error', text: messageOf(thrown) } };
  }
  divertPrints(undefined);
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
    search: typeof search === 'string' ? search.slice(0, LONGEST_SEARCH) : '',
    unit: typeof unit?.unitClass === 'string' && Number.isSafeInteger(unit.id) ? unit : undefined,
  };
}
