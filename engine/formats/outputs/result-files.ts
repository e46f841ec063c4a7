import { host } from '../../host/index.js';
import { join } from '../../host/paths.js';
import { ThalwegError } from '../../errors.js';
import type { Diagnostic } from '../../model/checks.js';
import type { Listener, World } from '../../run/world.js';
import type { Column } from '../../variables/column.js';
import { keyOf } from '../../variables/store.js';
import { escapeInnerFormulas, oneLine } from '../text/csv-escape.js';
import { fileError, type Warn } from '../text/places.js';
import { rowOf, type Field, type PlannedFile, type Planner } from './plan.js';
import { RowFile, type Layout } from './row-file.js';

/** Rows are buffered in memory up to about this many bytes, since opening every file at every step would be slow. */
const MAX_BUFFERED_BYTES = 32 * 2 ** 20;
const BYTES_PER_ROW = 120;

/**
 * Writes a run's result files. Whenever the user has control, they hold exactly the steps that are done. The files of
 * an earlier run stay as they are until then, and also if a write fails.
 */
export function resultFiles(world: World, planners: readonly Planner[]): Listener {
  const { outputDir } = world.settings.environment;
  const files: { plan: PlannedFile; file: RowFile }[] = [];
  /** The variables for which the files were last planned, and the last of the units that the run began with. */
  let planned: { columns: readonly Column[]; lastRank: number } = { columns: [], lastRank: 0 };
  let bufferedBytes = 0;
  const flush = (): void => {
    for (const { file } of files) file.flush();
    bufferedBytes = 0;
  };
  const createFile = (plan: PlannedFile): (typeof files)[number] => ({
    plan,
    file: new RowFile(join(outputDir, plan.name), layoutOf(plan)),
  });

  /** Gives new variables their files, or the last columns of the files that are begun. It can be interrupted and run again. */
  const addNewVariables = (): void => {
    const existing = new Map(files.map((entry) => [entry.plan.name, entry]));
    for (const plan of planAll(world, planners.map(ignoringErrors), ignore)) {
      const entry = existing.get(plan.name);
      const known = new Set(entry?.plan.fields.map(keyOfField));
      const added = plan.fields.filter(
        (field) => world.landscape.ranks[field.unit.serial] <= planned.lastRank && !known.has(keyOfField(field)),
      );
      if (added.length === 0) continue;
      const wider = { ...plan, fields: [...(entry?.plan.fields ?? []), ...added] };
      if (entry) {
        entry.file.widen(layoutOf(wider), wider.gap);
        entry.plan = wider;
      } else files.push(createFile(wider));
    }
    planned = { ...planned, columns: world.store.columns };
  };

  return {
    check() {
      const found: Diagnostic[] = [];
      const warn: Warn = (message) =>
        found.push({ code: 'skipped-output', severity: 'warning', message, functionId: 'outputs' });
      try {
        if (world.stepsDone === 0) planAll(world, planners, warn);
        else planAll(world, planners.map(ignoringErrors), ignore);
      } catch (thrown) {
        if (!(thrown instanceof ThalwegError)) throw thrown;
        found.push({ code: thrown.code, severity: 'error', message: thrown.message });
      }
      return found;
    },
    started() {
      const plans = planAll(world, planners, ignore);
      const names = new Set(plans.map(({ name }) => name));
      for (const { plan, file } of files.splice(0)) file.discard(!names.has(plan.name));
      for (const plan of plans) files.push(createFile(plan));
      planned = { columns: world.store.columns, lastRank: world.landscape.lastRank };
    },
    passed(time) {
      if (planned.columns !== world.store.columns) addNewVariables();
      for (const { plan, file } of files) {
        const line = rowOf(plan, time);
        if (line === undefined) continue;
        file.add(time, line);
        bufferedBytes += line.length + BYTES_PER_ROW;
      }
      if (bufferedBytes > MAX_BUFFERED_BYTES) flush();
    },
    goingBack(time) {
      for (const { file } of files) file.cutAfter(time);
    },
    paused() {
      try {
        flush();
        // No file replaces an earlier run's until all are written.
        if (world.stepsDone > 0 && !isWriteFailure(world.failure)) for (const { file } of files) file.commit();
      } catch (thrown) {
        // After a reset the files will be made again. After a failed run, that error matters more than this one.
        if (world.stepsDone > 0 && world.failure === undefined) throw thrown;
      }
    },
  };
}

const isWriteFailure = (thrown: unknown): boolean =>
  thrown instanceof ThalwegError && (thrown.code === 'write-failed' || isWriteFailure(thrown.cause));

const ignore: Warn = () => undefined;

const keyOfField = ({ unit, column: { info } }: Field): string => `${unit.serial} ${keyOf(info.name, info.type)}`;

function layoutOf({ header, fields }: PlannedFile): Layout {
  // Headers hold users' names. A spreadsheet would split a name at a comma, and might run the rest as a formula.
  const lines = header(fields).map((line) => `${escapeInnerFormulas(oneLine(line), /[,;\t]|: /)}\n`);
  return { header: lines.join(''), width: fields.length };
}

/** For the middle of a run, which must not stop because an output's variable has been removed. */
function ignoringErrors(planner: Planner): Planner {
  return (world, warn) => {
    try {
      return planner(world, warn);
    } catch (thrown) {
      if (thrown instanceof ThalwegError) return [];
      throw thrown;
    }
  };
}

function planAll(world: World, planners: readonly Planner[], warn: Warn): PlannedFile[] {
  const plans = planners.flatMap((planner) => planner(world, warn));
  const places = new Map<string, string>();
  for (const { name, place } of plans) {
    // On Windows and macOS, the files of Q and of q would be one.
    const key = host.isCaseSensitive() ? name : name.toLowerCase();
    const other = places.get(key);
    if (other)
      throw fileError(
        'bad-output',
        place,
        `the file ${name} would also be written for ${other}. Give one set or variable another name.`,
      );
    places.set(key, place);
  }
  return plans;
}
