import { checkFlags, checkOptions, nonEmptyText, wholeNumber } from '../arguments.js';
import { ThalwegError } from '../errors.js';
import { host } from '../host/index.js';
import { describe } from '../message-text.js';
import { Clock, type TimeRule } from '../time/clock.js';
import { toSeconds, type DateLike } from '../time/dates.js';
import { toDuration, type Duration } from '../time/durations.js';
import type { Constraint, Settings } from './world.js';

/** The period of a simulation, and how it runs. */
export interface SimulationOptions {
  /** What charts and the inspector call it. */
  name?: string;
  /** The date of step 0, such as `'2024-06-01'`; 2000-01-01 by default. */
  begin?: DateLike;
  /** The date on which the run ends. Give this or `steps`. */
  end?: DateLike;
  /** How many steps to compute. Give this or `end`. */
  steps?: number;
  /** The length of a step: seconds, or text such as `'10min'`. */
  deltaT: Duration;
  /** Fixes every draw of `random()`; 0 by default. */
  randomSeed?: number;
  /** Keeps only this many of the latest steps, to save memory; all by default. */
  keep?: number;
  /** `'1.6'` (the default) computes step 0 and stops before the end date; `'2.x'` starts from initial values. */
  timeRule?: TimeRule;
  /** `'dt-checked'` refuses a function that asks for its own period; `'dt-forced'` runs it at every step anyway. */
  constraint?: Constraint;
  /** Where required files are looked for; the current folder by default. */
  inputDir?: string;
  /** Where files are written; `output` by default. Log files are written only if it is given. */
  outputDir?: string;
  /** False to write no results, and to tell the functions so. */
  saveResults?: boolean;
  /** False to write no report, and to tell the functions so. */
  writeReport?: boolean;
}

const OPTIONS =
  'begin end name steps deltaT randomSeed keep timeRule constraint inputDir outputDir saveResults writeReport'.split(
    ' ',
  );

export function readOptions(options: SimulationOptions): Settings {
  checkOptions(options, OPTIONS, 'simulation');
  checkFlags(options, ['saveResults', 'writeReport'], 'simulation');
  const {
    end,
    steps,
    randomSeed = 0,
    keep,
    inputDir = '.',
    outputDir,
    saveResults = true,
    writeReport = true,
  } = options;
  if ((end === undefined) === (steps === undefined)) {
    throw new ThalwegError(
      'bad-period',
      `A simulation needs either end or steps${end === undefined ? '' : ', not both'}: for example, steps: 100.`,
    );
  }
  const begin = toSeconds(options.begin ?? '2000-01-01', 'The begin date');
  const deltaT = toDuration(options.deltaT, 'deltaT');
  const last = end === undefined ? begin + deltaT * wholeNumber(steps, 1, 'steps') : toSeconds(end, 'The end date');
  return {
    clock: new Clock(begin, last, deltaT, oneOf(options.timeRule, ['1.6', '2.x'], 'timeRule')),
    randomSeed: wholeNumber(randomSeed, -Infinity, 'randomSeed'),
    keep: keep === undefined || keep === Infinity ? Infinity : wholeNumber(keep, 1, 'keep'),
    constraint: oneOf(options.constraint, ['none', 'dt-checked', 'dt-forced'], 'constraint'),
    environment: Object.freeze({
      inputDir: host.resolve(nonEmptyText(inputDir, 'inputDir')),
      outputDir: host.resolve(nonEmptyText(outputDir ?? 'output', 'outputDir')),
      tempDir: host.tempDir(),
      clearOutput: false,
      saveResults,
      writeReport,
    }),
    writesLogs: outputDir !== undefined,
  };
}

/** The first choice is the default. */
function oneOf<T extends string>(value: T | undefined, choices: readonly T[], name: string): T {
  if (value === undefined || choices.includes(value)) return value ?? choices[0];
  throw new ThalwegError(
    'bad-option',
    `${name} is ${describe(value)}. It must be ${choices.map(describe).join(' or ')}.`,
  );
}
