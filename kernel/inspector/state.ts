// What the panel shows of a simulation. Every list is bounded, and no function of the model is run for it.
import { sum } from 'd3-array';
import { CheckError, SimulationError, type FunctionInfo, type Message, type Simulation } from '../../engine/api.js';
import { formatValue } from '../../engine/views/format-value.js';
import { formatDate, formatDuration, messageOf, readRun } from '../../engine/internal.js';
import { variablesOf } from '../../engine/views/select.js';
import { formatCount, formatInteger, shorten } from '../../engine/views/shared/format.js';
import { printedLines } from './printed.js';
import type { ClockState, Focus, FunctionState, MessageState, SimulationState } from './protocol.js';
import { scriptOf } from './script.js';
import { searchUnits, unitState } from './units.js';
import { kernelHost } from '../cells/host.js';

const MAX_MESSAGES = 50;
/** Marks of one kind that are closer than this fraction of the run are drawn as one. */
const MARK_GAP = 1 / 60;
const MAX_EDITABLE_LENGTH = 500;

export function simulationState(sim: Simulation, name: string, { search, unit }: Focus): SimulationState {
  const units = searchUnits(sim, search);
  const chosen = unit && sim.hasUnit(unit.unitClass, unit.id) ? unit : units.first[0];
  const numeric = variablesOf(sim).filter(({ type }) => ['double', 'integer', 'any'].includes(type));
  return {
    name,
    clock: clockState(sim),
    failure: failureState(readRun(sim).failure),
    functions: functionStates(sim),
    units,
    unit: chosen && unitState(sim, sim.unit(chosen.unitClass, chosen.id)),
    breakpoints: sim.breakpoints.map(({ id, description }) => ({ id, description: shorten(description, 200) })),
    numeric: [...new Set(numeric.map((variable) => variable.name))],
    messages: messagesState(sim),
    script: scriptOf(sim, name),
  };
}

function clockState(sim: Simulation): ClockState {
  const { steps, stepsDone, finished, latestStep } = sim;
  const { earliestStop, nextFunctionId } = readRun(sim);
  return {
    steps,
    stepsDone,
    earliest: earliestStop,
    finished,
    latestStep,
    date: formatDate(sim.dateOf(latestStep ?? 0)),
    begin: formatDate(sim.begin),
    end: formatDate(sim.end),
    next: nextFunctionId,
    marks: marksOf(sim),
  };
}

function marksOf(sim: Simulation): ClockState['marks'] {
  const run = readRun(sim);
  const places = new Map<string, { mark: ClockState['marks'][number]; others: number }>();
  const add = (kind: ClockState['marks'][number]['kind'], stepsDone: number, text: string, times = 1): void => {
    const place = `${kind} ${Math.floor(stepsDone / sim.steps / MARK_GAP)}`;
    if (places.has(place)) places.get(place)!.others += times;
    else places.set(place, { mark: { kind, stepsDone, text: shorten(text, 200) }, others: times - 1 });
  };
  for (const { kind, stepsDone, text } of run.marks) if (kind !== 'edit') add(kind, stepsDone, text);
  for (const { stepsDone, text } of run.changes())
    add('edit', stepsDone, stepsDone === sim.stepsDone ? describePending(sim, text) : text);
  const list = run.messages;
  for (let i = 0, end = 0; i < list.length; i = end) {
    const { step, text, level } = list[i];
    while (end < list.length && list[end].step === step && list[end].level === level) end++;
    const stepsDone = Math.min(sim.stepsDone, step + 1 - run.clock.firstStep);
    if (level === 'warning') add('warning', stepsDone, text, end - i);
  }
  return [...places.values()].map(({ mark, others }) =>
    others > 0 ? { ...mark, text: `${mark.text} (and ${formatInteger(others)} more)` } : mark,
  );
}

const describePending = (sim: Simulation, change: string): string =>
  sim.finished
    ? `The run was over before your change (${change}). Reset and run again to apply it`
    : `Your change applies from here (${change})`;

