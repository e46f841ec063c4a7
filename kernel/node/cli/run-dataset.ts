import { mkdirSync } from 'node:fs';
import { resolve } from 'node:path';
import { datasetInfoOf } from '../../../engine/formats/fluidx/dataset-info.js';
import { CheckError, openDataset, ThalwegError, type DatasetOptions } from '../../../engine/index.js';
import { count, messageOf, readRun, watchProgress } from '../../../engine/internal.js';
import { plainText, reportThrown } from '../../cells/errors.js';
import { ProgressBar } from '../../cells/progress.js';
import { loadFunctions } from './run-functions.js';
import '../host.js';

/** The command line of `thalweg run`. */
export interface RunOptions extends Pick<
  DatasetOptions,
  'randomSeed' | 'dateOrder' | 'timeZone' | 'decimal' | 'encoding'
> {
  out: string;
  functions?: string[];
  quiet?: boolean;
}

const EXIT = { done: 0, dataset: 2, check: 3, run: 4, functions: 5, outputs: 6 };
const LOG_EVERY_MS = 10_000;

/** Runs a dataset to its end, and returns the exit code. */
export async function runDataset(
  dataset: string,
  { out, functions = [], quiet, ...options }: RunOptions,
): Promise<number> {
  const started = performance.now();
  let stage = EXIT.dataset;
  try {
    const sim = await openDataset(dataset, { ...options, outputDir: out });
    stage = EXIT.functions;
    for (const fn of await loadFunctions(functions)) {
      if (!sim.functions.some(({ id }) => id === fn.id))
        console.warn('%s', `Warning: the dataset does not name ${fn.id}, so it runs after the others.`);
      sim.register(fn);
    }
    stage = EXIT.check;
    const diagnostics = sim.check();
    if (diagnostics.some(({ severity }) => severity === 'error')) throw new CheckError(diagnostics);
    stage = EXIT.outputs;
    makeFolder(out);
    stage = EXIT.run;
    if (!quiet) showProgress();
    sim.run();
    const { observers, outputSets } = datasetInfoOf(readRun(sim))!;
    const seconds = ((performance.now() - started) / 1000).toFixed(1);
    const where =
      outputSets.length > 0 || observers.some(({ enabled }) => enabled)
        ? `The outputs are in ${resolve(out)}.`
        : 'The dataset asks for no outputs.';
    if (!quiet)
      console.log(
        '%s',
        `Ran ${count(sim.steps, 'step')} on ${count(sim.unitCount(), 'unit')} in ${seconds} s. ${where}`,
      );
    return EXIT.done;
  } catch (thrown) {
    console.error('%s', explain(thrown, stage));
    return thrown instanceof ThalwegError && thrown.code === 'write-failed' ? EXIT.outputs : stage;
  } finally {
    watchProgress(undefined);
  }
}

function makeFolder(dir: string): void {
  try {
    mkdirSync(dir, { recursive: true });
  } catch (cause) {
    throw new ThalwegError(
      'write-failed',
      `The folder ${dir} could not be made (${messageOf(cause)}). Give another after --out.`,
    );
  }
}

/** The engine's advice is worded for a notebook, so the command adds its own. */
function explain(thrown: unknown, stage: number): string {
  if (!(thrown instanceof ThalwegError) || stage === EXIT.run) return plainText(reportThrown(thrown));
  const text = thrown.message.replace(
    /\b(dateOrder|timeZone|decimal): '([^']+)'/g,
    (_, name: string, value: string) => `--${name.replace(/[A-Z]/, (letter) => `-${letter.toLowerCase()}`)} ${value}`,
  );
  const lacksFunction =
    thrown instanceof CheckError && thrown.diagnostics.some(({ code }) => code === 'missing-function');
  return lacksFunction
    ? `${text}\nFor this command, export each missing function from a file, and add --functions FILE.ts.`
    : text;
}

/** A terminal gets one line drawn over and over, and a log a line now and then. */
function showProgress(): void {
  const { stderr } = process;
  let [finished, loggedAt] = [false, -Infinity];
  const bar = new ProgressBar({
    publish(_, content) {
      const line = (content as { data: Record<string, string> }).data['text/plain'];
      if (stderr.isTTY) stderr.write(`\r${line}\x1b[K${finished ? '\n' : ''}`);
      else if (finished || performance.now() - loggedAt > LOG_EVERY_MS) {
        stderr.write(`${line}\n`);
        loggedAt = performance.now();
      }
    },
  });
  watchProgress((progress) => {
    ({ finished } = progress);
    bar.report(progress);
  });
}
