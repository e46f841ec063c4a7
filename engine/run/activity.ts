import { ThalwegError } from '../errors.js';
import type { Signature } from '../model/signature.js';
import { activateStates } from './history/shared-states.js';
import { dropDraft, goBack } from './history/undo.js';
import type { World } from './world.js';

/** What is still to be put in order, outermost first. An interrupt skips `finally` blocks, so it leaves them here. */
const cleanUps: (() => void)[] = [];
let unmute: (() => void) | undefined;

const PRINTERS = ['log', 'info', 'warn', 'error', 'debug', 'table', 'dir'] as const;

/** The functions whose outside variables matter to a world: those of its model, and those that it last ran with. */
export function signaturesOf({ model, setUpFor }: World): Set<Signature> {
  const signatures = new Set(setUpFor?.outside.keys());
  for (const { signature } of model.items) if (signature) signatures.add(signature);
  return signatures;
}

/** Does work, and then `cleanUp`, even after an interrupt. That may be cut short itself, and be called again. */
export function withCleanUp<T>(cleanUp: () => void, work: () => T): T {
  cleanUps.push(cleanUp);
  try {
    return work();
  } finally {
    finishLastCleanUp();
  }
}

function finishLastCleanUp(): void {
  try {
    cleanUps.at(-1)!();
  } finally {
    cleanUps.pop();
  }
}

/**
 * Does work on a world, to which its units answer meanwhile. If the work fails, the step under way is taken back,
 * unless it `keepsOpenStep`. With `alwaysWatches`, outside variables are recorded even in the midst of a long loop.
 */
export function withWorld<T>(world: World, work: () => T, { keepsOpenStep = false, alwaysWatches = false } = {}): T {
  const { registry } = world.landscape;
  const { outside } = world.family;
  const outer = registry.running;
  const isUsersCall = !outer && !world.settings.isReplay;
  const signatures = (): Set<Signature> => signaturesOf(world);
  let isDone = keepsOpenStep;
  const leave = (): void => {
    registry.running = outer;
    if (!isDone && !world.settings.isReplay) {
      outside.noteFailure();
      abandon(world);
    }
    if (isUsersCall) outside.handOver(signatures, 'user');
  };
  return withCleanUp(leave, () => {
    registry.running = world.landscape;
    if (isUsersCall) {
      outside.beginCall(signatures, alwaysWatches);
      if (activateStates(world) && world.setUpFor) outside.handOver(signatures, 'setUp');
    }
    const result = work();
    isDone = true;
    return result;
  });
}

/** Does work that only looks at a world, so that a failure takes nothing back. */
export function withWorldReadOnly<T>(world: World, work: () => T): T {
  return withWorld(world, work, { keepsOpenStep: true });
}

/** Looks for changes that the user has made to outside variables, unless a run is under way. */
export function noticeChanges(world: World): void {
  if (world.landscape.registry.running) return;
  const { outside } = world.family;
  outside.beginCall(() => signaturesOf(world), false);
  outside.switchTo('user');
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
  while (cleanUps.length > 0) finishLastCleanUp();
}

/** Recovers from an interrupt if there was one, and refuses a call that may not be made from inside a run. */
export function ensureIdle(world: World, call: string): void {
  if (cleanUps.length > 0 && !isInside(withCleanUp)) recoverFromInterrupt();
  if (!world.landscape.registry.running) return;
  throw new ThalwegError(
    'busy',
    `${call} was called while the simulation was running. Call it from a cell, between steps.`,
  );
}

function abandon(world: World): void {
  for (const runner of [...world.runners, ...(world.draft?.runners ?? [])]) runner.close();
  dropDraft(world);
  if (world.stepOpen || world.stepsDone === 0) goBack(world, world.stepsDone);
}

// Work that awaits its clean-up is either below us on the call stack, or was interrupted. Asked for the frames beyond
// a function that is not on the stack, V8 gives none. Where stacks are hidden, the run is taken to be going on.
function isInside(caller: (...args: never[]) => unknown): boolean {
  const hasFrames = (beyond?: typeof caller): boolean => {
    const probe: { stack?: unknown } = {};
    Error.captureStackTrace?.(probe, beyond);
    return /\n\s+at /.test(String(probe.stack));
  };
  return hasFrames(caller) || !hasFrames();
}
