import { checkOptions, nonEmptyText } from '../../arguments.js';
import { simulation, type Simulation } from '../../run/simulation.js';
import type { World } from '../../run/world.js';
import { toDate } from '../../time/dates.js';
import type { DatasetDescription, RunSection } from '../description.js';
import { attachOutputs } from '../outputs/attach.js';
import { checkReadingOptions, readDates, type DateOptions } from '../text/dates.js';
import { fileError, printWarning } from '../text/places.js';
import { buildLandscape } from './build-landscape.js';
import { buildModel } from './build-model.js';
import { readFolder } from './folder.js';
import { setDatasetInfo } from './dataset-info.js';
import { loadDatasetShapes } from './shapes.js';

/** How to open a dataset. */
export interface DatasetOptions extends DateOptions {
  /** False to read only the landscape and the period, and bring your own functions. */
  model?: boolean;
  /** Where the dataset's outputs are written as it runs. Without it, no file is written. */
  outputDir?: string;
  /** Keeps this many of the latest steps, in place of the dataset's `valuesbuffer`. `Infinity` keeps them all. */
  keep?: number;
  /** Fixes the random draws; 0 by default. */
  randomSeed?: number;
  /** The decimal mark of the series and of tables with semicolons. It is needed only for ambiguous values, such as 1,250. */
  decimal?: '.' | ',';
  /** The encoding of the files, if it is not UTF-8, UTF-16, Latin-1 or Windows-1252. */
  encoding?: string;
}

const OPTIONS = ['model', 'outputDir', 'keep', 'randomSeed', 'dateOrder', 'timeZone', 'decimal', 'encoding'];
const MAX_SHOWN = 8;

/** Opens an OpenFLUID dataset or project, of 1.6 to 2.2, ready to step: `const sim = await openDataset('Roujan')`. */
export async function openDataset(dir: string, options: DatasetOptions = {}): Promise<Simulation> {
  checkOptions(options, OPTIONS, 'openDataset');
  checkReadingOptions(options);
  const { dir: inputDir, description } = await readFolder(nonEmptyText(dir, `A dataset's folder`), options.encoding);
  const { warnings } = description;
  const warn = (text: string): void => void warnings.push(text);
  const run = runOf(description, dir);
  const texts = [...run.period, ...description.events.map(({ date }) => date)];
  const [begin, end, ...dates] = readDates(
    texts.map(({ text }) => text),
    (i) => texts[i].place,
    options,
  );
  if (end <= begin) {
    throw fileError('bad-period', run.period[1].place, 'the run ends no later than it begins. Give a later end.');
  }
  const sim = simulation({
    begin: toDate(begin),
    end: toDate(end),
    deltaT: run.deltaT,
    timeRule: run.extras.rule ?? (run.version === '2.x' ? '2.x' : '1.6'),
    constraint: run.constraint,
    keep: options.keep ?? run.keep,
    randomSeed: options.randomSeed ?? run.extras.randomSeed,
    inputDir,
    outputDir: options.outputDir,
  });
  buildLandscape(sim.world.landscape, description, run, dates, { decimal: options.decimal, warn });
  const { datastore, observers, outputSets, models } = description;
  await loadDatasetShapes(sim.world.landscape, inputDir, datastore, warn);
  if (options.model === false) {
    setDatasetInfo(sim.world, { dir: inputDir, datastore, observers: [], outputSets: [], dormant: [] });
  } else {
    if (!models[0]?.items.length) {
      const cure = 'Add a <simulator ID="…"/> to it or, to read the landscape alone, give the option model: false.';
      throw fileError(
        'no-model',
        models[0]?.place ?? dir,
        `the <model> section is ${models[0] ? 'empty' : 'missing'}. ${cure}`,
      );
    }
    const { dateOrder, timeZone, decimal, encoding } = options;
    const dormant = await buildModel(sim, models[0], { dateOrder, timeZone, decimal, encoding, warn });
    attachOutputs(sim.world, description, run, warn);
    setDatasetInfo(sim.world, { dir: inputDir, datastore, observers, outputSets, dormant });
  }
  reportWarnings(sim.world, warnings);
  return sim;
}

function runOf(
  { runs, models, otherXmlFiles, warnings }: DatasetDescription,
  dir: string,
): RunSection & Required<Pick<RunSection, 'period' | 'deltaT'>> {
  for (const [name, [first, second]] of [
    ['model', models],
    ['run', runs],
  ] as const) {
    if (!second) continue;
    const text = `this is a second <${name}> section, after that of ${first.place}. Remove one, or move its file out of the folder.`;
    throw fileError('duplicate-section', second.place, text);
  }
  const [run] = runs;
  for (const name of otherXmlFiles.filter((each) => /\.fluidx$/i.test(each))) {
    const text = 'its outer element is not <openfluid>. Correct that, or move the file out of the folder.';
    if (run?.version !== '1.x') throw fileError('bad-dataset', name, text);
    warnings.push(`${name} was left out: ${text}`);
  }
  const [step, span] = [
    '<scheduling deltat="3600"/>',
    '<period begin="2024-06-01 00:00:00" end="2024-06-02 00:00:00"/>',
  ];
  if (!run) throw fileError('no-run', dir, `no file has a <run> section. Add one, such as <run>${step}${span}</run>.`);
  const { deltaT, period } = run;
  if (!deltaT) throw fileError('bad-dataset', run.place, `<run> gives no time step. Add one, such as ${step}.`);
  if (!period) throw fileError('bad-dataset', run.place, `<run> gives no period. Add one, such as ${span}.`);
  return { ...run, deltaT, period };
}

/** Prints the warnings, and stores them at a time before the first step, so that a reset does not remove them. */
function reportWarnings({ messages, clock }: World, warnings: string[]): void {
  const texts = [...new Set(warnings)];
  for (const text of texts) {
    messages.add(
      { level: 'warning', text, functionId: 'openDataset', stage: 'initParams', step: 0, date: clock.dateOf(0) },
      -1,
    );
  }
  messages.reported = messages.list.length;
  texts.slice(0, MAX_SHOWN).forEach(printWarning);
  if (texts.length > MAX_SHOWN) printWarning(`${texts.length - MAX_SHOWN} more: see sim.messages.`);
}
