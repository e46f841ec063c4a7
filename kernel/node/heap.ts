// Node limits its heap to 2 to 4 GB whatever the machine has, and only an option at its start can raise that.
import { totalmem } from 'node:os';

/** The bytes of memory of the machine, or of its container. */
export const machineMemory = (): number => Math.min(totalmem(), process.constrainedMemory() || Infinity);

/** The option that lets a Node process use all of that memory. */
export const fullHeapOption = (): string => `--max-old-space-size=${Math.floor(machineMemory() / 2 ** 20)}`;

/** The option that this process's heap was set with, if any. */
export const givenHeapOption = (): string | undefined =>
  [process.env.NODE_OPTIONS, ...process.execArgv]
    .join(' ')
    .match(/--max[-_]old[-_]space[-_]size=\d+/g)
    ?.at(-1);
