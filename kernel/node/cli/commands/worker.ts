import { availableParallelism } from 'node:os';
import { Command } from 'commander';
import { ThalwegError } from '../../../../engine/errors.js';
import { CommandError } from '../command-error.js';

const TRUST = `
Set THALWEG_SECRET to the same text here and where experiments are started. Whoever knows it, and can reach the queue,
can run any code on this machine as you.`;

/** `thalweg worker`. */
export const worker: Command = new Command('worker')
  .description('run the members of experiments that come on a queue')
  .requiredOption('--queue <url>', 'the address of the Redis server, such as redis://10.0.0.5:6379')
  .option('--workers <n>', 'how many members to run at once; one for each core by default', Number)
  .addHelpText('after', TRUST)
  .action(async ({ queue, workers = availableParallelism() }: { queue: string; workers?: number }) => {
    const { serveQueue } = await import('../../../../engine/node/queue/worker.js');
    try {
      const stop = await serveQueue(queue, workers, (line) => console.log('%s', line));
      for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => stop().finally(() => process.exit()));
    } catch (error) {
      throw error instanceof ThalwegError ? new CommandError(error.message) : error;
    }
  });
