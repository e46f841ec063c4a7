import { Command, Option } from 'commander';
import type { RunOptions } from '../run-dataset.js';

const EXIT_CODES = `
Exit codes:
  0  the run is complete
  1  the command line is wrong
  2  the dataset could not be read
  3  the model did not pass its checks
  4  the run failed on the way
  5  a file of functions could not be loaded
  6  the outputs could not be written`;

/** `thalweg run`. */
export const run: Command = new Command('run')
  .description('run an OpenFLUID dataset or project, and write its outputs')
  .argument('<dataset>', 'the folder of the dataset or the project')
  .requiredOption('--out <dir>', 'the folder for the outputs')
  .option(
    '--functions <file>',
    'register the functions that a .ts or .js file exports; may be repeated',
    (file, files: string[] = []) => [...files, file],
  )
  .option('--quiet', 'print only warnings and errors')
  .option('--random-seed <n>', 'fix the random draws', Number)
  .addOption(new Option('--date-order <order>', 'how to read dates such as 03/04/2020').choices(['dmy', 'mdy', 'ymd']))
  .addOption(new Option('--time-zone <what>', 'what to do with times such as 12:00+02:00').choices(['utc', 'ignore']))
  .addOption(new Option('--decimal <mark>', 'the decimal mark of the series files').choices(['.', ',']))
  .option('--encoding <name>', 'the encoding of the files, if it is not found by itself')
  .addHelpText('after', EXIT_CODES)
  .action(async (dataset: string, options: RunOptions) => {
    const { runDataset } = await import('../run-dataset.js');
    process.exitCode = await runDataset(dataset, options);
  });
