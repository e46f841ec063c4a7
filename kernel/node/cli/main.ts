import { Command } from 'commander';
import { VERSION } from '../package.js';
import { doctor } from './commands/doctor.js';
import { install } from './commands/install.js';
import { lab } from './commands/lab.js';
import { exportPage, verify } from './commands/notebook.js';
import { run } from './commands/run.js';
import { uninstall } from './commands/uninstall.js';
import { worker } from './commands/worker.js';
import { CommandError } from './command-error.js';

const program = new Command('thalweg').description('Landscape simulation in a Jupyter notebook').version(VERSION);
for (const command of [lab, run, verify, exportPage, worker, install, uninstall, doctor]) program.addCommand(command);

try {
  await program.parseAsync();
} catch (error) {
  if (!(error instanceof CommandError)) throw error;
  console.error(error.message);
  process.exitCode = 1;
}
