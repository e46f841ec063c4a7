import { fromCharCodes } from '../../bytes.js';
import { messageOf, ThalwegError } from '../../errors.js';
import { Landscape } from '../../landscape/landscape.js';
import type { SimulationData } from '../../run/capture/capture.js';
import { reviveState, type StateData } from '../../run/capture/state.js';
import { host } from '../../host/index.js';
import { MAX_BYTES, MAX_SAVED_BYTES, MAX_UNPACKED_BYTES, sizeText } from '../limits.js';
import { readBytes } from '../text/file.js';
import { fault } from '../text/places.js';
import { isZip, openZip, type Packed } from '../zip.js';
import { readLandscape, readUnits, type Census } from './landscape.js';
import { jsonOf, readJson, type ReadPart } from './parts.js';
import { checked, Damage, demand, FORMAT, Manifest, Messages, VERSION } from './schema.js';
import { readVariable } from './variables.js';

const SMALLER = 'Save the simulation again with a smaller keep.';

/** The refusal of a file in which something was found wrong. */
export function damaged(file: string, cause: unknown): ThalwegError {
  const what = cause instanceof Damage ? cause.message : `its content is not valid (${messageOf(cause)})`;
  const text = `${file} is damaged: ${what}. Fetch another copy, or save the simulation again.`;
  return new ThalwegError('damaged-file', text, { cause });
}

/** Reads a saved file, and checks all that the engine would take on trust. */
export async function readArchive(file: string): Promise<{ data: SimulationData; manifest: Manifest }> {
  const bytes = await readBytes(file, { most: MAX_SAVED_BYTES, cure: SMALLER });
  const foreign = new ThalwegError(
    'not-a-simulation',
    fromCharCodes(bytes.subarray(0, 100)).includes('git-lfs')
      ? `${file} is not a saved simulation, but Git LFS's stand-in for one. Fetch it with git lfs pull.`
      : `${file} is not a saved simulation. Name a file that saveSimulation wrote; a dataset opens with openDataset.`,
  );
  if (!isZip(bytes)) throw bytes.length === 0 ? damaged(file, new Damage('it is empty')) : foreign;
  const guarded = <T>(work: () => T, what?: string): T => {
    try {
      return work();
    } catch (cause) {
      throw what ? new Damage(what, { cause }) : damaged(file, cause);
    }
  };
  const files = guarded(() => guarded(() => openZip(bytes, file), 'it is cut short, or its index is broken'));
  // Whoever unpacks the file to look at it, and packs the folder again, puts all its parts one level down.
  const top = [...files.keys()]
    .flatMap((name) => /^(.*\/)?(manifest\.json|units\.arrow)$/.exec(name)?.slice(1, 2) ?? [])
    .map((folder = '') => folder)
    .sort((a, b) => a.length - b.length)[0];
  if (top === undefined) throw foreign;
  checkSizes(file, files);
  const taken = new Set<string>();
  const read: ReadPart = (name) => {
    demand(files.has(top + name), `${name} is missing`);
    demand(taken.size < taken.add(name).size, `${name} is listed twice`);
    return guarded(files.get(top + name)!.unpack, `${name} does not match its checksum`);
  };
  const head = Object(guarded(() => jsonOf(read, 'manifest.json'))) as Record<string, unknown>;
  if (head.format !== FORMAT) throw foreign;
  if (typeof head.version === 'number' && head.version > VERSION) {
    throw new ThalwegError(
      'newer-file',
      `${file} was saved by a newer Thalweg, in format ${head.version}, and this one reads up to format ${VERSION}. Update Thalweg.`,
    );
  }
  return guarded(() => {
    const manifest = checked(Manifest, head, 'manifest.json');
    return { manifest, data: readData(read, manifest) };
  });
}

/** No part is read twice or beyond its size, so what passes here bounds the whole load. */
function checkSizes(file: string, files: ReadonlyMap<string, Packed>): void {
  let total = 0;
  for (const [name, { size }] of files) {
    if (size > MAX_BYTES) throw damaged(file, new Damage(`${name} is beyond the ${sizeText(MAX_BYTES)} of one part`));
    total += size;
  }
  // The values are held as parts, then joined, then as the history.
  const most = Math.min(MAX_UNPACKED_BYTES, host.memory() / 3);
  if (total <= most) return;
  const limit = most < MAX_UNPACKED_BYTES ? 'this machine has the memory to open' : 'the limit is';
  throw fault('too-large', file, `it unpacks to ${sizeText(total)}, and ${limit} ${sizeText(most)}. ${SMALLER}`);
}

function readData(read: ReadPart, manifest: Manifest): SimulationData {
  const { options, stepsDone, finished, freelyScheduled, globals, functions, marks } = manifest;
  const units = readUnits(read, manifest.classes);
  demand(new Set(functions.map(({ id }) => id)).size === functions.length, 'a function is listed twice');
  const keys = manifest.variables.map(({ unitClass, name, type }) => JSON.stringify([unitClass, name, type]));
  demand(new Set(keys).size === keys.length, 'a variable is listed twice');
  const variables = manifest.variables.map((entry) => {
    demand(entry.width === units.sizeOf(entry.unitClass), `${entry.name} does not fit its class`);
    return readVariable(read, entry);
  });
  for (const { id, memory } of functions) if (memory) checkState(memory.state, id, units);
  return {
    ...{ options, stepsDone, finished, freelyScheduled, globals, functions, marks, units, variables },
    landscape: readLandscape(read, 'landscape', units),
    origin: manifest.edited ? readLandscape(read, 'start', units) : undefined,
    messages: readJson(read, 'messages.json', Messages),
  };
}

/** A state is made only at the next step, which is too late to find that it cannot be. So it is tried now. */
function checkState(state: StateData, id: string, units: Census): void {
  const inside = (_: string, item: { unit?: unknown; is?: unknown } | null): unknown => {
    demand(typeof item?.unit !== 'number' || item.unit < units.id.length, `the state of ${id} names no unit`);
    return item?.is === 'buffer' || item?.is === 'event' ? undefined : item;
  };
  JSON.stringify(state, inside);
  const buffersHold = state.nodes.every(
    (node) => node.is !== 'view' || state.nodes[(node.buffer as { node: number }).node]?.is === 'buffer',
  );
  demand(buffersHold, `the state of ${id} lacks a buffer`);
  reviveState(state, id, new Landscape().registry, () => Object.prototype);
}
