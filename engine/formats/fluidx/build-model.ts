import { listOf } from '../../message-text.js';
import type { Diagnostic } from '../../model/checks.js';
import { readSignature } from '../../model/signature.js';
import type { Simulation } from '../../run/simulation.js';
import type { World } from '../../run/world.js';
import type { ModelItem, ModelSection } from '../description.js';
import { resolveItem } from '../model-items/index.js';
import type { DatedOptions } from '../series/dated-table.js';
import type { DatasetInfo } from './dataset-info.js';

/** Gives a simulation the model of its dataset. Returns the items that were left out of it. */
export async function buildModel(
  sim: Simulation,
  { items: listed, globals }: ModelSection,
  options: DatedOptions,
): Promise<DatasetInfo['dormant']> {
  const { world } = sim;
  const { inputDir: dir } = world.settings.environment;
  world.setModel({ items: [], globals });
  const dormant: DatasetInfo['dormant'][number][] = [];
  for (const { enabled, ...written } of listed) {
    const { items } = world.model;
    const after = items.at(-1)?.id;
    if (!enabled) {
      dormant.push({ item: written, enabled, after });
      continue;
    }
    const item = { ...written, params: localParams(world, written.params, globals) };
    const { id: own, fn } = await resolveItem(item, { dir, globals, rule: sim.timeRule, sim, options });
    let id = own;
    for (let n = 2; items.some((other) => other.id === id); n++) id = `${own}#${n}`;
    if (id !== own && !fn) {
      dormant.push({ item: written, enabled, after });
      world.subscribe({ check: () => checkRepeatedId(world, own, item) });
      continue;
    }
    const signature = fn && readSignature(id === own ? fn : withId(fn, id));
    world.setModel({ items: [...items, { id, signature, stored: item.params, chosen: {} }], globals });
  }

  return dormant;
}

const copies = new WeakSet<object>();

/** The same function under another id. */
function withId<T extends object>(fn: T, id: string): T {
  const duplicate = Object.create(fn, { id: { value: id } });
  copies.add(duplicate);
  return duplicate;
}

/** For a copy made by `withId`, the function that was copied. Any other function is returned as it is. */
export const originalOf = <T extends object>(fn: T): T => (copies.has(fn) ? Object.getPrototypeOf(fn) : fn);

/** Under 2.x, an empty value does not hide a global one, and a value may name the run's folders. */
function localParams(
  { settings, clock }: World,
  params: ModelItem['params'],
  globals: ModelItem['params'],
): ModelItem['params'] {
  if (clock.rule === '1.6') return params;
  const folder = (_: string, name: 'input' | 'output' | 'temp'): string => settings.environment[`${name}Dir`];
  const own = Object.entries(params).filter(([name, value]) => value !== '' || !Object.hasOwn(globals, name));
  return Object.fromEntries(
    own.map(([name, value]) => [name, value.replace(/\$\{dir\.(input|output|temp)\}/g, folder)]),
  );
}

/** An id occurs once in a model, so a function that the user supplies cannot be listed a second time. */
function checkRepeatedId({ model, stepsDone }: World, id: string, { place }: ModelItem): Diagnostic[] {
  const declared = model.items.find((item) => item.id === id)?.signature?.declared;
  if (!declared || stepsDone > 0) return [];
  const produced = declared.filter(({ role }) => role === 'produces').map(({ name }) => name);
  const start = `${place}: the model lists ${id} a second time`;
  return produced.length > 0
    ? [
        {
          code: 'duplicate-variable',
          severity: 'error',
          functionId: id,
          message: `${start}, so ${listOf(produced)} would be produced twice. Remove one of the two from the file.`,
        },
      ]
    : [
        {
          code: 'repeated-function',
          severity: 'warning',
          functionId: id,
          message: `${start}, but it runs only in its first place. To run it twice, give one of the two another id, and register both.`,
        },
      ];
}
