import type { DatasetDescription, ModelSection, RunSection } from '../description.js';
import type { TextFile } from '../text/places.js';
import { readXml, type XmlReader } from '../text/xml.js';
import { domainReader } from './read-domain.js';
import { FluidxFile, type Tag } from './tags.js';

const METHODS = ['fixed', 'random', 'interp', 'inject', 'inject-multicol'];

/** The version of the `thalweg-…` attributes that `saveDataset` writes. */
export const EXTRAS_VERSION = 1;

const NOT_FLUIDX = Symbol('not a FluidX file');
const ignore = (): void => undefined;

/** Adds what one file says to a description. Every spelling from 1.6 to 2.2 is accepted anywhere. */
export async function readFluidx(file: TextFile, into: DatasetDescription): Promise<void> {
  const source = new FluidxFile(file, into);
  const sections = source.reader({
    model: readModel,
    domain: () => domainReader(source),
    run: readRun,
    output: () => source.reader({ files: readFiles }),
    monitoring: () => source.reader({ observer: readObserver }),
    datastore: () => source.reader({ dataitem: readDataItem }),
    datasources: ignore,
  });
  try {
    await readXml(file, {
      child(name) {
        if (name !== 'openfluid') throw NOT_FLUIDX;
        return sections;
      },
    });
  } catch (thrown) {
    if (thrown !== NOT_FLUIDX) throw thrown;
    into.otherXmlFiles.push(file.name);
  }
}

function readModel({ source, place }: Tag): XmlReader {
  const model: ModelSection = { place, items: [], globals: {} };
  source.into.models.push(model);
  const readFunction = (tag: Tag): XmlReader | undefined => {
    const id = idOf(tag);
    if (!id) return undefined;
    const params = {};
    model.items.push({ kind: 'function', id, place: tag.place, params, enabled: tag.enabled });
    return tag.params(params);
  };
  return source.reader({
    gparams: (tag) => tag.params(model.globals),
    function: readFunction,
    simulator: readFunction,
    generator(tag) {
      const params = {};
      const attributes: Record<string, string> = { ...tag.attributes, method: tag.oneOf('method', METHODS) };
      if (attributes.method === 'inject-multicol') tag.text('variables');
      else Object.assign(attributes, { varname: tag.text('varname'), unitsclass: tag.unitClass });
      delete attributes.unitclass;
      delete attributes.enabled;
      model.items.push({ kind: 'generator', attributes, place: tag.place, params, enabled: tag.enabled });
      return tag.params(params);
    },
  });
}

function idOf({ attributes, source, place, name }: Tag): string | undefined {
  const id = (attributes.ID ?? attributes.fileID)?.trim();
  const key = name === 'function' ? 'fileID' : 'ID';
  if (!id) source.into.warnings.push(`${place}: <${name}> has no ${key}, and was left out. Add ${key}="…".`);
  return id;
}

function readRun(section: Tag): XmlReader {
  const { source, place, attributes } = section;
  const run: RunSection = { place, extras: {} };
  source.into.runs.push(run);
  if (attributes['thalweg-format']) {
    if (section.integer('thalweg-format', 1) > EXTRAS_VERSION) {
      section.fail('a later release of Thalweg saved this dataset. Update Thalweg to open it.');
    }
    run.extras.rule = section.oneOf('thalweg-rule', ['2.x', '1.6'], '2.x');
    run.extras.randomSeed = section.parseInteger(attributes['thalweg-seed'] ?? '0', -Infinity, 'thalweg-seed');
    run.extras.tiesAsListed = attributes['thalweg-ties'] === 'as-listed';
  }
  return source.reader({
    period(tag) {
      const [begin, end] = ['begin', 'end'].map((key) => ({ text: tag.text(key), place: tag.place }));
      run.period = [begin, end];
    },
    deltat(tag) {
      run.version ??= '1.x';
      let text = '';
      return { text: (piece) => void ((text += piece).trim() && (run.deltaT = tag.parseInteger(text, 1, 'content'))) };
    },
    scheduling(tag) {
      run.version = '2.x';
      run.deltaT = tag.integer('deltat', 1);
      run.constraint = tag.oneOf('constraint', ['none', 'dt-checked', 'dt-forced'], 'none');
    },
    valuesbuffer: (tag) => void (run.keep = tag.integer('steps' in tag.attributes ? 'steps' : 'size', 1)),
    simid: () => ({ text: (text) => void (run.simulationId ||= text.trim()) }),
    filesbuffer: ignore,
    progressout: ignore,
  });
}

function readFiles({ source, attributes }: Tag): XmlReader {
  return source.reader({
    set(tag) {
      source.into.outputSets.push({
        place: tag.place,
        files: attributes,
        name: tag.text('name'),
        unitClass: tag.unitClass,
        ids: tag.text('unitsIDs'),
        variables: tag.text('vars'),
        precision: tag.parseInteger(tag.attributes.precision ?? '5', 0, 'precision'),
      });
    },
  });
}

function readObserver(tag: Tag): XmlReader | undefined {
  const id = idOf(tag);
  if (!id) return undefined;
  const params = {};
  tag.source.into.observers.push({ id, place: tag.place, enabled: tag.enabled, params });
  return tag.params(params);
}

function readDataItem(tag: Tag): void {
  const { datastore } = tag.source.into;
  const id = tag.text('id');
  const duplicate = datastore.find((item) => item.id === id);
  if (duplicate) tag.fail(`the datastore has an item '${id}' already (${duplicate.place}). Give this one another id.`);
  datastore.push({
    place: tag.place,
    id,
    type: tag.oneOf('type', ['geovector', 'georaster']),
    source: tag.text('source'),
    unitClass: tag.hasClass ? tag.unitClass : undefined,
  });
}
