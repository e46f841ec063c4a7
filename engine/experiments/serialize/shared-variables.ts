import type { ClosureScope, FunctionInternals } from '../../host/code.js';
import type { CapturedVariable } from './nodes.js';

/** One function's use of a variable that is declared outside it. */
export interface VariableUse {
  readonly variable: CapturedVariable;
  readonly value: unknown;
  readonly assigns: boolean;
  readonly scope: ClosureScope;
  readonly location: NonNullable<FunctionInternals['location']>;
}

const isGlobal = ({ scope }: VariableUse): boolean => scope.description === 'Global' || scope.description === 'Script';

/** V8 gives only copies of scopes, so they are compared by their contents. */
function sameScope(a: VariableUse, b: VariableUse): boolean {
  if (isGlobal(a) || isGlobal(b)) return isGlobal(a) && isGlobal(b);
  if (a.location.scriptId !== b.location.scriptId || a.scope.description !== b.scope.description) return false;
  const [first, second] = [a.scope.object, b.scope.object];
  const names = Object.keys(first);
  return names.length === Object.keys(second).length && names.every((name) => Object.is(first[name], second[name]));
}

/**
 * A variable that no function assigns to is copied into each function. Any other gets a slot, which all the functions
 * that use it share. If it is unclear which functions share a variable, the use that assigns to it is returned.
 */
export function assignSharedSlots<U extends VariableUse>(uses: readonly U[]): U | undefined {
  let slotCount = 0;
  for (const writer of uses) {
    if (!writer.assigns || writer.variable.slot !== undefined) continue;
    const sameName = uses.filter((use) => use.variable.name === writer.variable.name);
    const sharing = sameName.filter((use) => sameScope(use, writer));
    if (writer.scope.description === 'Module') {
      // An imported variable is the exporter's variable, but V8 shows it as one of the importer's own.
      const mayBeImport = (use: U): boolean =>
        !sharing.includes(use) &&
        (use.scope.description === 'Module' || isGlobal(use)) &&
        Object.is(use.value, writer.value) &&
        !sameName.some((other) => other.assigns && sameScope(other, use));
      if (sameName.some(mayBeImport)) return writer;
    } else if (!isGlobal(writer)) {
      // Two closures from the same source text may come from one call of their factory or from two.
      const locations = new Set(sharing.map(({ location }) => JSON.stringify(location)));
      if (locations.size < sharing.length) return writer;
    }
    for (const { variable } of sharing) variable.slot = slotCount;
    slotCount++;
  }
  return undefined;
}
