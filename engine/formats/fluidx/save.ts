import { host } from '../../host/index.js';
import { utf8Bytes } from '../../bytes.js';
import { isAbsolute, resolve } from '../../host/paths.js';
import { checkOptions, nonEmptyText } from '../../arguments.js';
import type { FileChanges } from '../../host/files.js';
import { ThalwegError } from '../../errors.js';
import { undoEdits } from '../../landscape/edits.js';
import type { Landscape } from '../../landscape/landscape.js';
import { count, listOf } from '../../message-text.js';
import type { ParamValue } from '../../model/declarations.js';
import type { ParamValues } from '../../model/params.js';
import { ensureIdle } from '../../run/activity.js';
import type { Simulation } from '../../run/simulation.js';
import type { World } from '../../run/world.js';
import { simulationWorld } from '../simulation-argument.js';
import type { ModelItem } from '../description.js';
import { describeItem } from '../model-items/index.js';
import { MAX_BYTES, sizeText } from '../limits.js';
import { lineAt, printWarning } from '../text/places.js';
import { element, openfluidXml } from '../text/xml.js';
import { byClassAndId } from './build-landscape.js';
import { originalOf } from './build-model.js';
import { copyInput } from './copy-inputs.js';
import { withExtension } from './folder.js';
import { datasetInfoOf } from './dataset-info.js';
import { EXTRAS_VERSION } from './read.js';
import { saveDatasetShapes } from './shapes.js';
import { checkName, dateText, domainXml } from './write-domain.js';
import { datastoreXml, monitoringXml, paramsXml } from './write-outputs.js';

const FILES = ['datastore', 'domain', 'model', 'monitoring', 'run'].map((section) => `${section}.fluidx`);

/**
 * Saves the landscape, the model and the period as an OpenFLUID 2.2 dataset, which `openDataset` reads back the same.
 * It is saved completely or not at all. Results are not saved, and of your own functions only the id and the parameters.
 */
export async function saveDataset(
  sim: Simulation,
  dir: string,
  options: { /** True to replace the dataset that the simulation was opened from. */ overwrite?: boolean } = {},
): Promise<void> {
  const world = simulationWorld(sim, 'saveDataset', 'folder');
  checkOptions(options, ['overwrite'], 'saveDataset');
  ensureIdle(world, 'saveDataset');
  const target = resolve(nonEmptyText(dir, `A dataset's folder`));
  const info = datasetInfoOf(world);
  if (target === info?.dir && !options.overwrite) {
    const cure = 'Choose another folder or, to replace the original, give the option overwrite: true.';
    throw new ThalwegError('would-overwrite', `The simulation was opened from ${dir}. ${cure}`);
  }
  const others = withExtension(await host.listFolder(target).catch(() => []), /\.fluidx$/i).filter(
    (name) => !FILES.includes(name),
  );
  if (others.length > 0) {
    const text = `${dir} holds ${listOf(others)}, which would be read as part of the saved dataset. Choose an empty folder.`;
    throw new ThalwegError('would-mix', text);
  }

  // Opening the dataset runs the functions again, so what they added must not be in it.
  const landscape = world.landscape.copy();
  landscape.journal = world.landscape.journal.copy();
  undoEdits(landscape, 0);
  const [datastore, domain, monitoring, run] = [
    datastoreXml(info),
    withinSizeLimit(() => domainXml(landscape)),
    monitoringXml(info),
    runXml(world, landscape),
  ];
  const written: FileChanges = new Map();
  const sections = [datastore, domain, modelXml(sim, written), monitoring, run];
  FILES.forEach((name, i) => written.set(name, openfluidXml([sections[i]])));
  saveDatasetShapes(landscape, written);
  host.replaceFiles(target, new Map([...(await copyInputs(world, target)), ...written]));
  const loose = landscape.looseLinks.flow.size + landscape.looseLinks.family.size;
  if (loose > 0)
    printWarning(`${target} was saved without ${count(loose, 'link')} with a missing end: see sim.check().`);
}

/** Refuses a text that would be too large for `openDataset` to read. */
function withinSizeLimit(write: () => string): string {
  try {
    const text = write();
    // The element around it indents each line.
    if (utf8Bytes(text).length + 2 * lineAt(text, text.length) + 100 <= MAX_BYTES) return text;
  } catch (thrown) {
    if (!(thrown instanceof RangeError)) throw thrown;
  }
  const cause = `The landscape would take more than the ${sizeText(MAX_BYTES)} that a dataset's file may hold.`;
  throw new ThalwegError('too-large', `${cause} Use saveSimulation.`);
}

