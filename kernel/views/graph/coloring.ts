import { extent, rollups } from 'd3-array';
import type { Simulation, Unit, Value } from '../../../engine/index.js';
import { attributeMeasure, describe, listOf, ThalwegError } from '../../../engine/internal.js';
import { CATEGORY_COLORS, NEUTRAL, scaleFor } from '../colors.js';
import type { Color, Ramp } from '../data.js';
import { digitsFor } from '../pack.js';
import { explainUnknown, findVariable, stepLabel, variablesOf } from '../select.js';
import { count, formatValue, shorten, withMeasure } from '../words.js';

/** What the colours of the units say. */
export interface Coloring {
  label: string;
  /** Which step the values are from; empty for an attribute. */
  when: string;
  palette: Color[];
  /** For each unit, a place in the palette, or NaN. */
  fills: number[];
  values: string[];
  ramp?: Ramp;
  categories: { label: string; color: Color }[];
  notes: string[];
}

/** The values that are to colour some units. */
export interface ColorValues extends Pick<Coloring, 'label' | 'when' | 'notes'> {
  values: (Value | undefined)[];
}

/** Reads for `shown`, which are some of `all`, a variable or else an attribute. */
export function readColors(
  sim: Simulation,
  all: readonly Unit[],
  shown: Unit[],
  name: string,
  step?: number,
): ColorValues {
  const variables = variablesOf(sim);
  const { latestStep } = sim;
  const classes = [...new Set(all.map((unit) => unit.unitClass))];
  const homes = classes.flatMap((unitClass) => findVariable(variables, unitClass, name) ?? []);
  if (homes.length > 0) {
    const values = shown.map((unit) => (unit.hasValue(name, step) ? unit.value<Value>(name, step) : undefined));
    const coloring = labelled(name, oneMeasure(name, homes), values);
    if (latestStep === undefined) {
      return { ...coloring, notes: [`${name} has no values yet. Call sim.step() or sim.run(), then draw again.`] };
    }
    const at = step ?? latestStep;
    const stale = step === undefined && shown.some((unit, i) => values[i] !== undefined && !unit.hasValue(name, at));
    if (values.every((value) => value === undefined)) {
      coloring.notes.push(`No unit has a value of ${name} at that step: none was written, or it is no longer kept.`);
    }
    return { ...coloring, when: `${stale ? 'latest values up to ' : ''}${stepLabel(sim, at)}` };
  }
  const owners = new Set(all.filter((unit) => unit.hasAttribute(name)).map((unit) => unit.unitClass));
  if (owners.size === 0) {
    const hint = explainUnknown(
      variables,
      name,
      classes.flatMap((unitClass) => [
        ...sim.world.landscape.attributes.of(sim.world.landscape.kind(unitClass)).keys(),
      ]),
    );
    throw new ThalwegError(
      'unknown-variable',
      `graph() found no variable or attribute '${name}' on ${listOf(classes)}. ${hint}`,
    );
  }
  if (step !== undefined) {
    throw new ThalwegError(
      'bad-option',
      `graph() colours by the attribute '${name}', which has no steps. Leave { step } out.`,
    );
  }
  const measures = [...owners].map((unitClass) => ({ unitClass, measure: attributeMeasure(sim, unitClass, name) }));
  const values = shown.map((unit) => (unit.hasAttribute(name) ? unit.attribute<Value>(name) : undefined));
  return labelled(name, oneMeasure(name, measures), values);
}

function oneMeasure(name: string, homes: { unitClass: string; measure?: string }[]): string | undefined {
  const measured = homes.filter(({ measure }) => measure);
  if (new Set(measured.map(({ measure }) => measure)).size <= 1) return measured[0]?.measure;
  throw new ThalwegError(
    'measure-clash',
    `graph() cannot put ${name} on one colour scale: it is ` +
      `${listOf(measured.map(({ unitClass, measure }) => `in ${measure} on ${unitClass}`))}. Choose one with { unitClass }.`,
  );
}

function labelled(name: string, measure: string | undefined, values: (Value | undefined)[]): ColorValues {
  const odd = values.find((value) => typeof value === 'object' && value !== null);
  if (odd !== undefined) {
    const cure = 'Colour by a number, a text or a boolean; plot() draws a vector as a heat map.';
    throw new ThalwegError('not-plottable', `graph() cannot colour by ${name}, which holds ${describe(odd)}. ${cure}`);
  }
  return { label: withMeasure(shorten(name, 48), measure), when: '', notes: [], values };
}

export function colorUnits({ label, when, notes, values }: ColorValues): Coloring {
  const present = values.filter((value) => value !== undefined && value !== null);
  const numbers = present.filter((value): value is number => Number.isFinite(value));
  const [low = 0, high = 0] = extent(numbers);
  const digits = digitsFor(low, high) - 2;
  const texts = values.map((value) => (value === undefined ? '' : shorten(formatValue(value, digits), 40)));
  const common = { label, when, values: texts, categories: [], notes };
  if (present.some((value) => typeof value !== 'number')) return { ...common, ...byCategory(values, present) };
  if (numbers.length === 0) return { ...common, palette: [], fills: values.map(() => NaN) };
  const { ramp, shade } = scaleFor(label, numbers, low, high);
  const fills = values.map((value) => (Number.isFinite(value) ? shade(value as number) : NaN));
  return { ...common, palette: ramp.colors, fills, ramp };
}

/** The commonest values get a colour each, in the order of their names, and the rest share a grey. */
function byCategory(values: unknown[], present: Value[]): Pick<Coloring, 'palette' | 'fills' | 'categories'> {
  const tally = rollups(
    present,
    (same) => same.length,
    (value) => value,
  ).sort((a, b) => b[1] - a[1]);
  const levels = tally
    .slice(0, CATEGORY_COLORS.length)
    .map(([value]) => value as unknown)
    .sort();
  const categories = levels.map((level, i) => ({ label: shorten(formatValue(level), 30), color: CATEGORY_COLORS[i] }));
  if (tally.length > levels.length) {
    categories.push({ label: count(tally.length - levels.length, 'other value'), color: NEUTRAL });
  }
  const fills = values.map((value) => {
    if (value === undefined || value === null) return NaN;
    return levels.includes(value) ? levels.indexOf(value) : levels.length;
  });
  return { palette: categories.map(({ color }) => color), fills, categories };
}
