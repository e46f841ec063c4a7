import { ThalwegError } from '../../engine/errors.js';
import type { CompileFailure } from './compiled.js';
import { host } from '../../engine/host/index.js';
import { type Frame, kernelHost } from './host.js';

/** An error as Jupyter shows it. A notebook prints only the traceback, so that holds the message too. */
export interface ErrorReport {
  ename: string;
  evalue: string;
  traceback: string[];
}

const MAX_PROBLEMS = 10;
const MAX_CAUSES = 5;
// eslint-disable-next-line no-control-regex
const TERMINAL_CODES = /(?:\x1b\[|\x9b)[0-?]*[ -/]*[@-~]|\x1b\][^\x07\x1b]*(?:\x07|\x1b\\)|\x1b[ -/]*[0-~]/g;

const red = (text: string): string => `\x1b[31m${text}\x1b[39m`;

/** Spaces as wide as a text: an accent that combines takes no room, and an emoji or an ideograph takes two. */
const blankOut = (text: string): string =>
  text
    .replace(/\p{M}/gu, '')
    .replace(/[\p{Emoji_Presentation}\p{Script=Han}]/gu, '  ')
    .replace(/[^\t]/gu, ' ');

function excerpt(source: string, line: number, column: number, length = 1): string[] {
  const carets = '^'.repeat(Math.max(1, blankOut(source.slice(column - 1, column - 1 + length)).length));
  const margin = String(line).padStart(4);
  return [`${margin} | ${source}`, `${blankOut(margin)} | ${blankOut(source.slice(0, column - 1))}${red(carets)}`];
}

function frameLines(frames: Frame[]): string[] {
  const seen = new Set<string>();
  return frames.flatMap(({ place, line, column, functionName, source }) => {
    const heading = `  at ${functionName ? `${functionName} (${place}:${line}:${column})` : `${place}:${line}:${column}`}`;
    // A runaway recursion has the same frames over and over.
    if (seen.has(heading)) return [];
    seen.add(heading);
    return source === undefined ? heading : [heading, ...excerpt(source, line, column)];
  });
}

/** An error from another context, such as a `vm` script, is not an instance of our `Error`. */
const isErrorObject = (value: unknown): value is Error =>
  value instanceof Error || Object.prototype.toString.call(value) === '[object Error]';

function reportOne(thrown: unknown): ErrorReport {
  const isError = isErrorObject(thrown);
  const ename = isError ? String(thrown.name) : 'Error';
  const evalue = isError
    ? String(thrown.message)
    : typeof thrown === 'string'
      ? thrown
      : host.inspect(thrown, { depth: 2, breakLength: 128 });
  return {
    ename,
    evalue,
    traceback: [`${red(ename)}: ${evalue}`, ...(isError ? frameLines(kernelHost.framesOf(thrown)) : [])],
  };
}

/** Describes what a cell threw, with the user's own lines. */
export function reportThrown(thrown: unknown): ErrorReport {
  try {
    const report = reportOne(thrown);
    // The engine's errors already include their cause in the message.
    let error = thrown;
    for (let n = 0; n < MAX_CAUSES && error instanceof Error && !(error instanceof ThalwegError); n++) {
      error = error.cause;
      if (error === undefined) break;
      const [heading, ...frames] = reportOne(error).traceback;
      report.traceback.push(`Caused by ${heading}`, ...frames);
    }
    return report;
  } catch {
    return reportOne('The cell threw a value that cannot be read.');
  }
}

/** Describes why a cell was not run. */
export function reportCompileFailure({ stage, problems }: CompileFailure, cell: string): ErrorReport {
  const ename = stage === 'syntax' ? 'SyntaxError' : 'TypeCheckError';
  const traceback = problems
    .slice(0, MAX_PROBLEMS)
    .flatMap(({ file, line, column, length, source, message }) => [
      `${red(ename)}: ${message}`,
      `  at ${file ?? cell}:${line}:${column}`,
      ...excerpt(source, line, column, length),
    ]);
  if (problems.length > MAX_PROBLEMS) traceback.push(`… and ${problems.length - MAX_PROBLEMS} more.`);
  return { ename, evalue: problems[0].message, traceback: [...traceback, 'Nothing in this cell was run.'] };
}

/** A report with no colours, for a terminal or a stream. */
export const plainText = ({ traceback }: ErrorReport): string => traceback.join('\n').replace(TERMINAL_CODES, '');

const STOPPED = 'The cell was stopped. Variables keep their values, and a simulation is at its last whole step.';

/** Describes a cell that was stopped. */
export const INTERRUPTED: ErrorReport = {
  ename: 'Interrupted',
  evalue: STOPPED,
  traceback: [`${red('Interrupted')}: ${STOPPED}`],
};
