import { ThalwegError } from '../errors.js';
import { requireUnit } from '../landscape/edits.js';
import type { UnitClass } from '../landscape/registry.js';
import { Unit } from '../landscape/unit.js';
import { describe } from '../message-text.js';
import { describeMoment, SimulationError, type Scope } from './scope.js';
import type { Declared } from './signature.js';

/** A class that no unit has. A fast path is disabled by giving it this class. */
export const NO_CLASS: UnitClass = { name: '', units: [], byId: new Map() };
export const NO_NUMBERS: Float64Array = new Float64Array(0);

/** The base class of attribute and variable handles. It knows their function, and which units they accept. */
export abstract class Handle {
  readonly classInfo: UnitClass;

  constructor(
    readonly scope: Scope,
    readonly declared: Declared,
  ) {
    this.classInfo = scope.store.landscape.registry.unitClass(declared.unitClass);
  }

  /** Called before each hook. */
  open(): void {}

  /** Called after each hook. */
  close(): void {}

  ensureOpen(): void {
    const { scope, declared } = this;
    if (scope.stage !== undefined) return;
    throw new ThalwegError(
      'closed-handle',
      `The handle ${declared.key} of ${scope.id} was used outside its hooks. Read results with unit.value('${declared.name}').`,
    );
  }

  /** Refuses anything but a unit of this landscape and, unless `anyClass`, of this handle's class. */
  protected checkUnit(unit: Unit, call: string, anyClass = false): void {
    const { scope, declared } = this;
    this.ensureOpen();
    if (!(unit instanceof Unit)) {
      this.fail(
        'unknown-unit',
        `called ${declared.key}.${call} with ${describe(unit)}`,
        'Its first argument must be a unit.',
      );
    }
    requireUnit(scope.store.landscape, unit, `${declared.key}.${call}`);
    if (anyClass || unit.classInfo === this.classInfo) return;
    this.fail(
      'wrong-class',
      `called ${declared.key}.${call} on ${unit}`,
      `${declared.key} is declared on ${declared.unitClass}. Test unit.unitClass first, or declare a second handle: ` +
        `{ name: '${declared.name}', unitClass: '${unit.unitClass}' }.`,
      unit,
    );
  }

  /** Throws "<function> <action> <moment><after>.", with the explanation on a second line. */
  fail(code: string, action: string, explanation: string, unit?: Unit, after = ''): never {
    const { scope } = this;
    throw new SimulationError(
      code,
      `${scope.id} ${action} ${describeMoment(scope)}${after}.\n${explanation}`,
      scope,
      unit,
    );
  }

  [Symbol.for('nodejs.util.inspect.custom')](): string {
    const { role, name, unitClass, measure } = this.declared;
    return `[${role} ${name} on ${unitClass}${measure && `, ${measure}`}]`;
  }
}

export const MISSING_UNIT =
  'It gave a handle undefined in place of a unit. Check the look-up on that line, such as u.to[0] or unit(class, id).';

/** Recognises the TypeError that a fast path throws for an undefined unit. Checking at each access would slow every loop. */
export function isMissingUnit(thrown: unknown): thrown is TypeError {
  return (
    thrown instanceof TypeError &&
    /\(reading '(classInfo|home)'\)\n\s+at .*(number|attribute)-handle\./.test(thrown.stack ?? '')
  );
}
