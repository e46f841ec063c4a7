import { host } from '../../host/index.js';
import { messageOf } from '../../errors.js';
import { count } from '../../message-text.js';
import type { Message } from '../../run/messages.js';
import type { Listener, World } from '../../run/world.js';
import { formatDate } from '../../time/dates.js';
import { oneLine } from '../text/csv-escape.js';
import { currentTimeText } from './plan.js';

/** Keeps OpenFLUID's file of messages up to date and, for a 1.x dataset, its report on the run. */
export function reportFiles(world: World, version: '1.x' | '2.x', simulationId: string): Listener {
  const { outputDir } = world.settings.environment;
  const [name, lineOf] = version === '1.x' ? ['messages.out', warningLine] : ['openfluid-messages.log', logLine];
  let written: { length: number; last?: Message; failure?: unknown } | undefined;
  let isReportDue = false;
  return {
    started: () => void (written = undefined),
    paused() {
      const {
        failure,
        stepsDone,
        messages: { list },
      } = world;
      if (stepsDone === 0 && !written && !(failure !== undefined && host.isFolder(outputDir))) return;
      const canAppend =
        written !== undefined && written.failure === undefined && list[written.length - 1] === written.last;
      const newLines = list.slice(canAppend ? written!.length : 0).map(lineOf);
      if (failure !== undefined)
        newLines.push(`${version === '1.x' ? 'ERROR:' : '[Error][]'} ${oneLine(messageOf(failure))}\n`);
      // Unset during the write, so that the whole file is written again if this is interrupted.
      written = undefined;
      if (!canAppend || newLines.length > 0) host.write(outputDir, name, newLines.join(''), canAppend);
      written = { length: list.length, last: list.at(-1), failure };
      if (isReportDue) host.write(outputDir, 'siminfo.out', report(world, simulationId), false);
      isReportDue = false;
    },
    // The report waits for the result files, so that it never describes a run whose results could not be written.
    finished: () => void (isReportDue = version === '1.x'),
    goingBack: () => void (isReportDue = false),
  };
}

function warningLine({ level, text, functionId, source = 'unknown source', stage, step, unit }: Message): string {
  if (level !== 'warning') return '';
  const moment = stage === 'runStep' ? `, at step ${step}` : '';
  return `WARNING: ${oneLine(`${unit ? `${unit}: ` : ''}${text} (message sent by ${functionId} from ${source}${moment})`)}\n`;
}

function logLine({ level, text, functionId, stage, date, unit }: Message): string {
  const context = [functionId, stage, formatDate(date), unit].filter(Boolean).join(',');
  return `${oneLine(`[${level === 'warning' ? 'Warning' : 'Info'}][${context}] ${text}`)}\n`;
}

function report({ landscape, clock, settings }: World, simulationId: string): string {
  return [
    `Simulation ID: ${simulationId}`,
    `Date: ${currentTimeText()}`,
    `Dataset: ${settings.environment.inputDir}`,
    `Outputs: ${settings.environment.outputDir}`,
    ...landscape.classNames.map(
      (name) => `Class ${oneLine(name)}: ${count(landscape.ordered(landscape.unitClass(name)).length, 'unit')}`,
    ),
    `Period: ${formatDate(clock.dateOf(0))} to ${formatDate(clock.dateOf(clock.duration))}`,
    `Steps: ${clock.steps} of ${clock.deltaT} s`,
    '',
  ].join('\n');
}
