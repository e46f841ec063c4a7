import { Command } from 'commander';
import { jupyterData, privateEnvironment } from '../folders.js';
import { unregister } from '../registration.js';

/** `thalweg uninstall`. */
export const uninstall: Command = new Command('uninstall')
  .description('remove the kernel and the extension from Jupyter; notebooks are left alone')
  .option('--prefix <dir>', 'remove them from DIR/share/jupyter only')
  .action(({ prefix }: { prefix?: string }) => {
    const places = prefix === undefined ? [jupyterData(), jupyterData(privateEnvironment())] : [jupyterData(prefix)];
    const removed = places.flatMap(unregister);
    for (const folder of removed) console.log(`Removed ${folder}.`);
    if (removed.length === 0) console.log(`Nothing is registered in ${places.join(' or ')}.`);
  });
