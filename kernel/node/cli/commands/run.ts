import { statSync } from 'node:fs';
import { Command, InvalidArgumentError, Option } from 'commander';
import { startChild } from '../../child.js';
import type { NotebookOptions } from '../../notebook/run.js';
import { built } from '../../package.js';
import { CommandError } from '../command-error.js';
import type { RunOptions } from '../run-dataset.js';
import { runNotebookCommand } from './notebook.js';

const EXIT_CODES = `
Exit codes:
  0  the run is complete
  1  the command line is wrong
  2  the notebook or the dataset could not be read
  3  the model did not pass its checks
  4  a cell failed, or the run failed on the way
  5  a file of functions could not be loaded
  6  the outputs could not be written`;

const RUN_FAILED = 4;
const FOR_NOTEBOOKS = ['set', 'allowErrors'];
const FOR_BOTH = ['out', 'quiet'];

const collect = (item: string, items: string[] = []): string[] => [...items, item];

function parseSeed(text: string): number {
  if (/^-?\d{1,15}$/.test(text)) return Number(text);
  throw new InvalidArgumentError('Give a whole number.');
}

async function runNotebookOrDataset(path: string, options: Partial<RunOptions> & NotebookOptions): Promise<void> {
  const isNotebook = /\.ipynb$/i.test(path) && !statSync(path, { throwIfNoEntry: false })?.isDirectory();
  const misplaced = Object.keys(options).find(
    (key) => !FOR_BOTH.includes(key) && FOR_NOTEBOOKS.includes(key) !== isNotebook,
  );
  if (misplaced) {
    const { long } = run.options.find((option) => option.attributeName() === misplaced)!;
    throw new CommandError(
      `${long} is for ${isNotebook ? 'datasets' : 'notebooks'}, and ${path} is not one. Leave it out.`,
    );
  }
  if (isNotebook)
    return runNotebookCommand(async () => (await import('../../notebook/run.js')).runNotebook(path, options));
  if (options.out === undefined)
    throw new CommandError(
      `Give --out DIR, the folder for the outputs of the dataset ${path}. A notebook's name ends with .ipynb.`,
    );
  const script = built('kernel', 'node', 'cli', 'dataset-process.js');
  const { status, killReason } = await startChild(script, [JSON.stringify([path, options])], { stdio: 'inherit' })
    .ended;
  if (killReason) console.error('%s', `The run of ${path} has ended. ${killReason}`);
  process.exitCode = status ?? RUN_FAILED;
}

/** `thalweg run`. */
export const run: Command = new Command('run')
  .description('run a notebook, or an OpenFLUID dataset or project, and write its outputs')
  .argument('<path>', 'the notebook, or the folder of the dataset or the project')
  .option('--out <path>', 'the notebook to write, by default the same; for a dataset, the folder for the outputs')
  .option('--set <name=value>', 'give another value to a const or let of a notebook; may be repeated', collect)
  .option('--allow-errors', "go on after a notebook's cell has failed")
  .option('--functions <file>', 'register the functions that a .ts or .js file exports; may be repeated', collect)
  .option('--quiet', 'print only warnings and errors')
  .option('--random-seed <n>', 'fix the random draws', parseSeed)
  .addOption(new Option('--date-order <order>', 'how to read dates such as 03/04/2020').choices(['dmy', 'mdy', 'ymd']))
  .addOption(new Option('--time-zone <what>', 'what to do with times such as 12:00+02:00').choices(['utc', 'ignore']))
  .addOption(new Option('--decimal <mark>', 'the decimal mark of the series files').choices(['.', ',']))
  .option('--encoding <name>', 'the encoding of the files, if it is not found by itself')
  .addHelpText('after', EXIT_CODES)
  .action(runNotebookOrDataset);
