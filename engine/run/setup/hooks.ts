// Calling set-up hooks. Their edits of the landscape are noted, so that a hook which runs again makes none twice.
import { forEachReference, isObject, readContents, writeContents } from '../../code/contents.js';
import { Hash } from '../../hash.js';
import type { Stage } from '../../model/signature.js';
import type { Runner } from '../runner.js';
import { isEnginePart } from '../state/record.js';

/** What a function's set-up hooks have done to the landscape. */
export interface SetUpEdits {
  /** Of all the edits; empty if there were none. */
  readonly hash: string;
  /** For `initParams` and `checkConsistency`, which run again after a change: the details of the edits, by their place. */
  readonly repeatable: ReadonlyMap<string, string>;
}

export const NO_EDITS: SetUpEdits = { hash: '', repeatable: new Map() };

/** Makes a function's state. With `isFromStart`, an outside object in it is first put back as it was before the run. */
export function makeState(runner: Runner, isFromStart: boolean): void {
  const { memory, world } = runner;
  const { hooks, fn } = memory.signature;
  try {
    memory.state = hooks.state?.call(fn);
  } catch (thrown) {
    runner.stage = 'initParams';
    throw runner.explain(thrown);
  } finally {
    runner.stage = undefined;
  }
  const { objects: log } = world.family.outside;
  if (!isFromStart || !log.hasOriginals || !isObject(memory.state)) return;
  const objects = new Set([memory.state]);
  for (const object of objects) {
    if (typeof object === 'function' || isEnginePart(object)) continue;
    const original = log.original.get(object);
    if (original) writeContents(object, original);
    if (!ArrayBuffer.isView(object)) forEachReference(readContents(object), (child) => objects.add(child));
  }
}

/** Runs a set-up hook. Gives false if it wanted to edit a place that it had edited before, and in another way. */
export function callSetUp(runner: Runner, stage: Stage, time: number): boolean {
  const { memory } = runner;
  const earlier = memory.setUpEdits;
  const isRepeatable = stage === 'initParams' || stage === 'checkConsistency';
  const edits = new Map<string, string>();
  let hash: Hash | undefined;
  runner.onEdit = (call, unit, ...rest) => {
    const details = JSON.stringify(rest);
    if (!memory.initialized) (hash ??= new Hash().text(earlier.hash)).text(`${call} ${unit} ${details}`);
    if (!isRepeatable) return true;
    const place = `${stage} ${call} ${unit} ${call === 'addEvent' ? '' : rest[0]}`;
    edits.set(place, (edits.get(place) ?? '') + details);
    return !earlier.repeatable.has(place);
  };
  try {
    runner.call(stage, time);
  } finally {
    runner.onEdit = undefined;
  }
  if (!hash && edits.size === 0) return true;
  const repeatable = new Map([...edits, ...earlier.repeatable]);
  memory.setUpEdits = { hash: hash?.finish().join('-') ?? earlier.hash, repeatable };
  return [...edits].every(([place, details]) => repeatable.get(place) === details);
}
