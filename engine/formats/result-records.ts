import { ThalwegError } from '../errors.js';
import type { UnitClass } from '../landscape/registry.js';
import type { Unit } from '../landscape/unit.js';
import { listOf, suggest } from '../message-text.js';
import type { Simulation } from '../run/simulation.js';
import type { When } from '../time/clock.js';
import { copyValue, type Value } from '../values.js';
import type { Column } from '../variables/column.js';
import type { TableValue, Records } from './records.js';

/** The data behind one column. Its name may be a variable on some classes and an attribute on others. */
interface Source {
  readonly name: string;
  readonly variables: Map<UnitClass, Column>;
  readonly attributes: Map<UnitClass, { get(index: number): Value | undefined }>;
}

/**
 * Results as tidy rows: one for each date and unit that has a value, with a column for each name. They are a snapshot,
 * which later steps do not change. If only attributes are named, there is one row for each unit.
 */
export function resultRecords(
  sim: Simulation,
  chosen: readonly Unit[],
  names: readonly string[] | undefined,
  period: { from?: When; to?: When },
): Records {
  const { store, clock, landscape } = sim.world;
  const classes = [...new Set(chosen.map(({ classInfo }) => classInfo))];
  const variables = [
    ...new Set(classes.flatMap((classInfo) => store.namesOn(chosen.find((unit) => unit.classInfo === classInfo)!))),
  ];
  const attributes = [...new Set(classes.flatMap((classInfo) => [...landscape.attributes.of(classInfo).keys()]))];
  const sources = [...new Set(names ?? (sim.stepsDone > 0 ? variables : attributes))].map((name): Source => {
    const source: Source = { name, variables: new Map(), attributes: new Map() };
    for (const classInfo of classes) {
      const [variable, attribute] = [store.find(classInfo, name), landscape.attributes.of(classInfo).get(name)];
      if (variable) source.variables.set(classInfo, variable.fork(false));
      else if (attribute) source.attributes.set(classInfo, attribute.copy());
    }
    if (source.variables.size + source.attributes.size > 0) return source;
    const otherClass = store.columns.find(({ info }) => info.name === name)?.classInfo.name;
    const hint = otherClass
      ? `It is a variable of ${otherClass}: choose units of that class.`
      : sim.stepsDone === 0
        ? 'Variables come with the first step: call sim.step() or sim.run() first.'
        : suggest(name, [...variables, ...attributes]);
    throw new ThalwegError(
      'unknown-variable',
      `table() found no variable or attribute '${name}' on these units. ${hint}`,
    );
  });

  const histories = sources.flatMap((source) => [...source.variables.values()]);
  const keys = [...(histories.length > 0 ? ['step', 'date'] : []), 'unitClass', 'id'];
  const columns = [
    ...keys.map((name) => ({ name, whole: true })),
    ...sources.map((source) => ({
      ...describeSource(source),
      name: keys.includes(source.name) ? unusedName(source.name, sources) : source.name,
    })),
  ];
  if (histories.length === 0) {
    const rows = chosen.map(({ unitClass, id, classInfo, index }) => [
      unitClass,
      id,
      ...sources.map((source) => copyValue(source.attributes.get(classInfo)?.get(index))),
    ]);
    return { columns, length: rows.length, from: (start) => rows.slice(start) };
  }

  const first = Math.max(store.droppedThrough + 1, period.from === undefined ? 0 : clock.timeOf(period.from));
  const last = period.to === undefined ? Infinity : clock.timeOf(period.to);
  const found = new Set<number>();
  for (const { history } of histories)
    history.forEach(history.rowFrom(first), history.rowFrom(last + 1), (time) => void found.add(time));
  const times = [...found].sort((a, b) => a - b);
  const units = chosen.filter(({ classInfo }) => sources.some((source) => source.variables.has(classInfo)));

  // Only the part of a row that holds the chosen units is tested, which may be much less than the class's whole row.
  const widths = new Map<UnitClass, number>();
  for (const { classInfo, index } of units) if (index >= (widths.get(classInfo) ?? 0)) widths.set(classInfo, index + 1);

  /** The units that have a value at a time. */
  const present = (time: number): readonly Unit[] => {
    const rows = histories.map(({ classInfo, history }) => ({ classInfo, history, row: history.rowAt(time) }));
    const filled = ([own, width]: [UnitClass, number]): boolean =>
      rows.some(
        ({ classInfo, history, row }) => classInfo === own && row !== undefined && history.hasNumbers(row, width),
      );
    if ([...widths].every(filled)) return units;
    return units.filter((unit) =>
      rows.some(
        ({ classInfo, history, row }) =>
          classInfo === unit.classInfo && row !== undefined && history.read(row, unit.index) !== undefined,
      ),
    );
  };
  const counts = times.map((time) => present(time).length);
  return {
    columns,
    length: counts.reduce((sum, n) => sum + n, 0),
    *from(start): Generator<TableValue[]> {
      for (let i = 0; i < times.length; start -= counts[i++]) {
        if (start >= counts[i]) continue;
        const [time, step, date] = [times[i], clock.stepOf(times[i]), clock.dateOf(times[i])];
        for (const unit of present(time).slice(Math.max(0, start)))
          yield [step, date, unit.unitClass, unit.id, ...sources.map((source) => read(source, unit, time))];
      }
    },
  };
}

function unusedName(name: string, sources: Source[]): string {
  do name += '_value';
  while (sources.some((source) => source.name === name));
  return name;
}

function read({ variables, attributes }: Source, { classInfo, index }: Unit, time: number): Value | undefined {
  const history = variables.get(classInfo)?.history;
  if (!history) return copyValue(attributes.get(classInfo)?.get(index));
  const row = history.rowAt(time);
  return row === undefined ? undefined : copyValue(history.read(row, index));
}

function describeSource({ name, variables }: Source): { measure?: string; whole: boolean } {
  const infos = [...variables.values()].map(({ info }) => info);
  if (new Set(infos.map(({ measure }) => measure).filter(Boolean)).size > 1) {
    const each = listOf(infos.map(({ measure, unitClass }) => `in ${measure || 'no measure'} on ${unitClass}`));
    const cure = `Make a table for each class, as with { unitClass: '${infos[0].unitClass}' }.`;
    throw new ThalwegError('mixed-measures', `${name} is ${each}, and cannot share one column. ${cure}`);
  }
  return {
    measure: infos.find(({ measure }) => measure)?.measure,
    whole: infos.length > 0 && infos.every(({ type }) => type === 'integer'),
  };
}
