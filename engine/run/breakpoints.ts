import { checkOptions, nonEmptyText } from '../arguments.js';
import { messageOf, ThalwegError } from '../errors.js';
import { requireUnit } from '../landscape/edits.js';
import type { Unit } from '../landscape/unit.js';
import { describe, suggest } from '../message-text.js';
import { writes } from '../model/signature.js';
import type { BreakpointEntry } from './breakpoint-list.js';
import { outcome, progressText, type Outcome } from './outcome.js';
import type { World } from './world.js';

/** Stops a run when a variable crosses a threshold. */
export interface Threshold {
  /** The variable to watch. */
  variable: string;
  /** Stops when a value rises above this, in the measure in which it is produced. */
  above?: number;
  /** Stops when a value falls below this. */
  below?: number;
  /** Watches this class only. */
  unitClass?: string;
  /** Watches this unit only; by default, any. */
  unit?: Unit;
}

/** Stops a run when a function warns. */
export interface OnWarning {
  /** True for any warning, or some text that it must contain. */
  warning: true | string;
}

/** A condition that stops a run. */
export interface Breakpoint {
  /** Its number within the simulation. */
  readonly id: number;
  /** The condition in words. */
  readonly description: string;
  /** Takes it out of the simulation. */
  remove(): void;
}

interface Hit {
  readonly text: string;
  readonly unit?: Unit;
}

/** Checks a condition, and adds it as a breakpoint. */
export function addBreakpoint(world: World, given: BreakpointEntry['condition'], source?: string): BreakpointEntry {
  const condition = typeof given === 'function' ? given : checked(world, given);
  const description = typeof condition === 'function' ? source!.replace(/\s+/g, ' ') : inWords(condition);
  return world.breakpoints.add(description, condition);
}

export function breakpointOf(world: World, { id, description }: BreakpointEntry): Breakpoint {
  const remove = (): void => world.breakpoints.remove(id);
  return Object.defineProperty({ id, description, remove }, 'remove', { enumerable: false });
}

/** After a whole step: the outcome of the first breakpoint that it hit. All are tested, since each remembers its last result. */
export function checkBreakpoints(world: World): Outcome | undefined {
  let first: Outcome | undefined;
  for (const entry of world.breakpoints.entries) {
    const hit = test(world, entry);
    if (!hit || first) continue;
    world.history.addMark({ kind: 'breakpoint', stepsDone: world.stepsDone, text: hit.text });
    const message = `Stopped at breakpoint ${entry.id}: ${hit.text}. ${progressText(world)}. Call run() to go on.`;
    first = outcome(world, 'breakpoint', message, { breakpoint: entry.id, ...(hit.unit && { unit: hit.unit }) });
  }
  return first;
}

function test(world: World, entry: BreakpointEntry): Hit | undefined {
  const { condition, description } = entry;
  if (typeof condition !== 'function')
    return 'warning' in condition ? warned(world, condition) : crossed(world, condition);
  let holds: unknown;
  try {
    holds = condition(world);
  } catch (cause) {
    const cure = 'Mend it, and remove the old one with sim.clearBreakpoints().';
    throw new ThalwegError(
      'bad-breakpoint',
      `The breakpoint ${description} failed, with ${progressText(world)}.\n${messageOf(cause)}\n${cure}`,
      { cause },
    );
  }
  entry.trueSince = holds ? (entry.trueSince ?? world.stepsDone) : undefined;
  return entry.trueSince === world.stepsDone ? { text: `${description} became true` } : undefined;
}

function warned({ messages, stepsDone }: World, { warning }: OnWarning): Hit | undefined {
  const found = messages.list
    .slice(messages.lengthAt(2 * stepsDone - 2))
    .find(({ level, text }) => level === 'warning' && (warning === true || text.includes(warning)));
  return (
    found && {
      text: `${found.functionId} warned${found.unit ? ` on ${found.unit}` : ''}: ${found.text.replace(/\.$/, '')}`,
    }
  );
}

