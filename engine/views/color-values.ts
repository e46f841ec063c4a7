import { ThalwegError } from '../errors.js';
import type { Unit } from '../landscape/unit.js';
import { describe, listOf } from '../message-text.js';
import { attributeMeasure } from '../run/bulk.js';
import { readRun } from '../run/reader.js';
import type { Simulation } from '../run/simulation.js';
import type { Value } from '../values.js';
import { explainUnknown, findVariable, stepLabel, variablesOf } from './select.js';
import { shorten, withMeasure } from './shared/format.js';

/** The options of `graph` that apply to both a layout and a map. */
export interface DrawOptions {
  color?: string;
  step?: number;
  links?: boolean;
  title?: string;
}

/** The values that are to colour some units. */
export interface ColorValues {
  label: string;
  /** Which step the values are from; empty for an attribute. */
  when: string;
  notes: string[];
  values: (Value | undefined)[];
}

/** The default title says what the colours mean. If the user gives a title, the subtitle says it. */
export function headingOf(
  title: string | undefined,
  totals: string,
  colors?: Pick<ColorValues, 'label' | 'when'>,
): { title: string; subtitle: string } {
  const about = colors ? [colors.label, colors.when].filter(Boolean).join(', ') : 'Landscape';
  const subtitle = [totals, title !== undefined && colors && about].filter(Boolean).join(' · ');
  return { title: shorten(title ?? about, 200), subtitle };
}

/** Reads the variable or, if there is none, the attribute of this name for the `shown` units. */
export function readColors(
  sim: Simulation,
  classes: readonly string[],
  shown: Unit[],
  name: string,
  step?: number,
): ColorValues {
  const variables = variablesOf(sim);
  const { latestStep } = sim;
  const { store, clock, landscape } = readRun(sim);
  const matches = classes.flatMap((unitClass) => findVariable(variables, unitClass, name) ?? []);
  if (matches.length > 0) {
    const columns = new Map(classes.map((unitClass) => [unitClass, store.find(landscape.unitClass(unitClass), name)]));
    const valuesAt = (at: number | undefined): (Value | undefined)[] =>
      shown.map(({ unitClass, index }) => {
        const column = columns.get(unitClass);
        return (
          column && (at === undefined ? store.latest(column, index)?.value : store.at(column, index, clock.timeOf(at)))
        );
      });
    const values = valuesAt(step);
    const coloring = labelled(name, commonMeasure(name, matches), values);
    if (latestStep === undefined) {
      return { ...coloring, notes: [`${name} has no values yet. Call sim.step() or sim.run(), then draw again.`] };
    }
    const at = step ?? latestStep;
    const hasOlderValues =
      step === undefined && valuesAt(at).some((value, i) => value === undefined && values[i] !== undefined);
    if (values.every((value) => value === undefined)) {
      coloring.notes.push(`No unit has a value of ${name} at that step: none was written, or it is no longer kept.`);
    }
    return { ...coloring, when: `${hasOlderValues ? 'latest values up to ' : ''}${stepLabel(sim, at)}` };
  }
  const attributesOf = (unitClass: string): string[] => [
    ...landscape.attributes.of(landscape.unitClass(unitClass)).keys(),
  ];
  const owners = classes.filter((unitClass) => attributesOf(unitClass).includes(name));
  if (owners.length === 0) {
    const hint = explainUnknown(variables, name, classes.flatMap(attributesOf));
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
  const measures = owners.map((unitClass) => ({ unitClass, measure: attributeMeasure(sim, unitClass, name) }));
  const values = shown.map((unit) => landscape.attributes.get(unit, name));
  return labelled(name, commonMeasure(name, measures), values);
}

function commonMeasure(name: string, matches: { unitClass: string; measure?: string }[]): string | undefined {
  const measured = matches.filter(({ measure }) => measure);
  if (new Set(measured.map(({ measure }) => measure)).size <= 1) return measured[0]?.measure;
  throw new ThalwegError(
    'measure-clash',
    `graph() cannot put ${name} on one colour scale: it is ` +
      `${listOf(measured.map(({ unitClass, measure }) => `in ${measure} on ${unitClass}`))}. Choose one with { unitClass }.`,
  );
}

function labelled(name: string, measure: string | undefined, values: (Value | undefined)[]): ColorValues {
  const unsupported = values.find((value) => typeof value === 'object' && value !== null);
  if (unsupported !== undefined) {
    const cure = 'Colour by a number, a text or a boolean; plot() draws a vector as a heat map.';
    throw new ThalwegError(
      'not-plottable',
      `graph() cannot colour by ${name}, which holds ${describe(unsupported)}. ${cure}`,
    );
  }
  return { label: withMeasure(shorten(name, 48), measure), when: '', notes: [], values };
}
