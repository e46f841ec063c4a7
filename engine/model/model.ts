import { ThalwegError } from '../errors.js';
import { describe, suggest } from '../message-text.js';
import type { ParamValue } from './declarations.js';
import type { PluggableFunction } from './function.js';
import { convertParam, copyParam, type ParamValues } from './params.js';
import { readSignature, type Signature } from './signature.js';

/** One function of the model, with its parameter values. */
export interface ModelItem {
  readonly id: string;
  /** Undefined for a function that a dataset names and nobody has supplied. */
  readonly signature: Signature | undefined;
  /** The values that a dataset gave it. */
  readonly stored: ParamValues;
  /** The values from `setParams`, which take precedence. */
  readonly chosen: ParamValues;
}

/** The functions in running order, and the global parameters. Each change makes a new model. */
export interface Model {
  readonly items: readonly ModelItem[];
  readonly globals: ParamValues;
}

export const EMPTY_MODEL: Model = { items: [], globals: {} };

/** The items of a list by id, so that registering many functions does not search the list for each. */
const indexes = new WeakMap<readonly ModelItem[], Map<string, ModelItem>>();

function indexOf(items: readonly ModelItem[]): Map<string, ModelItem> {
  let index = indexes.get(items);
  if (!index) indexes.set(items, (index = new Map(items.map((item) => [item.id, item]))));
  return index;
}

/** The item of an id, if there is one. */
export function findItem({ items }: Model, id: string): ModelItem | undefined {
  return indexOf(items).get(id);
}

/** The item of an id; an error if there is none. */
export function itemOf(model: Model, id: string): ModelItem {
  const item = findItem(model, id);
  if (item) return item;
  const ids = model.items.map((each) => each.id);
  throw new ThalwegError('unknown-function', `The model has no function ${describe(id)}. ${suggest(id, ids)}`);
}

/** Adds a function at the end or `before` another; one with the same id is replaced, and keeps its position unless `before` is given. */
export function withFunction(model: Model, fn: PluggableFunction, before?: string): Model {
  const signature = readSignature(fn);
  const { id } = signature;
  const old = findItem(model, id);
  // A user who edits a default and runs the cell again expects the new default, not a value that they set earlier.
  const kept = (values: ParamValues = {}): ParamValues => {
    const defaultOf = (of: Signature, name: string): string => JSON.stringify(of.params.get(name)?.default);
    const edited = (name: string): boolean =>
      defaultOf(signature, name) !== defaultOf(old!.signature ?? signature, name);
    return Object.fromEntries(Object.entries(values).filter(([name]) => !edited(name)));
  };
  // A different function under the same id keeps the dataset's values, whatever its defaults.
  const sameCode = String(old?.signature?.hooks.runStep) === String(signature.hooks.runStep);
  const item = { id, signature, stored: sameCode ? kept(old!.stored) : (old?.stored ?? {}), chosen: kept(old?.chosen) };
  return withItem(model, id, item, before === undefined || (old && before === id) ? undefined : itemOf(model, before));
}

export function withoutFunction(model: Model, id: string): Model {
  return withItem(model, itemOf(model, id).id, undefined);
}

export function withParams(model: Model, id: string, values: ParamValues): Model {
  const item = itemOf(model, id);
  const declared = item.signature?.params;
  const checked = entriesOf(values, 'setParams').map(([name, value]) => {
    const param = declared?.get(name);
    if (param) return [name, convertParam(id, name, param, value)];
    if (!declared) return [name, copyParam(name, value)];
    throw new ThalwegError('unknown-parameter', `${id} has no parameter '${name}'. ${suggest(name, declared.keys())}`);
  });
  return withItem(model, id, { ...item, chosen: { ...item.chosen, ...Object.fromEntries(checked) } });
}

export function withGlobals(model: Model, values: ParamValues): Model {
  const checked = entriesOf(values, 'setGlobalParams').map(([name, value]) => [name, copyParam(name, value)]);
  return { ...model, globals: { ...model.globals, ...Object.fromEntries(checked) } };
}

function entriesOf(values: ParamValues, call: string): [string, ParamValue][] {
  if (typeof values === 'object' && values !== null && !Array.isArray(values)) return Object.entries(values);
  throw new ThalwegError('bad-parameter', `${call} takes values by name, as in { k: 0.3 }, not ${describe(values)}.`);
}

/** Replaces the item of an id, or with undefined removes it. It goes `before` another, else in its old place, else last. */
function withItem(model: Model, id: string, item: ModelItem | undefined, before?: ModelItem): Model {
  const index = indexOf(model.items);
  const old = index.get(id);
  const oldPosition = old ? model.items.indexOf(old) : model.items.length;
  const others = old ? model.items.toSpliced(oldPosition, 1) : model.items;
  const items = item ? others.toSpliced(before ? others.indexOf(before) : oldPosition, 0, item) : others;
  // The new list takes the index over. The old list makes another if it is asked again.
  indexes.delete(model.items);
  if (item) index.set(id, item);
  else index.delete(id);
  indexes.set(items, index);
  return { ...model, items };
}
