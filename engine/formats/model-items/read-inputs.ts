import type { InjectedVariable } from '../../library/generators/columns.js';
import { toRecords } from '../../library/records.js';
import type { Sources } from '../../library/sources.js';
import { describe } from '../../message-text.js';
import type { ParamValues } from '../../model/params.js';
import type { Simulation } from '../../run/simulation.js';
import type { TimeRule } from '../../time/clock.js';
import { splitList } from '../../value-text.js';
import { readDistributedSeries, type ItemFileOptions } from '../series/distributed.js';
import { parseSelector, readMulticolumn } from '../series/multicolumn.js';
import { fileError } from '../text/places.js';

/** What a model item needs to know of its dataset. */
export interface ItemContext {
  dir: string;
  globals: ParamValues;
  rule: TimeRule;
  sim: Simulation;
  options?: ItemFileOptions;
}

export async function readSources(
  files: { sources: string; distribution: string },
  { dir, options }: ItemContext,
): Promise<Sources> {
  const { sources, distribution } = await readDistributedSeries(dir, files.sources, files.distribution, options);
  const positions = new Map([...sources.keys()].map((id, i) => [id, i]));
  return {
    records: [...sources.values()].map(({ times, values, file, lines }) =>
      toRecords({ times, values, file: `${file} (lines ${lines[0]} to ${lines[1]})` }, '', files.sources),
    ),
    byUnit: Object.fromEntries([...distribution].map(([unit, id]) => [unit, positions.get(id)!])),
    distributionFile: files.distribution,
  };
}

/** The variables that a selection such as `Plot#*:rain;Plot#1:wind` names, each with its columns in a file. */
export async function readColumns(
  selection: string,
  datafile: string,
  place: string,
  { dir, options }: ItemContext,
): Promise<InjectedVariable[]> {
  const variables: InjectedVariable[] = [];
  const pieces = splitList(selection.trim());
  for (const text of pieces.length > 0 ? pieces : [selection]) {
    const selector = parseSelector(text);
    if (!selector || selector.unitClass === '*' || selector.variable === '*') {
      throw fileError(
        'bad-generator',
        place,
        `variables holds ${describe(text)}. Write class#ID:variable, as in Plot#*:rain.`,
      );
    }
    const { unitClass, id, variable: name } = selector;
    let variable = variables.find((each) => each.unitClass === unitClass && each.name === name);
    if (!variable) variables.push((variable = { unitClass, name, measure: '', columns: {}, selected: [] }));
    if (id === '*') delete variable.selected;
    else variable.selected?.push(id);
  }
  const { times, columns } = await readMulticolumn(dir, datafile, options);
  for (const { unitClass, id, variable: name, values } of columns) {
    const variable = variables.find((each) => each.unitClass === unitClass && each.name === name);
    const file = `The column ${unitClass}#${id}:${name} of ${datafile}`;
    if (variable) variable.columns[id] = toRecords({ times, values: values.map((x) => x ?? NaN), file }, '', datafile);
  }
  return variables;
}
