import type { LibraryFunction } from '../../library/function.js';
import { makeColumns } from '../../library/generators/columns.js';
import { makeFixed, type FixedInput } from '../../library/generators/fixed.js';
import { makeRandom } from '../../library/generators/random.js';
import { makeSeries, SERIES_METHODS, type SeriesInput } from '../../library/generators/series.js';
import type { Size } from '../../library/generators/target.js';
import { describe } from '../../message-text.js';
import type { ParamValues } from '../../model/params.js';
import { simulation } from '../../run/simulation.js';
import type { ModelItem } from '../description.js';
import { parseSelector } from '../series/multicolumn.js';
import { fileError } from '../text/places.js';
import { EXTRA_PARAMS } from './names.js';
import { readColumns, readSources, type ItemContext } from './read-inputs.js';

const TYPES = ['double', 'integer', 'boolean', 'string'];

/** `<method>.<class>.<variable>`. It differs from the id of a notebook's call, whose values the dataset's would override. */
export function generatorId({ attributes, params }: ModelItem & { kind: 'generator' }): string {
  const first = parseSelector(attributes.variables?.split(';')[0] ?? '');
  const [unitClass, name] = first ? [first.unitClass, first.variable] : [attributes.unitsclass, attributes.varname];
  return params[EXTRA_PARAMS.id] || [attributes.method, unitClass, name].filter(Boolean).join('.');
}

export async function readGenerator(
  id: string,
  attributes: Record<string, string>,
  { params: own, place }: ModelItem,
  context: ItemContext,
): Promise<LibraryFunction> {
  const { method, unitsclass: unitClass, varname, varsize = '1', vartype = 'double' } = attributes;
  const isRule2x = context.rule === '2.x';
  const params: ParamValues = {
    ...context.globals,
    ...Object.fromEntries(Object.entries(own).filter(([, text]) => text !== '' || vartype === 'string')),
  };
  const refuse = (text: string): never => {
    throw fileError('bad-generator', place, text);
  };
  const file = (name: string): string =>
    String(params[name] || refuse(`the generator needs the parameter ${name}. Add <param name="${name}" value="…"/>.`));
  const measure = own[EXTRA_PARAMS.measure] ?? '';

  if (method === 'inject-multicol') {
    const variables = await readColumns(attributes.variables, file('datafile'), place, context);
    variables.forEach((variable, i) => (variable.measure = measure.split(';')[i] ?? ''));
    return makeColumns({ id, variables, file: file('datafile') });
  }

  const size = readSize(varsize, refuse);
  const allowed = TYPES.slice(0, method === 'fixed' ? 4 : method === 'random' ? 3 : 1);
  if (!(size === undefined ? allowed : TYPES).includes(vartype))
    refuse(`vartype is ${describe(vartype)}. With the method ${method}, give one of: ${allowed.join(', ')}.`);
  const type = (size === undefined ? vartype : 'double') as FixedInput['type'];
  const target = { id, unitClass, name: String(varname).replace(/\[\]$/, ''), measure, size };

  if (method === 'fixed' || method === 'random') {
    const { deltat = '' } = params;
    if (deltat !== '' && !/^\s*0*[1-9]\d{0,14}\s*$/.test(String(deltat)))
      refuse(`the parameter deltat is ${describe(deltat)}. Give whole seconds, at least 1.`);
    // Before 2.0 there was no such parameter, so only the item's own can be meant.
    const period = deltat !== '' && (isRule2x || own.deltat) ? Number(deltat) : undefined;
    const fn =
      method === 'fixed'
        ? makeFixed({ ...target, type, period })
        : makeRandom({ ...target, type: type as 'double', period });
    checkParams(fn, params, place);
    return fn;
  }

  if (!SERIES_METHODS.includes(method))
    refuse(`the method is ${describe(method)}. Give fixed, random, interp, inject or inject-multicol.`);
  if (typeof size === 'object')
    refuse(`varsize asks for a matrix, which ${method} cannot make. Give a vector's length.`);
  const input = { ...target, method, partial: isRule2x } as SeriesInput;
  checkParams(makeSeries({ ...input, sources: { records: [] } }), params, place);
  const sources = await readSources({ sources: file('sources'), distribution: file('distribution') }, context);
  return makeSeries({ ...input, sources });
}

function readSize(text: string, refuse: (text: string) => never): Size | undefined {
  const [, plain, first, second] =
    /^(?:(\d{1,7})|\[([1-9]\d{0,6})(?:,([1-9]\d{0,6}))?\])$/.exec(text.replace(/\s/g, '')) ?? [];
  if (plain) return Number(plain) > 1 ? Number(plain) : undefined;
  if (!first || Number(first) * Number(second) >= 1e7)
    refuse(`varsize is ${describe(text)}. Give 1, a vector's length, or [columns,rows], for under ten million values.`);
  return second ? [Number(first), Number(second)] : Number(first);
}

/** Checks the generator's parameters now, on one unit, while their place in the dataset is still known. */
function checkParams(fn: LibraryFunction, params: ParamValues, place: string): void {
  const testSim = simulation({ steps: 1, deltaT: 1 });
  testSim.addUnit(fn.unitClass!, 1);
  testSim.register(fn);
  testSim.setGlobalParams(params);
  const [found] = testSim.check();
  if (!found) return;
  const text = found.message
    .split('\n')
    .at(-1)!
    .replace(/Give it with sim\.setParams.*/, 'Add it as a <param>.');
  throw fileError(found.code === 'raised' ? 'bad-parameter' : found.code, place, text);
}
