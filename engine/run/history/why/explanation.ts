import type { Unit } from '../../../landscape/unit.js';
import type { Value } from '../../../values.js';

/** Something that a function read to compute a value. */
export interface Input {
  /** `'initial'` is a variable's declared start; `'state'` a plain field of the state; `'random'` a draw. */
  readonly kind: 'variable' | 'attribute' | 'parameter' | 'event' | 'initial' | 'state' | 'random';
  /** Its name; for an event, its date. */
  readonly name: string;
  /** Whose it is; undefined for a parameter, the state and a draw. */
  readonly unit: Unit | undefined;
  /** For a variable, the step of the value read; else the step being explained. */
  readonly step: number;
  /** The date that goes with the step, or that of the event. */
  readonly date: Date;
  /** What was read. A variable is in its producer's measure, as `unit.value` gives it. */
  readonly value: Value;
  /** The measure of `value`; empty if there is none. */
  readonly measure: string;
  /** What the function received, if the value was converted on the way. */
  readonly readAs?: { readonly value: Value; readonly measure: string };
  /** For a variable: explains this very value in turn. */
  readonly why?: () => Explanation;
}

/** Where a value came from, as `sim.why` tells it. */
export interface Explanation {
  /** The variable. */
  readonly name: string;
  /** Whose value it is. */
  readonly unit: Unit;
  /** The step of the value. */
  readonly step: number;
  /** Its date. */
  readonly date: Date;
  /** The value. */
  readonly value: Value;
  /** Its measure; empty if there is none. */
  readonly measure: string;
  /** The function that wrote it. */
  readonly functionId: string;
  /** The cell or file, and the line, that wrote it; undefined for an initial value or a library function. */
  readonly place: { readonly source: string; readonly line: number } | undefined;
  /** What the function read for it, in order. */
  readonly inputs: readonly Input[];
  /** What it read for other units in an earlier loop that wrote nothing, such as one that takes a mean. */
  readonly alsoRead: readonly Input[];
  /** False if running the step again gave another value; `note` then says so, and the inputs are not to be trusted. */
  readonly reproduced: boolean;
  /** Anything else that you should know; often empty. */
  readonly note: string;
}

const explanations = new WeakSet<object>();

export function markExplanation(explanation: Explanation): Explanation {
  explanations.add(explanation);
  return explanation;
}

export function isExplanation(value: unknown): value is Explanation {
  return explanations.has(value as object);
}
