import { dirname, resolve } from 'node:path';
import { isNoticeLine } from '../../../engine/analysis/notices.js';
import { ThalwegError } from '../../../engine/errors.js';
import { count, listOf } from '../../../engine/message-text.js';
import { plainText } from '../../cells/errors.js';
import { VERSION } from '../package.js';
import {
  isRunnable,
  nameOf,
  printable,
  readNotebook,
  textOf,
  type Cell,
  type Notebook,
  type Output,
} from '../../notebook/document.js';
import { checkLanguage, execute, type ExecutedCell } from './execute.js';
import { ExperimentMatcher } from '../../notebook/experiment-matcher.js';
import { checksumOfFile } from '../input-tracker.js';
import { checksumOfCode } from '../../notebook/checksum.js';
import { isRecord, type CellRecord } from '../../notebook/record.js';

const recordOf = ({ metadata }: Cell): CellRecord | undefined =>
  isRecord(metadata.thalweg) ? metadata.thalweg : undefined;

/** Runs a notebook in a new process, says whether its results are those that it records, and returns the exit code. */
export async function verifyNotebook(file: string, { strict = false }: { strict?: boolean }): Promise<number> {
  const notebook = await readNotebook(file);
  checkLanguage(notebook, file);
  const cells = notebook.cells.filter(isRunnable);
  checkRecords(cells, file);
  const folder = dirname(resolve(file));
  // Before the run, which may write some of these files.
  const onDisk = new Map(inputsOf(cells).map(([path]) => [path, checksumOfFile(resolve(folder, path))]));
  const changes = new Set<string>();
  const notes: string[] = [];
  const simulations = new Set<string>();
  const experiments = new ExperimentMatcher();
  let difference: string | undefined;
  let reached = 0;

  for await (const fresh of execute(notebook, folder)) {
    const { cell } = fresh;
    const [record, name] = [recordOf(cell), nameOf(notebook, cell)];
    reached++;
    for (const change of changesIn(notebook, fresh, onDisk)) changes.add(change);
    for (const sim of record?.simulations ?? []) simulations.add(sim.name[0] === '#' ? name + sim.name : sim.name);
    const text = record && textDifference(fresh);
    // Text may hold a time or a path, so it counts only when there is a change to explain it.
    const mismatch =
      resultDifference(fresh, record) ??
      experiments.compare(name, record?.experiments, fresh.record?.experiments) ??
      (strict || changes.size > 0 ? text : undefined);
    if (mismatch) difference = `The first difference is in ${name}:\n${mismatch}`;
    if (mismatch) break;
    if (text) notes.push(`Note: the text under ${name} is not the same, which --strict would refuse:\n${text}`);
  }
  const missing = experiments.missing();
  if (missing) difference ??= `The first difference is in ${missing.cell}:\n${missing.text}`;
  for (const [path, checksum] of inputsOf(cells.slice(reached)))
    if (onDisk.get(path) !== checksum && onDisk.get(path)) changes.add(inputChange(path, 'has changed'));

  const versions = new Set(cells.flatMap((cell) => recordOf(cell)?.version ?? []).filter((each) => each !== VERSION));
  if (versions.size > 0) notes.push(`It was run with Thalweg ${printable(listOf(versions))}, and this is ${VERSION}.`);
  if (!difference) {
    const recorded = cells.flatMap((cell) => recordOf(cell)?.experiments ?? []).length;
    const compared = [
      count(cells.length, 'cell'),
      count(simulations.size, 'simulation'),
      ...(recorded > 0 ? [count(recorded, 'experiment')] : []),
      count(onDisk.size, 'input file'),
    ].join(', ');
    console.log('%s', [`${file} gives the results that it records: ${compared}.`, ...changes, ...notes].join('\n'));
    return 0;
  }
  if (changes.size === 0) changes.add(UNEXPLAINED);
  console.error(
    '%s',
    [`${file} does not give the results that it records.`, difference, ...changes, ...notes].join('\n'),
  );
  return 1;
}

const UNEXPLAINED =
  'Up to there, no input file and no cell has changed. The cells may have been run out of order, one may have been ' +
  'deleted, or a result may depend on the clock or on Math.random.';

function checkRecords(cells: Cell[], file: string): void {
  if (cells.some(({ metadata }) => Object(metadata.thalweg).format > 1))
    throw new ThalwegError(
      'newer-file',
      `${file} was run by a newer Thalweg, whose record this one cannot read. Update Thalweg.`,
    );
  if (cells.some(recordOf)) return;
  throw new ThalwegError(
    'no-record',
    `${file} has no record of its results to compare with. Run it with thalweg run, or run all its cells in JupyterLab and save it.`,
  );
}

