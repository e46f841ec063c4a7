import type { Unit } from '../landscape/unit.js';
import type { Context } from '../model/context.js';
import type { AttributeReader } from '../model/handles.js';

/** The unit's entry in a list by `unit.index`. The list grows as needed, since units can be added during a run. */
export function entryOf<T>(list: T[], unit: Unit, create: () => T): T {
  while (list.length <= unit.index) list.push(create());
  return list[unit.index];
}

/** Refuses a unit on which one of these attributes, given by name, is out of bounds. */
export function checkAttributes(
  { units, fail }: Context,
  bound: 'above 0' | 'at least 0',
  attributes: Record<string, AttributeReader>,
): void {
  for (const [name, attribute] of Object.entries(attributes)) {
    for (const unit of units) {
      const value = attribute.get(unit);
      if (bound === 'above 0' ? value > 0 : value >= 0) continue;
      fail(`The attribute ${name} is ${value}, and must be ${bound}. Correct it in the data, or with setAttribute.`, {
        unit,
      });
    }
  }
}
