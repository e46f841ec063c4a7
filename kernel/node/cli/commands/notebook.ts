import { Command } from 'commander';
import { ThalwegError } from '../../../../engine/errors.js';

const EXIT_CODES: Record<string, number> = {
  'bad-option': 1,
  'bad-parameter': 1,
  'unknown-parameter': 1,
  'ambiguous-parameter': 1,
  'write-failed': 6,
};

/** Does a command's work on a notebook, and ends with its exit code or with the message of a fault. */
export async function runNotebookCommand(work: () => Promise<number>): Promise<void> {
  // The engine's entry installs the host, through which notebooks are read and written.
  await import('../../../../engine/index.js');
  try {
    process.exitCode = await work();
  } catch (thrown) {
    if (!(thrown instanceof ThalwegError)) throw thrown;
    console.error('%s', thrown.message);
    process.exitCode = EXIT_CODES[thrown.code] ?? 2;
  }
}

/** `thalweg verify`. */
export const verify: Command = new Command('verify')
  .description('run a notebook afresh, and check that it gives the results that it records')
  .argument('<notebook>', 'the notebook, which is left as it is')
  .option('--strict', 'also refuse any difference in the text that cells show')
  .addHelpText(
    'after',
    '\nExit codes:\n  0  the results agree\n  1  they differ\n  2  the notebook could not be read, or has no record',
  )
  .action((file: string, options: { strict?: boolean }) =>
    runNotebookCommand(async () => (await import('../../notebook/verify.js')).verifyNotebook(file, options)),
  );

/** `thalweg export`. */
export const exportPage: Command = new Command('export')
  .description('write a notebook and its stored outputs as one page, which needs no kernel and no network')
  .argument('<notebook>', 'the notebook, which is not run')
  .option('--out <file>', "the page; by default, the notebook's name with .html")
  .action((file: string, options: { out?: string }) =>
    runNotebookCommand(async () => (await import('../../notebook/export.js')).exportNotebook(file, options)),
  );
