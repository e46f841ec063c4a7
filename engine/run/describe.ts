// What a simulation tells of its model, without running a step.
import type { Diagnostic } from '../model/checks.js';
import type { DeclarationInfo } from '../model/declarations.js';
import type { FunctionDescription } from '../model/function.js';
import type { ModelItem } from '../model/model.js';
import { convertParam, type Param, type ParamValues } from '../model/params.js';
import { copyValue } from '../values.js';
import { withWorld, ensureIdle, noticeChanges } from './activity.js';
import { presentDefinition } from './setup/changes.js';
import { warnOfLooseLinks } from './setup/loose-links.js';
import { prepare } from './start.js';
import type { World } from './world.js';

/** A function of the model, as `sim.functions` lists it. */
export interface FunctionInfo extends FunctionDescription {
  /** Its name in the model. */
  readonly id: string;
  /** True if a dataset names it and it has not been registered yet. */
  readonly missing: boolean;
  /** The class that it works on. */
  readonly unitClass?: string;
  /** The seconds between its runs. */
  readonly period: number;
  /** Its parameters as they stand. */
  readonly params: ParamValues;
  /** Its attributes and variables. */
  readonly declared: readonly DeclarationInfo[];
}

const DESCRIPTIVE =
  'name description domain process method version sdkVersion status authors references usesFiles usesEvents updatesGraph updatesClasses';

export function describeFunction({ model, clock }: World, { id, signature, stored, chosen }: ModelItem): FunctionInfo {
  const own = { ...stored, ...chosen };
  const valueOf = (name: string, param: Param): unknown => {
    const given = Object.hasOwn(own, name)
      ? own[name]
      : Object.hasOwn(model.globals, name)
        ? model.globals[name]
        : param.default;
    try {
      return convertParam(id, name, param, given);
    } catch {
      // The check reports a value that does not fit; here it is shown as it was given.
      return given;
    }
  };
  const about = DESCRIPTIVE.split(' ').map((key) => [key, signature?.fn[key as keyof FunctionDescription]]);
  const params = [...(signature?.params ?? [])].map(([name, param]) => [name, valueOf(name, param)]);
  return {
    id,
    status: 'experimental',
    ...Object.fromEntries(about.filter(([, value]) => value !== undefined)),
    missing: !signature,
    unitClass: signature?.unitClass,
    period: signature?.period ?? clock.deltaT,
    params: { ...own, ...Object.fromEntries(params) },
    declared: signature?.declared.map(copyOf) ?? [],
  };
}

function copyOf(declared: DeclarationInfo): DeclarationInfo {
  return { ...declared, ...(typeof declared.initial === 'object' && { initial: copyValue(declared.initial) }) };
}

const checked = new WeakSet<object>();

/** Whether a list came from `check`, so that even an empty one can be shown as its verdict. */
export function isDiagnostics(value: unknown): value is Diagnostic[] {
  return checked.has(value as object);
}

export function check(world: World): Diagnostic[] {
  ensureIdle(world, 'check');
  noticeChanges(world);
  const diagnostics = world.isDefinedBy(world.setUpFor)
    ? warnOfLooseLinks(world.landscape)
    : withWorld(world, () => prepare(world), 'rare').diagnostics.map((each) => ({ ...each }));
  if (world.draft) world.draft.outsideAfter = presentDefinition(world).outside;
  checked.add(diagnostics);
  return diagnostics;
}
