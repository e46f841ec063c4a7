// Does what the panel asks. An action comes from a browser, so each field is checked before it is used.
import type { Outcome, Simulation, Unit } from '../../engine/api.js';
import { describe, parseNumber, readRun, nonEmptyText, ThalwegError, wholeNumber } from '../../engine/internal.js';
import { whyView } from '../../engine/views/why/tree.js';
import type { Action, Result, UnitKey } from './protocol.js';
import { clearScript, key, literal, recordLine, recordSteps } from './script.js';
import { keyOf } from './units.js';
import { kernelHost } from '../cells/host.js';
import { MEMORY_ADVICE } from '../memory-advice.js';

/** A run is made in slices of this length. Between them, the user can pause it or run a cell. */
const SLICE_MS = 200;

/** Adds the steps of the present move to the script. An interrupt skips `finally`, so it is called afterwards too. */
let recordMove: ((end?: 'breakpoint' | 'run') => void) | undefined;

export function recordUnfinishedMove(end?: 'breakpoint' | 'run'): void {
  const finish = recordMove;
  recordMove = undefined;
  finish?.(end);
}

export function act(sim: Simulation, action: Action, after: string | undefined): Result {
  const recordCall = (call: string): Result => {
    recordLine(sim, after, (name) => `${name}.${call};`);
    return {};
  };
  switch (action?.type) {
    case 'reset':
      sim.reset();
      return recordCall('reset()');
    case 'back':
      return move(sim, after, () => sim.rewind(readRun(sim).stepOpen ? 0 : 1));
    case 'step':
      return move(sim, after, () => sim.step(wholeNumber(action.steps, 1, 'The number of steps')));
    case 'run':
      return runTo(sim, after, action.stepsDone);
    case 'stepFunction':
      return stepFunction(sim, after, recordCall);
    case 'setParam': {
      const [id, name] = [nonEmptyText(action.functionId, 'The function'), nonEmptyText(action.name, 'The parameter')];
      const text = typeof action.text === 'string' ? action.text : refuse('value', action.text);
      const item = readRun(sim).model.items.find((each) => each.id === id);
      const type = item?.signature?.params.get(name)?.type;
      sim.setParams(id, { [name]: type === 'string' ? text : text.trim().replace(/\s*;\s*/g, ';') });
      const value = sim.functions.find((fn) => fn.id === id)!.params[name];
      return recordCall(`setParams(${literal(id)}, { ${key(name)}: ${literal(value)} })`);
    }
    case 'breakOnValue':
      return breakOnValue(sim, after, action);
    case 'breakOnWarning':
      sim.breakWhen({ warning: true });
      return recordCall('breakWhen({ warning: true })');
    case 'removeBreakpoint': {
      const breakpoint = sim.breakpoints.find(({ id }) => id === action.id) ?? refuse('breakpoint', action.id);
      breakpoint.remove();
      return recordCall(`breakpoints.find(({ id }) => id === ${breakpoint.id})?.remove()`);
    }
    case 'why': {
      const [unit, variable] = [unitOf(sim, action.unit), nonEmptyText(action.variable, 'The variable')];
      const why = whyView(sim.why(unit, variable));
      const code = unitCode(unit);
      recordLine(sim, after, (name) => `display(${name}.why(${name}.${code}, ${literal(variable)}));`);
      return { why };
    }
    case 'forget':
      clearScript(sim);
      return {};
    default:
      return refuse('action', (action as Action | null)?.type);
  }
}

function move(sim: Simulation, after: string | undefined, doMove: () => Outcome, unbounded = false): Result {
  const run = readRun(sim);
  const [{ stepsDone, finished }, { stepOpen }] = [sim, run];
  recordMove = (end) => {
    const moved = sim.stepsDone - stepsDone;
    if (moved !== 0 || (stepOpen && !run.stepOpen)) recordSteps(sim, after, moved, end);
    else if (sim.finished && !finished) recordSteps(sim, after, 0, 'run');
  };
  try {
    const { reason, message, unit } = doMove();
    const stopped = reason === 'breakpoint' || reason === 'end';
    recordUnfinishedMove(stopped && unbounded ? 'run' : reason === 'breakpoint' ? reason : undefined);
    if (reason !== 'breakpoint') return { more: !stopped };
    // The rest of the message says how far the run is and what to type, which the panel shows in its own way.
    const text = message.replace(/ \d+ of \d+ steps? done[^]*?$/, '');
    return { notice: { tone: 'warning', text, unit: unit && keyOf(unit) } };
  } finally {
    recordUnfinishedMove();
  }
}

function runTo(sim: Simulation, after: string | undefined, given: number | undefined): Result {
  const target = given === undefined ? Infinity : wholeNumber(given, 0, 'The number of steps');
  if (target <= sim.stepsDone) return { ...move(sim, after, () => sim.rewind(sim.stepsDone - target)), more: false };
  const deadline = performance.now() + SLICE_MS;
  const until = (): boolean => sim.stepsDone >= target || performance.now() > deadline;
  const result = move(sim, after, () => sim.run({ until }), given === undefined);
  const more = result.more && !sim.finished && sim.stepsDone < target;
  if (!more || kernelHost.freeMemory()) return { ...result, more };
  return { notice: { tone: 'error', text: `The run was paused because memory is running out. ${MEMORY_ADVICE}` } };
}

function stepFunction(sim: Simulation, after: string | undefined, recordCall: (call: string) => Result): Result {
  const run = readRun(sim);
  const { marks, stepOpen } = run;
  try {
    sim.stepFunction();
  } catch (thrown) {
    if (stepOpen && !run.stepOpen) recordSteps(sim, after, 0);
    throw thrown;
  }
  recordCall('stepFunction()');
  const mark = run.marks.at(-1);
  const hit = mark?.kind === 'breakpoint' && !marks.includes(mark);
  return hit ? { notice: { tone: 'warning', text: `A breakpoint was reached: ${mark.text}.` } } : {};
}

function breakOnValue(sim: Simulation, after: string | undefined, action: Action & { type: 'breakOnValue' }): Result {
  const { variable, side, text } = action;
  if (side !== 'above' && side !== 'below') refuse('side', side);
  const bound = typeof text === 'string' ? parseNumber(text.trim()) : undefined;
  if (bound === undefined) {
    throw new ThalwegError('bad-breakpoint', `The threshold must be a number, such as 0.5, not ${describe(text)}.`);
  }
  const unit = action.unit === undefined ? undefined : unitOf(sim, action.unit);
  sim.breakWhen({ variable, [side]: bound, unit });
  const [condition, code] = [`variable: ${literal(variable)}, ${side}: ${literal(bound)}`, unit && unitCode(unit)];
  recordLine(sim, after, (name) => `${name}.breakWhen({ ${condition}${code ? `, unit: ${name}.${code}` : ''} });`);
  return {};
}

function unitOf(sim: Simulation, given: UnitKey | undefined): Unit {
  const [unitClass, id] = [nonEmptyText(given?.unitClass, 'The class'), wholeNumber(given?.id, -Infinity, 'The id')];
  return sim.hasUnit(unitClass, id) ? sim.unit(unitClass, id) : refuse('unit', `${unitClass}#${id}`);
}

const unitCode = ({ unitClass, id }: Unit): string => `unit(${literal(unitClass)}, ${id})`;

function refuse(what: string, given: unknown): never {
  throw new ThalwegError('bad-request', `The inspector knows no ${what} ${describe(given)}. Nothing has changed.`);
}
