import { fromCharCodes } from '../../bytes.js';
import { messageOf, ThalwegError } from '../../errors.js';
import { Landscape } from '../../landscape/landscape.js';
import type { SimulationData } from '../../run/capture/capture.js';
import { reviveState, type StateData } from '../../run/capture/state.js';
import { host } from '../../host/index.js';
import { MAX_BYTES, MAX_SAVED_BYTES, MAX_UNPACKED_BYTES, sizeText } from '../limits.js';
import { readBytes } from '../text/file.js';
import { fileError } from '../text/places.js';
import { isZip, openZip, type ZipEntry } from '../zip.js';
import { readLandscape, readUnits, type UnitTable } from './landscape.js';
import { jsonOf, readJson, type ReadPart } from './parts.js';
import { checked, InvalidContent, assertValid, FORMAT, Manifest, Messages, VERSION } from './schema.js';
import { readVariable } from './variables.js';

const SAVE_LESS = 'Save the simulation again with a smaller keep.';

/** The error for a damaged file. */
export function damaged(file: string, cause: unknown): ThalwegError {
  const what = cause instanceof InvalidContent ? cause.message : `its content is not valid (${messageOf(cause)})`;
  const text = `${file} is damaged: ${what}. Fetch another copy, or save the simulation again.`;
  return new ThalwegError('damaged-file', text, { cause });
}

/** Reads a saved file, and checks everything that the engine does not check itself. */
export async function readArchive(file: string): Promise<{ data: SimulationData; manifest: Manifest }> {
  const bytes = await readBytes(file, { maxBytes: MAX_SAVED_BYTES, cure: SAVE_LESS });
  const notASimulation = new ThalwegError(
    'not-a-simulation',
    fromCharCodes(bytes.subarray(0, 100)).includes('git-lfs')
      ? `${file} is not a saved simulation, but a Git LFS pointer to one. Fetch it with git lfs pull.`
      : `${file} is not a saved simulation. Name a file that saveSimulation wrote; a dataset opens with openDataset.`,
  );
  if (!isZip(bytes)) throw bytes.length === 0 ? damaged(file, new InvalidContent('it is empty')) : notASimulation;
  const guarded = <T>(work: () => T, what?: string): T => {
    try {
      return work();
    } catch (cause) {
      throw what ? new InvalidContent(what, { cause }) : damaged(file, cause);
    }
  };
  const files = guarded(() => guarded(() => openZip(bytes, file), 'it is cut short, or its index is broken'));
  // If a user unzips the file and zips the folder again, all its parts are one level deeper.
  const top = [...files.keys()]
    .flatMap((name) => /^(.*\/)?(manifest\.json|units\.arrow)$/.exec(name)?.slice(1, 2) ?? [])
    .map((folder = '') => folder)
    .sort((a, b) => a.length - b.length)[0];
  if (top === undefined) throw notASimulation;
  checkSizes(file, files);
  const alreadyRead = new Set<string>();
  const read: ReadPart = (name) => {
    assertValid(files.has(top + name), `${name} is missing`);
    assertValid(alreadyRead.size < alreadyRead.add(name).size, `${name} is listed twice`);
    return guarded(files.get(top + name)!.unpack, `${name} does not match its checksum`);
  };
  const head = Object(guarded(() => jsonOf(read, 'manifest.json'))) as Record<string, unknown>;
  if (head.format !== FORMAT) throw notASimulation;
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

/** No part is read twice or beyond its size, so this check limits the memory of the whole load. */
function checkSizes(file: string, files: ReadonlyMap<string, ZipEntry>): void {
  let total = 0;
  for (const [name, { size }] of files) {
    if (size > MAX_BYTES)
      throw damaged(file, new InvalidContent(`${name} is beyond the ${sizeText(MAX_BYTES)} of one part`));
    total += size;
  }
  // The values are in memory three times: as parts, concatenated, and as the history.
  const maxBytes = Math.min(MAX_UNPACKED_BYTES, host.memory() / 3);
  if (total <= maxBytes) return;
  const limit = maxBytes < MAX_UNPACKED_BYTES ? 'this machine has the memory to open' : 'the limit is';
  throw fileError(
    'too-large',
    file,
    `it unpacks to ${sizeText(total)}, and ${limit} ${sizeText(maxBytes)}. ${SAVE_LESS}`,
  );
}

function readData(read: ReadPart, manifest: Manifest): SimulationData {
  const { options, stepsDone, finished, freelyScheduled, globals, functions, marks } = manifest;
  const units = readUnits(read, manifest.classes);
  assertValid(new Set(functions.map(({ id }) => id)).size === functions.length, 'a function is listed twice');
  const keys = manifest.variables.map(({ unitClass, name, type }) => JSON.stringify([unitClass, name, type]));
  assertValid(new Set(keys).size === keys.length, 'a variable is listed twice');
  const variables = manifest.variables.map((entry) => {
    assertValid(entry.width === units.sizeOf(entry.unitClass), `${entry.name} does not fit its class`);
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
function checkState(state: StateData, id: string, units: UnitTable): void {
  const inside = (_: string, item: { unit?: unknown; is?: unknown } | null): unknown => {
    assertValid(typeof item?.unit !== 'number' || item.unit < units.id.length, `the state of ${id} names no unit`);
    return item?.is === 'buffer' || item?.is === 'event' ? undefined : item;
  };
  JSON.stringify(state, inside);
  const buffersHold = state.nodes.every(
    (node) => node.is !== 'view' || state.nodes[(node.buffer as { node: number }).node]?.is === 'buffer',
  );
  assertValid(buffersHold, `the state of ${id} lacks a buffer`);
  reviveState(state, id, new Landscape().registry, () => Object.prototype);
}
