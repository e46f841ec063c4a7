import { readFile, stat } from 'node:fs/promises';
import { messageOf, ThalwegError } from '../../errors.js';
import { Landscape } from '../../landscape/landscape.js';
import type { SimulationData } from '../../run/capture/capture.js';
import { reviveState, type StateData } from '../../run/capture/state.js';
import { isZip, openZip } from '../gis/zip.js';
import { MOST_BYTES, readBytes } from '../text/file.js';
import { noteInput } from '../text/inputs.js';
import { fromJson } from './json.js';
import { readLandscape, readUnits, type Census } from './landscape.js';
import { readJson, type ReadPart } from './parts.js';
import { checked, Damage, demand, FORMAT, Manifest, Messages, VERSION } from './schema.js';
import { readVariable } from './variables.js';
import { LARGEST_FILE } from './write.js';

/** The refusal of a file in which something was found wrong. */
export function damaged(file: string, cause: unknown): ThalwegError {
  const what = cause instanceof Damage ? cause.message : `its content is not valid (${messageOf(cause)})`;
  const text = `${file} is damaged: ${what}. Fetch another copy, or save the simulation again.`;
  return new ThalwegError('damaged-file', text, { cause });
}

/** A saved file may be larger than any other input. */
async function bytesOf(file: string): Promise<Buffer> {
  const size = (await stat(file).catch(() => undefined))?.size ?? 0;
  if (size <= MOST_BYTES || size > LARGEST_FILE) return readBytes(file);
  const bytes = await readFile(file);
  noteInput(file, bytes);
  return bytes;
}

/** Reads a saved file, and checks all that the engine would take on trust. */
export async function readArchive(file: string): Promise<{ data: SimulationData; manifest: Manifest }> {
  const bytes = await bytesOf(file);
  const foreign = new ThalwegError(
    'not-a-simulation',
    `${file} is not a saved simulation. Name a file that saveSimulation wrote; a dataset opens with openDataset.`,
  );
  if (!isZip(bytes)) throw bytes.length === 0 ? damaged(file, new Damage('it is empty')) : foreign;
  const guarded = <T>(work: () => T, fault?: string): T => {
    try {
      return work();
    } catch (cause) {
      throw fault ? new Damage(fault, { cause }) : damaged(file, cause);
    }
  };
  const files = guarded(() => guarded(() => openZip(bytes, file), 'it is cut short, or its index is broken'));
  const read: ReadPart = (name) => {
    demand(files.has(name), `${name} is missing`);
    return guarded(files.get(name)!, `${name} does not match its checksum`);
  };
  if (!files.has('manifest.json') && !files.has('units.arrow')) throw foreign;
  const head = Object(guarded(() => fromJson(read('manifest.json').toString()))) as Record<string, unknown>;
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