const inputsOf = (cells: Cell[]): [string, string][] =>
  cells.flatMap((cell) => Object.entries(recordOf(cell)?.inputs ?? {}));

const inputChange = (path: string, what: string): string => `The input ${printable(path, 300)} ${what}.`;

/** What is not as it was when the cell was recorded: its code, and the files that it reads. */
function* changesIn(
  notebook: Notebook,
  { cell, record: fresh }: ExecutedCell,
  onDisk: Map<string, string | undefined>,
): Generator<string> {
  const record = recordOf(cell);
  const name = nameOf(notebook, cell);
  if (!record) return yield `There is no record of ${name}: it is new, or was not run.`;
  if (record.code !== checksumOfCode(textOf(cell.source)))
    yield `The code of ${name} has been edited since it was run.`;
  const read = new Map(Object.entries(fresh?.inputs ?? {}));
  for (const [path, checksum] of Object.entries(record.inputs ?? {})) {
    const now = read.get(path) ?? onDisk.get(path);
    if (now !== checksum) yield inputChange(path, now ? 'has changed' : 'is missing or empty');
  }
  for (const path of read.keys()) if (!onDisk.has(path)) yield inputChange(path, 'is new');
}

function resultDifference(fresh: ExecutedCell, record: CellRecord | undefined): string | undefined {
  if (fresh.error?.ename !== record?.error)
    return fresh.error
      ? plainText(fresh.error)
      : `  It ended with ${printable(String(record!.error))}, and now it does not.`;
  const made = fresh.record?.simulations ?? [];
  if (!record && made.length > 0)
    return `  It runs ${listOf(made.map(({ name }) => name))}, and no result is recorded.`;
  // A record of an earlier release lists no experiments, so one that is not listed counts only in new or edited code.
  const unlisted = fresh.record?.experiments?.[record?.experiments?.length ?? 0];
  if (unlisted && record?.code !== fresh.record?.code) return `  It calls ${unlisted.call}, and no result is recorded.`;
  for (const was of record?.simulations ?? []) {
    // The record may use the name of a variable that a later cell declares.
    const now =
      fresh.allSimulations.find(({ name }) => name === was.name) ??
      fresh.allSimulations.find(({ fingerprint }) => fingerprint === was.fingerprint);
    const name = was.name[0] === '#' ? `Its simulation ${printable(was.name)}` : printable(was.name);
    if (!now) return `  ${name} had ${count(was.stepsDone, 'step')} done, and now it is not there or has none.`;
    if (now.stepsDone !== was.stepsDone)
      return `  ${name} had ${count(was.stepsDone, 'step')} done, and now has ${now.stepsDone}.`;
    if (now.fingerprint !== was.fingerprint)
      return `  ${name} has other values: its fingerprint was ${printable(was.fingerprint)}, and is now ${now.fingerprint}.`;
  }
  const added = made.find(({ name }) => !record?.simulations?.some((was) => was.name === name));
  return added && made.length > (record?.simulations?.length ?? 0) && record?.code !== fresh.record?.code
    ? `  It runs ${added.name}, and no result is recorded.`
    : undefined;
}

/** The lines that a cell shows, without its warnings, its notices of a changed model, and its progress bars. */
function linesShown(outputs: Output[]): string[] {
  const printed = outputs.map(({ name, text }) => (name === 'stdout' ? textOf(text) : '')).join('');
  const shown = outputs.map(({ data }) => textOf(data?.['text/plain'])).filter((text) => !/^[█░]{20} /.test(text));
  return [printed, ...shown]
    .flatMap((text) => text.split(/\r?\n/))
    .filter((line) => line.trim() !== '' && !isNoticeLine(line));
}

function textDifference({ cell, outputs }: ExecutedCell): string | undefined {
  // Outputs that were cleared leave nothing to compare.
  if (!cell.outputs?.length) return undefined;
  const [was, now] = [cell.outputs, outputs].map(linesShown);
  const at = (was.length > now.length ? was : now).findIndex((_, i) => was[i] !== now[i]);
  if (at < 0) return undefined;
  return `  It showed:    ${printable(was[at] ?? 'nothing more', 160)}\n  It now shows: ${printable(now[at] ?? 'nothing more', 160)}`;
}
