import { freemem, totalmem } from 'node:os';
import { getHeapStatistics, setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { machineMemory } from './heap.js';

/** The fraction of its memory at which the kernel stops a cell, leaving room to tidy up and to save what is there. */
const MAX_USED = 0.85;
const MIN_FREE = 0.04;

/** The bytes that this process may use. */
export const allowedMemory = (): number => Math.min(machineMemory(), getHeapStatistics().heap_size_limit);

/** Whether memory is about to run out. Only Linux tells what is really free, and kills a process for lack of it. */
export const isMemoryLow = (used: number, allowed: number): boolean =>
  used > MAX_USED * allowed || (process.platform === 'linux' && freemem() < MIN_FREE * totalmem());

let collectGarbage: (() => void) | undefined;

/**
 * Frees what is no longer used, if memory is short: V8 would wait, and the next cell be stopped for nothing. Returns
 * whether there is enough now.
 */
export function freeMemory(): boolean {
  const isEnough = (): boolean => !isMemoryLow(process.memoryUsage.rss(), allowedMemory());
  if (isEnough()) return true;
  if (!collectGarbage) setFlagsFromString('--expose-gc');
  (collectGarbage ??= runInNewContext('gc') as () => void)();
  return isEnough();
}
