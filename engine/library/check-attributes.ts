import type { Context } from '../model/context.js';
import type { AttributeReader } from '../model/handles.js';

/** Fails at the first unit on which an attribute is out of bounds. The keys are the attributes' names, for the message. */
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
