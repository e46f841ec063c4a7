import type { ClosureScope, FunctionInternals } from '../../host/code.js';
import type { Variable } from './nodes.js';

/** A function's use of a variable from outside it. */
export interface Use {
  readonly variable: Variable;
  readonly value: unknown;
  readonly assigns: boolean;
  readonly scope: ClosureScope;
  readonly location: NonNullable<FunctionInternals['location']>;
}

const isShared = ({ scope }: Use): boolean => scope.description === 'Global' || scope.description === 'Script';

/** V8 gives copies of scopes, so two are told apart by what they hold. */
function sameScope(a: Use, b: Use): boolean {
  if (isShared(a) || isShared(b)) return isShared(a) && isShared(b);
  if (a.location.scriptId !== b.location.scriptId || a.scope.description !== b.scope.description) return false;
  const [ours, theirs] = [a.scope.object, b.scope.object];
  const names = Object.keys(ours);
  return names.length === Object.keys(theirs).length && names.every((name) => Object.is(ours[name], theirs[name]));
}

/**
 * A variable that nobody assigns to is copied into each function. One that is assigned to gets a cell, for all the
 * functions that share it. Returns a use for which it cannot be told who those are.
 */
export function shareCells<U extends Use>(uses: readonly U[]): U | undefined {
  let cells = 0;
  for (const writer of uses) {
    if (!writer.assigns || writer.variable.cell !== undefined) continue;
    const alike = uses.filter((use) => use.variable.name === writer.variable.name);
    const sharers = alike.filter((use) => sameScope(use, writer));
    const kind = writer.scope.description;
    if (kind === 'Module') {
      // What another module imports is the same variable, and looks like one of its own.
      const mayImport = (use: U): boolean =>
        !sharers.includes(use) &&
        (use.scope.description === 'Module' || isShared(use)) &&
        Object.is(use.value, writer.value) &&
        !alike.some((other) => other.assigns && sameScope(other, use));
      if (alike.some(mayImport)) return writer;
    } else if (!isShared(writer)) {
      const places = new Set(sharers.map(({ location }) => JSON.stringify(location)));
      if (places.size < sharers.length) return writer;
    }
    for (const { variable } of sharers) variable.cell = cells;
    cells++;
  }
  return undefined;
}