function crossed(
  world: World,
  { variable, above = Infinity, below = -Infinity, unitClass, unit: only }: Threshold,
): Hit | undefined {
  const { store, landscape, clock, stepsDone } = world;
  const side = (value: unknown): number => (typeof value !== 'number' ? 0 : value > above ? 1 : value < below ? -1 : 0);
  for (const { info, classInfo, history } of store.columns) {
    if (info.name !== variable || classInfo.name !== (only?.unitClass ?? unitClass ?? classInfo.name)) continue;
    let hit: Hit | undefined;
    let row = history.rowFrom(clock.timeAfter(stepsDone - 1) + 1);
    history.forEach(row, history.length, (_, { numbers, width }, at) => {
      for (const unit of hit ? [] : only ? [only] : landscape.ordered(classInfo)) {
        const value = unit.index < width ? numbers[at + unit.index] : NaN;
        if (side(value) === 0 || side(history.latestOf(unit.index, row)?.value) === side(value)) continue;
        const crossing = side(value) > 0 ? `above ${above}` : `below ${below}`;
        const text =
          `${variable} of ${unit} went ${crossing}, to ${Number(value.toPrecision(6))} ${info.measure}`.trimEnd();
        hit = { text, unit: landscape.alias(unit) };
        break;
      }
      row++;
    });
    if (hit) return hit;
  }
  return undefined;
}

function checked(world: World, given: Threshold | OnWarning): Threshold | OnWarning {
  const refuse = (text: string): never => {
    throw new ThalwegError('bad-breakpoint', text);
  };
  if (typeof given !== 'object' || given === null) {
    refuse(
      `breakWhen takes a test such as () => foot.value('q') > 1, or { variable: 'q', above: 1 }, or { warning: true }; not ${describe(given)}.`,
    );
  }
  if ('warning' in given) {
    checkOptions(given, ['warning'], 'A breakpoint on warnings');
    return { warning: given.warning === true || nonEmptyText(given.warning, 'warning, unless it is true,') };
  }
  checkOptions(given, ['variable', 'above', 'below', 'unitClass', 'unit'], 'breakWhen');
  const { variable, above, below, unit } = given;
  nonEmptyText(variable, `A breakpoint's variable`);
  const bounds = [above, below].filter((bound) => bound !== undefined);
  if (bounds.length === 0 || !bounds.every(Number.isFinite))
    refuse(`A breakpoint on ${variable} needs a number for above or below.`);
  const unitClass = unit === undefined ? given.unitClass : requireUnit(world.landscape, unit, 'breakWhen').unitClass;
  const made = world.model.items
    .flatMap(({ signature }) => signature?.declared.filter(writes) ?? [])
    .filter((each) => each.unitClass === (unitClass ?? each.unitClass));
  const named = made.filter(({ name }) => name === variable);
  if (named.length === 0) {
    const hint = suggest(
      variable,
      made.map(({ name }) => name),
    );
    refuse(
      `No function produces '${variable}'${unitClass ? ` on ${unitClass}` : ''}, so the breakpoint could never stop the run. ${hint}`,
    );
  }
  if (!named.some(({ type = 'double' }) => ['double', 'integer', 'any'].includes(type))) {
    refuse(`${variable} is not a number, so it has no threshold. Give breakWhen a test of your own.`);
  }
  return { ...given };
}

function inWords(condition: Threshold | OnWarning): string {
  if ('warning' in condition)
    return condition.warning === true ? 'any warning' : `a warning with '${condition.warning}'`;
  const { variable, above, below, unit, unitClass } = condition;
  const bounds = [above !== undefined && `above ${above}`, below !== undefined && `below ${below}`].filter(Boolean);
  return `${variable} goes ${bounds.join(' or ')} on ${unit ?? `any ${unitClass ?? 'unit'}`}`;
}