/** The files that the datastore, the parameters and the functions' signatures name. */
async function copyInputs(world: World, target: string): Promise<FileChanges> {
  const files: FileChanges = new Map();
  const { inputDir } = world.settings.environment;
  if (inputDir === target) return files;
  for (const { id, source } of datasetInfoOf(world)?.datastore ?? []) {
    if (isAbsolute(source) || (await copyInput(inputDir, files, source, true))) continue;
    printWarning(`The file ${source} of the datastore item ${id} is not inside ${inputDir}, and was not copied.`);
  }
  const { items, globals } = world.model;
  const named = items.flatMap(({ signature, stored, chosen }) => [
    ...(signature?.requiresFiles ?? []),
    ...Object.values({ ...stored, ...chosen }),
  ]);
  for (const name of new Set([...named, ...Object.values(globals)]))
    if (typeof name === 'string') await copyInput(inputDir, files, name);
  return files;
}

/** The `model` element. The series of its generators are added to `files`. */
function modelXml(sim: Simulation, files: FileChanges): string {
  const { world } = sim;
  const { model } = world;
  const dormant = datasetInfoOf(world)?.dormant ?? [];
  const skippedAfter = (test: (id?: string) => boolean): string[] =>
    dormant.filter(({ after }) => test(after)).map(({ item, enabled }) => itemXml(item, enabled));
  const globals = paramsXml(asText(world, model.globals));
  const children = [
    ...(globals.length > 0 ? [element('gparams', {}, globals)] : []),
    ...skippedAfter((id) => id === undefined),
  ];
  for (const { id, signature, stored, chosen } of model.items) {
    // A default is written out, since the file may be read by a program that has another, or none.
    const defaults = [...(signature?.params ?? [])].filter(
      ([name, param]) => param.default !== undefined && !Object.hasOwn(model.globals, name),
    );
    const params = {
      ...Object.fromEntries(defaults.map(([name, param]) => [name, param.default!])),
      ...stored,
      ...chosen,
    };
    const described = signature && describeItem(originalOf(signature.fn), { ...stored, ...chosen }, { files, sim });
    children.push(
      itemXml(described ?? { kind: 'function', id, place: '', params: asText(world, params) }, true),
      ...skippedAfter((after) => after === id),
    );
  }
  return element('model', {}, [
    ...children,
    ...skippedAfter((after) => after !== undefined && !model.items.some(({ id }) => id === after)),
  ]);
}

function itemXml(item: ModelItem, enabled: boolean): string {
  const [tag, attributes] =
    item.kind === 'function' ? ['simulator', { ID: checkName(item.id, 'function') }] : ['generator', item.attributes];
  return element(tag, { ...attributes, enabled: Number(enabled) }, paramsXml(item.params));
}

function asText({ settings, clock }: World, values: ParamValues): Record<string, string> {
  const { inputDir, outputDir } = settings.environment;
  const text = (value: ParamValue): string => {
    if (typeof value !== 'string' || clock.rule === '1.6') return [value].flat().join(';');
    return value.replaceAll(outputDir, '${dir.output}').replaceAll(inputDir, '${dir.input}');
  };
  return Object.fromEntries(Object.entries(values).map(([name, value]) => [name, text(value)]));
}

/** Settings that 2.2 cannot hold go in `thalweg-…` attributes, which OpenFLUID ignores. */
function runXml({ clock, settings }: World, landscape: Landscape): string {
  const sorted = landscape.unitsInOrderAdded().every((unit, i, all) => i === 0 || byClassAndId(all[i - 1], unit) < 0);
  const extras = {
    'thalweg-rule': clock.rule === '2.x' ? undefined : clock.rule,
    'thalweg-seed': settings.randomSeed || undefined,
    'thalweg-ties': sorted ? undefined : 'as-listed',
  };
  return element('run', { 'thalweg-format': EXTRAS_VERSION, ...extras }, [
    element('scheduling', { deltat: clock.deltaT, constraint: settings.constraint }),
    element('period', { begin: dateText(clock.dateOf(0)), end: dateText(clock.dateOf(clock.duration)) }),
    ...(Number.isFinite(settings.keep) ? [element('valuesbuffer', { size: settings.keep })] : []),
  ]);
}
