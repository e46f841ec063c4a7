import { host } from '../../host/index.js';
import { Zip, type ZipInputFile } from 'fflate';
import { ThalwegError } from '../../errors.js';
import type { SimulationData } from '../../run/capture/capture.js';
import { MAX_BYTES, MAX_SAVED_BYTES, MAX_UNPACKED_BYTES, sizeText } from '../limits.js';
import { withExplicitUndefined } from './json.js';
import { landscapeParts, unitsPart } from './landscape.js';
import { jsonPart, type Part } from './parts.js';
import { FORMAT, VERSION, type Manifest } from './schema.js';
import { variableParts } from './variables.js';

/** The fields of the manifest that are not in the captured data. */
interface Extras {
  inputDir: string;
  inputs: Manifest['inputs'];
  functions: Pick<Manifest['functions'][number], 'checksum' | 'recipe'>[];
  dataset: object | undefined;
}

function* partsOf(data: SimulationData, { inputDir, inputs, functions, dataset }: Extras): Generator<Part> {
  const { options, stepsDone, finished, freelyScheduled, globals, marks } = data;
  yield unitsPart(data.units);
  yield* landscapeParts(data.landscape, 'landscape');
  if (data.origin) yield* landscapeParts(data.origin, 'start');
  const variables = [];
  for (const [i, variable] of data.variables.entries()) {
    const files = [];
    for (const part of variableParts(variable, `variables/${i}`)) {
      files.push(part[0]);
      yield part;
    }
    variables.push({ ...variable.info, width: variable.width, files });
  }
  yield jsonPart('messages.json', data.messages);
  yield jsonPart('manifest.json', {
    ...{ format: FORMAT, version: VERSION, options: { ...options, inputDir }, stepsDone, finished, freelyScheduled },
    ...{ edited: Boolean(data.origin), classes: data.units.classes, variables, inputs, globals, marks, dataset },
    functions: data.functions.map(({ memory, ...item }, i) => ({
      ...item,
      ...functions[i],
      // Without its optional parameters, a function would seem to have been given others, and be checked again.
      memory: memory && { ...memory, params: withExplicitUndefined(memory.params) },
    })),
  });
}

async function* zipped(parts: Iterable<Part>, file: string): AsyncGenerator<Uint8Array> {
  const ready: Uint8Array[] = [];
  const zip = new Zip((error, chunk) => {
    if (error) throw error;
    ready.push(chunk);
  });
  let [total, unpacked, count] = [0, 0, 0];
  for (const [filename, bytes] of parts) {
    const packed = await host.deflateRaw(bytes, 1);
    total += packed.length + 256;
    unpacked += bytes.length;
    if (bytes.length > MAX_BYTES || total > MAX_SAVED_BYTES || unpacked > MAX_UNPACKED_BYTES || ++count >= 0xffff) {
      const [most, whole, part] = [MAX_SAVED_BYTES, MAX_UNPACKED_BYTES, MAX_BYTES].map(sizeText);
      throw new ThalwegError(
        'too-large',
        `${file} was not written: a saved file holds at most ${most}, which unpack to ${whole}, with ${part} in one part, ` +
          `and ${filename} goes beyond that. Give the simulation a smaller keep, or save its results with table(…).save().`,
      );
    }
    // With a fixed date, the same simulation gives the same bytes.
    const mtime = new Date(2000, 0, 1);
    const entry: ZipInputFile = {
      filename,
      size: bytes.length,
      crc: host.crc32(bytes),
      compression: 8,
      mtime,
    };
    zip.add(entry);
    entry.ondata!(null, packed as Uint8Array<ArrayBuffer>, true);
    yield* ready.splice(0);
  }
  zip.end();
  yield* ready;
}

export function writeArchive(path: string, data: SimulationData, extras: Extras): Promise<void> {
  return host.replaceFile(path, zipped(partsOf(data, extras), path));
}
