import { getOrAdd } from '../arrays.js';
import type { Landscape } from '../landscape/landscape.js';
import { count, describe, listOf, suggest } from '../message-text.js';
import type { TimeRule } from '../time/clock.js';
import { TYPE_WORDS } from '../values.js';
import type { VariableInfo } from '../variables/column.js';
import { conversion, IDENTITY } from './measures.js';
import { typeOf, variableKey, writes, type Declared, type Signature } from './signature.js';

/** Something that `sim.check()` found. */
export interface Diagnostic {
  /** A short, stable name for the kind of problem, such as `'missing-variable'`. */
  readonly code: string;
  /** An error stops the run from starting; a warning does not. */
  readonly severity: 'error' | 'warning';
  /** The place, the cause and the cure. */
  readonly message: string;
  /** The function concerned, if there is one. */
  readonly functionId?: string;
  /** The variable concerned, if there is one. */
  readonly variable?: string;
}

/** A variable with the declaration that creates it. */
export interface Source {
  readonly signature: Signature;
  readonly declared: Declared;
}

/** By class and attribute, and then by measure: the first function that reads the attribute in that measure. */
type AttributeReaders = Map<string, Map<string, string>>;

type Report = (code: string, message: string) => void;

/** The function that creates each variable: the first function that writes it, but under 2.x a producer before any updater. */
export function findSources(signatures: readonly Signature[], rule: TimeRule): Map<string, Source> {
  const all = signatures.flatMap((signature) =>
    signature.declared.filter(writes).map((declared) => ({ signature, declared })),
  );
  const sources = new Map<string, Source>();
  for (const source of rule === '1.6' ? all : [...all.filter(({ declared }) => declared.role === 'produces'), ...all]) {
    if (!sources.has(variableKey(source.declared))) sources.set(variableKey(source.declared), source);
  }
  return sources;
}

/** The source of a declared variable. The type `'any'` matches a vector as well as a scalar. */
export function sourceOf(sources: ReadonlyMap<string, Source>, declared: Declared): Source | undefined {
  const other = sources.get(variableKey({ ...declared, type: declared.type === 'vector' ? 'any' : 'vector' }));
  const matches = declared.type === 'any' || other?.declared.type === 'any';
  return sources.get(variableKey(declared)) ?? (matches ? other : undefined);
}

export function infoOf({ signature, declared }: Source): VariableInfo {
  const { name, unitClass, measure, description = '' } = declared;
  return Object.freeze({ name, unitClass, measure, type: typeOf(declared), description, producer: signature.id });
}

/** Checks the signatures against each other and against the landscape, and returns all the errors. */
export function checkSignatures(signatures: readonly Signature[], landscape: Landscape, rule: TimeRule): Diagnostic[] {
  const sources = findSources(signatures, rule);
  const found: Diagnostic[] = [];
  const checked = new Set<Signature>();
  const attributeReaders: AttributeReaders = new Map();
  for (const signature of signatures) {
    const reporter =
      (variable?: string): Report =>
      (code, message) =>
        found.push({ code, severity: 'error', message, functionId: signature.id, ...(variable && { variable }) });
    const needed = signature.declared.filter(({ role, optional }) => role !== 'uses' && !optional);
    for (const name of new Set([signature.unitClass, ...needed.map((each) => each.unitClass)])) {
      if (name === undefined || landscape.hasClass(name)) continue;
      const hint =
        landscape.classes.size > 0 ? suggest(name, landscape.classNames) : `Add units with sim.addUnit('${name}', 1).`;
      reporter()(
        'unknown-class',
        `${signature.id} works on the class '${name}', which the landscape does not have. ${hint}`,
      );
    }
    for (const declared of signature.declared) {
      if (!landscape.hasClass(declared.unitClass)) continue;
      if (declared.role === 'attributes') {
        checkAttribute({ signature, declared }, landscape, reporter());
        checkAttributeMeasure({ signature, declared }, attributeReaders, reporter());
      } else checkVariable({ signature, declared }, checked, sources, rule, reporter(declared.name));
    }
    checked.add(signature);
  }
  return found;
}

