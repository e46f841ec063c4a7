import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { ThalwegError } from '../../errors.js';
import type { Diagnostic } from '../../model/checks.js';
import type { Follower, World } from '../../run/world.js';
import { fault, type Warn } from '../text/file.js';
import type { PlannedFile, Planner } from './plan.js';
import { oneLine } from './printf.js';
import { RowFile } from './row-file.js';

/** Rows wait in memory up to about this many bytes, since opening every file at every step would be slow. */
const MOST_WAITING = 32 * 2 ** 20;
const BYTES_PER_ROW = 120;

/** Writes a run's result files. Whenever the user has control, they hold exactly the steps that are done. */
export function resultFiles(world: World, planners: readonly Planner[]): Follower {
  const { outputDir } = world.settings.environment;
  let files: { plan: PlannedFile; file: RowFile }[] = [];
  let waiting = 0;
  const flush = (): void => {
    for (const { file } of files) file.flush();
    waiting = 0;
  };
  return {
    check() {
      const found: Diagnostic[] = [];
      if (world.stepsDone > 0) return found;
      try {
        planAll(world, planners, (message) =>
          found.push({ code: 'skipped-output', severity: 'warning', message, functionId: 'outputs' }),
        );
      } catch (thrown) {
        if (!(thrown instanceof ThalwegError)) throw thrown;
        found.push({ code: thrown.code, severity: 'error', message: thrown.message });
      }
      return found;
    },
    started() {
      const plans = planAll(world, planners, () => undefined);
      const names = new Set(plans.map(({ name }) => name));
      const stale = files.filter(({ plan }) => !names.has(plan.name));
      files = [];
      for (const { plan } of stale) rmSync(join(outputDir, plan.name), { force: true });
      files = plans.map((plan) => ({
        plan,
        file: new RowFile(outputDir, plan.name, plan.header.map(headerLine).join('')),
      }));
    },
    passed(time) {
      for (const { plan, file } of files) {
        const line = plan.row(time);
        if (line === undefined) continue;
        file.add(time, line);
        waiting += line.length + BYTES_PER_ROW;
      }
      if (waiting > MOST_WAITING) flush();
    },
    goingBack(time) {
      for (const { file } of files) file.cutAfter(time);
    },
    paused() {
      try {
        flush();
      } catch (thrown) {
        // After a reset the files are about to be made afresh, and a run's own error matters more than this one.
        if (world.stepsDone > 0 && world.failure === undefined) throw thrown;
      }
    },
  };
}

/** Names reach the headers, where a spreadsheet would cut them at a comma and might find a formula after it. */
const headerLine = (line: string): string => `${oneLine(line).replace(/(?<=[,;\t]"?)[=+@]/g, `'$&`)}\n`;

function planAll(world: World, planners: readonly Planner[], warn: Warn): PlannedFile[] {
  const plans = planners.flatMap((planner) => planner(world, warn));
  const places = new Map<string, string>();
  for (const { name, place } of plans) {
    const other = places.get(name);
    if (other)
      throw fault(
        'bad-output',
        place,
        `the file ${name} would also be written for ${other}. Give one set another name.`,
      );
    places.set(name, place);
  }
  return plans;
}
