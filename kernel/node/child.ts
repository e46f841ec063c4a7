import { type ChildProcess, fork, type ForkOptions } from 'node:child_process';
import { once } from 'node:events';
import { fullHeapOption, givenHeapOption } from './heap.js';
import { MEMORY_ADVICE } from '../memory-advice.js';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
/** How the system ends a process that has taken all the memory, and how V8 ends one whose heap or list is full. */
const FOR_LACK_OF_MEMORY = ['SIGKILL', 'SIGABRT', 'SIGTRAP', 'SIGILL'];

/** How a process ended: with an exit code, or else killed, which `fault` explains. */
export type Ending = { status: number; fault?: undefined } | { status?: undefined; fault: string };

/** Starts a script in a process that may use all the memory, and that a signal to this one ends too. */
export function startChild(
  script: string,
  args: string[],
  options: ForkOptions,
): { child: ChildProcess; ended: Promise<Ending> } {
  const child = fork(script, args, { ...options, execArgv: [givenHeapOption() ?? fullHeapOption()] });
  // Code in an endless loop would never learn that we have gone.
  const stop = (signal: NodeJS.Signals): void => void (child.kill('SIGKILL'), process.kill(process.pid, signal));
  for (const signal of SIGNALS) process.once(signal, stop);
  const ended = once(child, 'close').then(([status, signal]): Ending => {
    for (const each of SIGNALS) process.off(each, stop);
    if (!signal) return { status };
    const cause = FOR_LACK_OF_MEMORY.includes(signal) ? `, most likely for lack of memory. ${MEMORY_ADVICE}` : '.';
    return { fault: `It was killed (${signal})${cause}` };
  });
  return { child, ended };
}
