import { textOf } from '../../code/source.js';
import type { Signature } from '../../model/signature.js';
import type { World } from '../world.js';

/** What the engine itself keeps on a unit. */
const OWN_KEYS = ['id', 'index', 'serial', 'classInfo', 'home'];

/** A property that a function's steps assign on the units themselves, as in `u.level = 0`. No rewind takes that back. */
export function fieldKeptOnUnits({ landscape, family }: World, signature: Signature): string | undefined {
  const samples = [...landscape.classes].flatMap(({ units }) => [units[0], units[units.length - 1]]);
  const keys = new Set(samples.flatMap((unit) => Object.keys(unit ?? {})).filter((key) => !OWN_KEYS.includes(key)));
  if (keys.size === 0) return undefined;
  const helpers = [...family.outside.useOf(signature).latest.contents.keys()].filter(
    (each) => typeof each === 'function',
  );
  const code = [signature.hooks.runStep, ...helpers].map(textOf).join('\n');
  const assigned = /(?:(?:\+\+|--)\s*[\w$]+\.([\w$]+))|\.([\w$]+)\s*(?:[-+*/]?=[^=]|\+\+|--)/g;
  const key = Array.from(code.matchAll(assigned), ([, before, after]) => before ?? after).find((each) =>
    keys.has(each),
  );
  return key && `the property ${key} of a unit`;
}
