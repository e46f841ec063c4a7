import { spawn } from 'node:child_process';
import { whenOrphaned } from './orphan.js';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** Runs this script again in a child with one more option for Node. This process passes signals on, and ends with it. */
export function relaunchWith(option: string): void {
  const child = spawn(process.execPath, [...process.execArgv, option, ...process.argv.slice(1)], { stdio: 'inherit' });
  for (const signal of SIGNALS) process.on(signal, () => child.kill(signal));
  child.on('exit', (status, signal) => {
    if (signal) process.removeAllListeners(signal).kill(process.pid, signal);
    process.exit(status ?? 1);
  });
  // The child then finds itself an orphan, and shuts down in order.
  whenOrphaned(process.ppid, () => process.exit(0));
}
