import { checkOptions, nonEmptyText } from '../../arguments.js';
import { ThalwegError } from '../../errors.js';
import { describe } from '../../message-text.js';

/** Where a teaching model works, and under which names. */
export interface TeachingModelOptions<Name extends string = string> {
  /** The class of the units that it works on, such as `'SU'`. */
  unitClass: string;
  /** Other names for its variables and attributes, as in `{ runoff: 'rain' }`. */
  names?: { readonly [N in Name]?: string };
  /** What its store holds at the start, in the store's measure; 0 by default. */
  initial?: number;
  /** Its name in the model. By default it is the name of the call, such as `'bucketSoil'`. */
  id?: string;
}

/** The options with their defaults filled in. */
export function readOptions<Name extends string>(
  options: TeachingModelOptions<Name>,
  call: string,
  known: readonly Name[],
): { id: string; unitClass: string; initial: number; names: Record<Name, string> } {
  checkOptions(options, ['unitClass', 'names', 'initial', 'id'], call);
  const { id = call, initial = 0, names = {} as Partial<Record<Name, string>> } = options;
  checkOptions(names, known, `The option names of ${call}`);
  if (!(Number.isFinite(initial) && initial >= 0)) {
    throw new ThalwegError(
      'bad-option',
      `The option initial of ${call} is ${describe(initial)}. Give a number of 0 or more.`,
    );
  }
  return {
    id,
    unitClass: nonEmptyText(options.unitClass, `The unitClass of ${call}`),
    initial,
    names: Object.fromEntries(known.map((name) => [name, names[name] ?? name])) as Record<Name, string>,
  };
}