function failureState(failure: unknown): SimulationState['failure'] {
  if (failure === undefined) return undefined;
  const message = messageOf(failure).slice(0, 2000);
  const frame =
    failure instanceof Error ? kernelHost.framesOf(failure).find(({ source }) => source !== undefined) : undefined;
  if (failure instanceof CheckError) return { title: 'The model cannot run', message };
  if (!(failure instanceof SimulationError)) return { title: 'The last call failed', message };
  const { stage, step, functionId } = failure;
  return {
    title: stage === 'runStep' ? `Step ${step} failed` : `${stage} failed`,
    message,
    functionId,
    ...(frame && { place: `${frame.place}, line ${frame.line}`, code: shorten(frame.source!.trim(), 160) }),
  };
}

function functionStates(sim: Simulation): FunctionState[] {
  const { functions, deltaT } = sim;
  const { timings } = readRun(sim);
  const total = sum(functions, ({ id }) => timings.get(id));
  return functions.map((fn) => ({
    id: fn.id,
    about: [fn.missing && 'not registered', fn.unitClass, fn.period !== deltaT && `every ${formatDuration(fn.period)}`]
      .filter(Boolean)
      .join(' · '),
    share: total > 0 ? (timings.get(fn.id) ?? 0) / total : undefined,
    params: paramStates(sim, fn),
  }));
}

function paramStates(sim: Simulation, { id, params }: FunctionInfo): FunctionState['params'] {
  const declared = readRun(sim).model.items.find((item) => item.id === id)?.signature?.params;
  return Object.entries(params).map(([name, value]) => {
    const { type, measure = '', description, min, above, max } = declared?.get(name) ?? {};
    const items = value === undefined ? [] : [value].flat();
    const text = items.slice(0, MAX_EDITABLE_LENGTH).join('; ');
    // A value that does not fit in one line of text is read-only, since an edit would damage it.
    const fixed =
      text.length > MAX_EDITABLE_LENGTH ||
      /[\r\n]/.test(text) ||
      (declared && !type) ||
      (Array.isArray(value) && items.some((item) => /;|^\s|\s$|^$/.test(String(item))));
    const bounds = Object.entries({ 'at least': min, above, 'at most': max }).filter(([, n]) => n !== undefined);
    const hint = [description, ...bounds.map((bound) => bound.join(' ')), type?.endsWith('[]') && 'separated by ;'];
    return {
      name,
      text: fixed ? (items.length > 6 ? formatCount(items.length, 'value') : formatValue(value)) : text,
      measure,
      hint: fixed ? 'Change it in a cell, with setParams.' : hint.filter(Boolean).join(', '),
      kind: fixed ? 'fixed' : type === 'boolean' ? 'boolean' : 'text',
    };
  });
}

function messagesState(sim: Simulation): SimulationState['messages'] {
  const list = readRun(sim).messages;
  const printed = printedLines(sim);
  const from = Math.max(0, list.length - MAX_MESSAGES);
  const ordered = [
    ...list.slice(from).map((message, i) => ({ place: from + i, row: messageState(message) })),
    ...printed.map(({ text, step, messages }) => ({
      place: messages - 0.5,
      row: { warning: false, about: `step ${step} · printed`, text },
    })),
  ].sort((a, b) => a.place - b.place);
  return {
    total: list.length + printed.length,
    warnings: sum(list, ({ level }) => Number(level === 'warning')),
    latest: ordered
      .slice(-MAX_MESSAGES)
      .reverse()
      .map(({ row }) => row),
  };
}

function messageState({ level, code, functionId, stage, step, unit, text }: Message): MessageState {
  const about = [stage === 'runStep' ? `step ${step}` : stage, functionId, unit, code].filter(Boolean).join(' · ');
  return { warning: level === 'warning', about, text: shorten(text, 400) };
}
