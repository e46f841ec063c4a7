import { type ChildProcess, fork, type ForkOptions } from 'node:child_process';
import { once } from 'node:events';
import { fullHeapOption, givenHeapOption } from './heap.js';
import { MEMORY_ADVICE } from '../memory-advice.js';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
/** How the system ends a process that has taken all the memory, and how V8 ends one whose heap or list is full. */
const FOR_LACK_OF_MEMORY = ['SIGKILL', 'SIGABRT', 'SIGTRAP', 'SIGILL'];

/** How a process ended: with an exit code, or else killed, which `killReason` explains. */
export type ExitResult = { status: number; killReason?: undefined } | { status?: undefined; killReason: string };

/** Starts a script in a process that may use all the memory, and that ends when this one gets a signal. */
export function startChild(
  script: string,
  args: string[],
  options: ForkOptions,
): { child: ChildProcess; ended: Promise<ExitResult> } {
  const child = fork(script, args, { ...options, execArgv: [givenHeapOption() ?? fullHeapOption()] });
  // A child in an endless loop would never notice that its parent has ended.
  const stop = (signal: NodeJS.Signals): void => void (child.kill('SIGKILL'), process.kill(process.pid, signal));
  for (const signal of SIGNALS) process.once(signal, stop);
  const ended = once(child, 'close').then(([status, signal]): ExitResult => {
    for (const each of SIGNALS) process.off(each, stop);
    if (!signal) return { status };
    const cause = FOR_LACK_OF_MEMORY.includes(signal) ? `, most likely for lack of memory. ${MEMORY_ADVICE}` : '.';
    return { killReason: `It was killed (${signal})${cause}` };
  });
  return { child, ended };
}
