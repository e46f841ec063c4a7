import { ThalwegError } from '../errors.js';
import type { Signature } from '../model/signature.js';
import { activateStates } from './history/shared-states.js';
import { dropDraft, goBack } from './history/undo.js';
import { restoreSetUpVariables } from './outside/set-up-variables.js';
import type { Call } from './outside/watcher.js';
import type { World } from './world.js';

/** What is still to be put in order, outermost first. An interrupt skips `finally` blocks, so it leaves them here. */
const cleanUps: (() => void)[] = [];
let lastToRun = 0;
/** The serials of the replays under way. */
const replaying: number[] = [];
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
 * unless the call only reads.
 */
export function withWorld<T>(world: World, work: () => T, call: Call = 'run'): T {
  const { registry } = world.landscape;
  const { outside } = world.family;
  const outer = registry.running;
  const isUsersCall = !outer && !world.settings.isReplay;
  const signatures = (): Set<Signature> => signaturesOf(world);
  let isDone = call === 'read';
  const depth = replaying.length;
  const leave = (): void => {
    registry.running = outer;
    replaying.length = depth;
    if (!isDone && !world.settings.isReplay) {
      outside.noteFailure();
      abandon(world);
    }
    if (!isUsersCall) return;
    outside.handOver(signatures, 'user');
    // The user can see the outside objects that a state holds, and expects there what the first simulation left.
    const root = outside.objects.hasOriginals ? world.family.root?.deref() : undefined;
    if (root && activateStates(root)) outside.absorb(signatures);
  };
  return withCleanUp(leave, () => {
    registry.running = world.landscape;
    if (world.settings.isReplay) replaying.push(world.serial);
    if (isUsersCall) {
      outside.beginCall(signatures, call);
      const hasSwitched = activateStates(world) && outside.objects.hasOriginals;
      if ((lastToRun !== world.serial && restoreSetUpVariables(world)) || hasSwitched) outside.absorb(signatures);
      lastToRun = world.serial;
    }
    const result = work();
    isDone = true;
    return result;
  });
}

/** Does work that only looks at a world, so that a failure takes nothing back. */
export function withWorldReadOnly<T>(world: World, work: () => T): T {
  return withWorld(world, work, 'read');
}

/** Refuses to move a simulation that a function drives, while that function is only being run again. */
export function ensureNotReplaying(world: World, call: string): void {
  if (!(world.serial < replaying[0])) return;
  throw new ThalwegError(
    'outside-state',
    `A function calls ${call} on another simulation, which running its steps again would change. Put both models in one simulation.`,
  );
}

/** Looks for changes that the user has made to outside variables, unless a run is under way. */
export function noticeChanges(world: World): void {
  if (world.landscape.registry.running) return;
  const { outside } = world.family;
  outside.beginCall(() => signaturesOf(world), 'read');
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
  if (world.stepOpen) world.history.setStepTakenBack(true);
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
