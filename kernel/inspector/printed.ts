// What functions print during a panel's run. No cell is running, so the panel lists it among the messages.
import type { Message, Simulation } from '../../engine/api.js';
import { readRun } from '../../engine/internal.js';
import { redirectOutput } from '../cells/printing.js';

/** A line that was printed. */
export interface PrintedText {
  text: string;
  /** The step that printed it, and how many steps and messages came before it. */
  step: number;
  stepsDone: number;
  messages: number;
}

const MAX_LINES = 50;
const MAX_LINE_LENGTH = 400;

const linesBySimulation = new WeakMap<Simulation, PrintedText[]>();

/** The latest lines of the steps that have not been rewound. Those of a failed step stay until the next move. */
export function printedLines(sim: Simulation): PrintedText[] {
  const { stepOpen, failure } = readRun(sim);
  const through = sim.stepsDone + Number(stepOpen || sim.finished || failure !== undefined);
  return (linesBySimulation.get(sim) ?? []).filter((line) => line.stepsDone < through).slice(-MAX_LINES);
}

/** Keeps what is printed from now on for a simulation, until `redirectOutput` is called again. */
export function collectPrintedLines(sim: Simulation): void {
  const run = readRun(sim);
  const lines = printedLines(sim);
  linesBySimulation.set(sim, lines);
  let [first, unfinishedLine] = [sim.stepsDone + Number(run.stepOpen), ''];
  let echoed: Message | undefined = run.messages.at(-1);
  redirectOutput((stream, text) => {
    const [{ stepsDone }, { messages, clock }] = [sim, run];
    const latest = messages.at(-1);
    // The panel lists warnings and log lines already, and the engine prints them too.
    if (stream === 'stderr' && latest && /^(Warning from |\d+ more warning)/.test(text)) return;
    if (latest !== echoed && text === `${latest?.text}\n`) return void (echoed = latest);
    // A step that is run again replaces its lines.
    while (lines.length > 0 && lines.at(-1)!.stepsDone >= first) lines.pop();
    first = Infinity;
    if (unfinishedLine) lines.pop();
    const parts = (unfinishedLine + text).split('\n').slice(-MAX_LINES - 1);
    unfinishedLine = parts.at(-1)!.slice(0, MAX_LINE_LENGTH);
    const about = { step: clock.firstStep + stepsDone, stepsDone, messages: messages.length };
    for (const part of parts) if (part) lines.push({ text: part.slice(0, MAX_LINE_LENGTH), ...about });
    if (lines.length > 2 * MAX_LINES) lines.splice(0, lines.length - MAX_LINES);
  });
}
