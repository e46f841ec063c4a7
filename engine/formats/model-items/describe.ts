import { host } from '../../host/index.js';
import type { Unit } from '../../landscape/unit.js';
import type { Size } from '../../library/generators/target.js';
import { recipeOf, type Recipe } from '../../library/recipes.js';
import type { ParamDeclaration, ParamValue } from '../../model/declarations.js';
import type { PluggableFunction } from '../../model/function.js';
import type { ParamValues } from '../../model/params.js';
import type { Simulation } from '../../run/simulation.js';
import type { FileChanges } from '../../host/files.js';
import { toDuration } from '../../time/durations.js';
import type { ModelItem } from '../description.js';
import { EXTRA_PARAMS, RAIN_FILES } from './names.js';
import { writeColumns, writeSources } from './write-inputs.js';

type Texts = Record<string, string>;
type GeneratorRecipe = Extract<Recipe, { maker: 'fixed' | 'random' | 'series' | 'columns' }>;

interface Destination {
  files: FileChanges;
  /** A table of sources lists every unit, so one series for all needs their ids. */
  sim: Simulation;
}

/** The item that stands for a library function in a dataset, with its series added to `files`; else undefined. */
export function describeItem(
  fn: PluggableFunction,
  given: ParamValues,
  destination: Destination,
): ModelItem | undefined {
  const recipe = recipeOf(fn);
  const params = textsOf(given);
  const item = { kind: 'function', id: fn.id, place: fn.id, params } as const;
  switch (recipe?.maker) {
    case undefined:
      return undefined;
    case 'ready':
      return item;
    case 'gaugeRain':
      writeSources(recipe.input, unitsOf(destination.sim, 'SU'), destination.files, RAIN_FILES, 'raingauge');
      return item;
    case 'unusable': {
      const { attributes } = recipe.input;
      return attributes ? { kind: 'generator', attributes, place: fn.id, params } : item;
    }
    case 'fixed':
    case 'random':
    case 'series':
    case 'columns':
      return describeGenerator(fn, recipe, { ...callParams(fn, recipe, destination.sim), ...params }, destination);
    default:
      return { ...item, params: { ...params, [EXTRA_PARAMS.recipe]: JSON.stringify(recipe) } };
  }
}

function describeGenerator(
  fn: PluggableFunction,
  recipe: GeneratorRecipe,
  params: Texts,
  { files, sim }: Destination,
): ModelItem {
  // These may be left from a generator that this one has replaced.
  for (const name of Object.values(EXTRA_PARAMS)) delete params[name];
  // The hash keeps apart ids that differ only in case, or in what a file's name cannot hold.
  const stem = `${fn.id
    .replace(/[^\w.-]+/g, '_')
    .replace(/^\W+/, '')
    .slice(0, 80)}-${host.sha256(fn.id).slice(0, 6)}`;
  const item = (attributes: Texts, measures: string[], usualId: string): ModelItem => {
    if (measures.some(Boolean)) params[EXTRA_PARAMS.measure] = measures.join(';');
    if (fn.id !== usualId) params[EXTRA_PARAMS.id] = fn.id;
    return { kind: 'generator', attributes, place: fn.id, params };
  };
  if (recipe.maker === 'columns') {
    const { variables } = recipe.input;
    params.datafile = `${stem}.csv`;
    writeColumns(variables, files, params.datafile);
    return item(
      {
        method: 'inject-multicol',
        variables: variables.map(({ unitClass, name }) => `${unitClass}#*:${name}`).join(';'),
      },
      variables.map(({ measure }) => measure),
      `inject-multicol.${variables[0].unitClass}.${variables[0].name}`,
    );
  }

  const { unitClass, name, measure = '', size } = recipe.input;
  const method = recipe.maker === 'series' ? recipe.input.method : recipe.maker;
  const attributes: Texts = { varname: name, unitsclass: unitClass, method, ...sizeAttribute(size) };
  if (recipe.maker === 'series') {
    const names = { sources: `${stem}.sources.xml`, distribution: `${stem}.distribution.dat` };
    writeSources(recipe.input.sources, unitsOf(sim, unitClass), files, names, stem);
    Object.assign(params, names);
  } else {
    const { type = 'double', period } = recipe.input;
    if (type !== 'double') attributes.vartype = type;
    if (period !== undefined) params.deltat = String(toDuration(period, `The period of ${fn.id}`));
  }
  const generator = item(attributes, [measure], `${method}.${unitClass}.${name}`);
  if (method !== 'hold' && method !== 'accumulate') return generator;
  // It is written as a simulator, which OpenFLUID refuses. As an interp generator it would silently give other numbers.
  return {
    kind: 'function',
    id: fn.id,
    place: fn.id,
    params: { ...params, [EXTRA_PARAMS.generator]: JSON.stringify(attributes) },
  };
}

/** The parameters that a generator's call gave it. They are its defaults, so a global one comes first. */
function callParams(fn: PluggableFunction, { input }: GeneratorRecipe, sim: Simulation): Texts {
  const given = (Object.entries(fn.params ?? {}) as [string, ParamDeclaration][]).filter(
    ([name, param]) => name in input && param.default !== undefined && !Object.hasOwn(sim.world.model.globals, name),
  );
  return textsOf(Object.fromEntries(given.map(([name, param]) => [name, param.default!])));
}

function sizeAttribute(size: Size | undefined): Texts {
  return size === undefined
    ? {}
    : { varsize: typeof size === 'number' && size > 1 ? String(size) : `[${String(size)}]` };
}

function textsOf(values: ParamValues): Texts {
  const textOf = (value: ParamValue): string =>
    typeof value !== 'object' ? String(value) : typeof value[0] === 'string' ? value.join(';') : `[${value.join(',')}]`;
  return Object.fromEntries(Object.entries(values).map(([name, value]) => [name, textOf(value)]));
}

function unitsOf(sim: Simulation, unitClass: string): Unit[] {
  return sim.unitCount(unitClass) > 0 ? sim.units(unitClass) : [];
}