/** `earlier` holds the functions that run before this one. */
function checkVariable(
  user: Source,
  earlier: ReadonlySet<Signature>,
  sources: Map<string, Source>,
  rule: TimeRule,
  report: Report,
): void {
  const { signature, declared } = user;
  const { id } = signature;
  const what = `${declared.role} ${declared.name} on ${declared.unitClass}`;
  const source = sourceOf(sources, declared);
  if (!source) {
    if (declared.role === 'requires')
      report(
        'missing-variable',
        `${id} ${what}, which no function produces. ${hintForMissingVariable(declared, sources)}`,
      );
    return;
  }
  if (source.declared === declared) return;
  const producer = source.signature.id;
  if (declared.role === 'produces') {
    const cure =
      source.declared.role === 'updates'
        ? `Move ${id} up: sim.register(…, { before: '${producer}' }).`
        : `Rename one, declare it under updates in ${id}, or call sim.unregister('${producer}').`;
    return report('duplicate-variable', `${id} ${what}, which ${producer} has created already. ${cure}`);
  }
  if (rule === '1.6' && declared.role === 'requires' && !declared.previous && !earlier.has(source.signature)) {
    report(
      'variable-order',
      `${id} ${what}, but ${producer}, which produces it, does not run before it. Move ${producer} up with ` +
        `sim.register(…, { before: '${id}' }) or, if ${id} reads only earlier steps, declare { previous: true }.`,
    );
  }
  const [wanted, made] = [typeOf(declared), typeOf(source.declared)];
  const anyNumber = declared.type === undefined && !writes(declared) && made === 'integer';
  if (wanted !== made && made !== 'any' && !anyNumber && (wanted !== 'any' || writes(declared))) {
    report(
      'type-clash',
      `${id} ${what} as ${TYPE_WORDS[wanted]}, but ${producer} makes it ${TYPE_WORDS[made]}. Declare { type: '${made}' }.`,
    );
  }
  if (conversion(source.declared.measure, declared.measure) === 'clash') {
    report(
      'measure-clash',
      `${id} ${what} in ${declared.measure}, but ${producer} produces it in ${source.declared.measure}, and one cannot ` +
        `be converted into the other. Declare it in ${source.declared.measure} and convert it in ${id}, or correct ${producer}.`,
    );
  }
}

function hintForMissingVariable({ name, unitClass }: Declared, sources: Map<string, Source>): string {
  const made = [...sources.values()];
  const sameName = made.find(({ declared }) => declared.name === name && declared.unitClass === unitClass);
  if (sameName)
    return `The ${name} of ${sameName.signature.id} is another variable, of type '${typeOf(sameName.declared)}': declare that type.`;
  const elsewhere = made.find(({ declared }) => declared.name === name)?.declared.unitClass;
  if (elsewhere) return `It is produced on ${elsewhere}: declare { unitClass: '${elsewhere}' }.`;
  const hint = suggest(
    name,
    made.map(({ declared }) => declared.name),
  );
  return hint.startsWith('Did') ? hint : `Register a function with produces: { ${name}: … } before it.`;
}

function checkAttribute({ signature: { id }, declared }: Source, landscape: Landscape, report: Report): void {
  const { name, unitClass } = declared;
  const classInfo = landscape.unitClass(unitClass);
  const column = landscape.attributes.of(classInfo).get(name);
  const type = typeOf(declared);
  const unreadable = classInfo.units.filter(
    (unit) => landscape.has(unit) && column?.read(unit.index, type) === undefined,
  );
  const missing = unreadable.filter((unit) => column?.get(unit.index) === undefined);
  if (missing.length > 0 && !declared.optional) {
    const hint = column ? '' : ` ${suggest(name, landscape.attributes.of(classInfo).keys())}`;
    report(
      'missing-attribute',
      `${id} needs the attribute ${name} on every ${unitClass}, and ${listOf(missing)} ${missing.length === 1 ? 'has' : 'have'} none.` +
        `${hint.startsWith(' Did') ? hint : ''} Give it with unit.setAttribute('${name}', …).`,
    );
  }
  const wrongType = unreadable.filter((unit) => column?.get(unit.index) !== undefined);
  if (wrongType.length > 0) {
    report(
      'bad-attribute',
      `${id} reads the attribute ${name} as ${TYPE_WORDS[type]}, but on ${wrongType[0]} it is ${describe(column!.get(wrongType[0].index))}` +
        `${wrongType.length > 1 ? ` (${count(wrongType.length, 'unit')} in all)` : ''}. Correct the value, or declare its type.`,
    );
  }
}

/** An attribute is a bare number, so two functions that take it in different measures cannot both be right. */
function checkAttributeMeasure(
  { signature: { id }, declared }: Source,
  readers: AttributeReaders,
  report: Report,
): void {
  const { name, unitClass, measure } = declared;
  const byMeasure = getOrAdd(readers, JSON.stringify([unitClass, name]), () => new Map<string, string>());
  for (const [otherMeasure, otherId] of byMeasure) {
    if (otherId === id || conversion(otherMeasure, measure) === IDENTITY) continue;
    report(
      'measure-clash',
      `${id} takes the attribute ${name} of ${unitClass} to be in ${measure}, and ${otherId} in ${otherMeasure}. ` +
        'Attributes are not converted: declare the measure that the data is in, in both.',
    );
    break;
  }
  // A function counts with its first declaration of the attribute only.
  if (!byMeasure.has(measure) && ![...byMeasure.values()].includes(id)) byMeasure.set(measure, id);
}
