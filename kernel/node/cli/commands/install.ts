import { Command } from 'commander';
import { jupyterData } from '../folders.js';
import { register } from '../registration.js';

/** `thalweg install`. */
export const install: Command = new Command('install')
  .description('register the kernel and the extension with your own Jupyter')
  .option('--prefix <dir>', 'register under DIR/share/jupyter, such as a virtual environment, and not for the user')
  .action(({ prefix }: { prefix?: string }) => {
    const data = jupyterData(prefix);
    register(data);
    console.log(`Registered the kernel and the extension in ${data}.`);
  });
