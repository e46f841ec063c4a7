import { ThalwegError } from '../errors.js';
import { dropDraft, goBack } from './history/undo.js';
import type { World } from './world.js';

/** The worlds at work, outermost first. An interrupt skips `finally` blocks, so it leaves them listed here. */
const active: World[] = [];
let unmute: (() => void) | undefined;

const PRINTERS = ['log', 'info', 'warn', 'error', 'debug', 'table', 'dir'] as const;

/** Does work on a world, to which its units answer meanwhile. If the work fails, the step under way is taken back. */
export function during<T>(world: World, work: () => T): T {
  const { registry } = world.landscape;
  const outer = registry.running;
  active.push(world);
  registry.running = world.landscape;
  try {
    return work();
  } catch (thrown) {
    abandon(world);
    throw thrown;
  } finally {
    registry.running = outer;
    active.pop();
  }
}

/** Does work with the console off, since what functions print was seen the first time round. */
export function silently<T>(work: () => T): T {
  if (unmute) return work();
  const printers = Object.fromEntries(PRINTERS.map((name) => [name, console[name]]));
  unmute = () => {
    Object.assign(console, printers);
    unmute = undefined;
  };
  try {
    for (const name of PRINTERS) console[name] = () => undefined;
    return work();
  } finally {
    unmute();
  }
}

/** Puts every simulation whose run was cut short back at its last whole step. Call it only between runs. */
export function recoverFromInterrupt(): void {
  unmute?.();
  for (let world = active.at(-1); world; world = active.at(-1)) {
    world.landscape.registry.running = undefined;
    abandon(world);
    active.pop();
  }
}

/** Recovers from an interrupt if there was one, and refuses a call that may not be made from inside a run. */
export function ensureIdle(world: World, call: string): void {
  if (active.length > 0 && !isInside(during)) recoverFromInterrupt();
  if (!world.landscape.registry.running) return;
  throw new ThalwegError(
    'busy',
    `${call} was called while the simulation was running. Call it from a cell, between steps.`,
  );
}

function abandon(world: World): void {
  if (world.original) return;
  for (const runner of [...world.runners, ...(world.draft?.runners ?? [])]) runner.close();
  dropDraft(world);
  if (world.stepOpen || world.stepsDone === 0) goBack(world, world.stepsDone);
}

// A run that is listed as active is either below us on the call stack, or was interrupted. Asked for the frames beyond
// a function that is not on the stack, V8 gives none. Where stacks are hidden, the run is taken to be going on.
function isInside(caller: (...args: never[]) => unknown): boolean {
  const hasFrames = (beyond?: typeof caller): boolean => {
    const probe: { stack?: unknown } = {};
    Error.captureStackTrace?.(probe, beyond);
    return /\n\s+at /.test(String(probe.stack));
  };
  return hasFrames(caller) || !hasFrames();
}
