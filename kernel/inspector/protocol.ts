// What passes between the side panel and the kernel. None of it is stored, so both ends may change together.
import type { WhyView } from '../../engine/views/stored/why.js';

export type InspectorTarget = 'thalweg.inspector';

export interface UnitKey {
  unitClass: string;
  id: number;
}

/** What the panel is looking at. */
export interface Focus {
  /** The notebook's name for the simulation. */
  simulation?: string;
  search: string;
  unit?: UnitKey;
}

export type Action =
  | { type: 'reset' | 'back' | 'stepFunction' | 'breakOnWarning' | 'forget' }
  | { type: 'step'; steps: number }
  /** Goes to a number of steps done, or to the end. Forwards, it runs for a short time and replies with `more`. */
  | { type: 'run'; stepsDone?: number }
  | { type: 'setParam'; functionId: string; name: string; text: string }
  | { type: 'breakOnValue'; variable: string; side: 'above' | 'below'; text: string; unit?: UnitKey }
  | { type: 'removeBreakpoint'; id: number }
  | { type: 'why'; unit: UnitKey; variable: string };

export interface Request {
  focus: Focus;
  action?: Action;
  /** The id of the cell that was run last, after which the action belongs. */
  after?: string;
}

/** The result of an action. */
export interface Result {
  /** True if nothing has stopped the run, so that it may be taken further. */
  more?: boolean;
  notice?: { tone: 'warning' | 'error'; text: string; unit?: UnitKey };
  why?: WhyView;
}

export interface Reply extends Result {
  kind: 'reply';
  simulations: { name: string; label: string }[];
  shown?: SimulationState;
}

/** `changed`: something else has moved the simulation. `stopped`: the kernel was interrupted. */
export type ToPanel = Reply | { kind: 'changed' | 'stopped' };

export interface SimulationState {
  name: string;
  clock: ClockState;
  failure?: { title: string; message: string; functionId?: string; place?: string; code?: string };
  functions: FunctionState[];
  units: { total: number; matching: number; first: UnitKey[] };
  unit?: UnitState;
  breakpoints: { id: number; description: string }[];
  /** The variables that can have a threshold. */
  numeric: string[];
  messages: { total: number; warnings: number; latest: MessageState[] };
  /** The panel's actions as code, each with the cell that it came after. */
  script: { after?: string; code: string }[];
}

export interface ClockState {
  steps: number;
  stepsDone: number;
  /** The fewest steps done that a rewind can reach. */
  earliest: number;
  finished: boolean;
  latestStep?: number;
  date: string;
  begin: string;
  end: string;
  /** In a half-done step, the function that comes next. */
  next?: string;
  marks: { kind: 'breakpoint' | 'edit' | 'warning'; stepsDone: number; text: string }[];
}

export interface FunctionState {
  id: string;
  about: string;
  /** Of the time spent in all functions, from 0 to 1. */
  share?: number;
  params: { name: string; text: string; measure: string; hint: string; kind: 'text' | 'boolean' | 'fixed' }[];
}

export interface UnitState extends UnitKey {
  variables: { name: string; value?: string; sketch?: string }[];
  attributes: [string, string][];
  links: { label: string; total: number; first: UnitKey[] }[];
  events: { date: string; text: string; past: boolean }[];
  /** What the lists leave out. */
  note?: string;
}

export interface MessageState {
  warning: boolean;
  about: string;
  text: string;
}
