import type { Simulation, Unit, Value } from '../../engine/api.js';
import { attributeMeasure, formatDate, readRun } from '../../engine/internal.js';
import { sparkline } from '../../engine/views/cards/series.js';
import { formatValue } from '../../engine/views/format-value.js';
import { findVariable } from '../../engine/views/select.js';
import { formatCount, shorten } from '../../engine/views/shared/format.js';
import type { SimulationState, UnitKey, UnitState } from './protocol.js';

const MAX_LISTED = 60;
const MAX_LINKS = 12;
const MAX_EVENTS = 12;
const MAX_FIELDS = 60;
/** Past this many values on a unit, reading them all at each step would slow a run down. */
const MAX_SPARKLINE_VALUES = 100_000;

type Found = SimulationState['units'];

const searches = new WeakMap<Simulation, { cacheKey: string; found: Found }>();

export const keyOf = ({ unitClass, id }: Unit): UnitKey => ({ unitClass, id });

/** The units that match part of a class's name, the start of an id, or both, as in `su 12`. An exact id comes first. */
export function searchUnits(sim: Simulation, search: string): Found {
  const { landscape } = readRun(sim);
  // The journal's length is in the key because a rewind undoes the edits that functions made to the landscape.
  const cacheKey = `${landscape.edits} ${landscape.journal.lengthAt(2 * sim.stepsDone + 2)} ${search}`;
  const last = searches.get(sim);
  if (last?.cacheKey === cacheKey) return last.found;
  const whole = search.trim().toLowerCase();
  const digits = /\d*$/.exec(whole)![0];
  const letters = whole.slice(0, whole.length - digits.length).replace(/[#\s]+$/, '');
  const [exact, others]: Unit[][] = [[], []];
  let [total, matching] = [0, 0];
  for (const { name, units } of landscape.classes) {
    const [all, some] = [whole, letters].map((part) => name.toLowerCase().includes(part));
    for (const unit of units) {
      if (!landscape.has(unit)) continue;
      total++;
      if (!all && !(some && String(unit.id).startsWith(digits))) continue;
      matching++;
      if (digits && unit.id === Number(digits)) exact.push(unit);
      else if (others.length < MAX_LISTED) others.push(unit);
    }
  }
  const found = { total, matching, first: [...exact, ...others].slice(0, MAX_LISTED).map(keyOf) };
  searches.set(sim, { cacheKey, found });
  return found;
}

export function unitState(sim: Simulation, unit: Unit): UnitState {
  const [names, attributes, events] = [unit.variables, Object.entries(unit.attributes), unit.events()];
  const { clock, settings } = readRun(sim);
  const hasSparklines = Math.min(sim.stepsDone, settings.keep) * names.length <= MAX_SPARKLINE_VALUES;
  const variable = (name: string): UnitState['variables'][number] => {
    if (!unit.hasValue(name)) return { name };
    const measure = findVariable(sim.variables, unit.unitClass, name)?.measure ?? '';
    const value = unit.value<Value>(name);
    const sketch = hasSparklines && typeof value === 'number' ? sparkline(unit.series(name), 64, 18)?.svg : undefined;
    return { name, value: `${formatValue(value, 4)} ${measure}`.trim(), sketch };
  };
  const now = clock.dateOf(clock.timeAfter(sim.stepsDone));
  const past = events.filter(({ date }) => date <= now).length;
  const from = Math.max(0, Math.min(past - MAX_EVENTS / 2, events.length - MAX_EVENTS));
  const links = {
    'Receives from': unit.from,
    'Flows to': unit.to,
    'Child of': unit.parents,
    'Parent of': unit.children,
  };
  const omitted = Object.entries({
    variable: names.length - MAX_FIELDS,
    attribute: attributes.length - MAX_FIELDS,
    event: events.length - MAX_EVENTS,
  }).flatMap(([noun, n]) => (n > 0 ? formatCount(n, noun) : []));
  return {
    ...keyOf(unit),
    variables: names.slice(0, MAX_FIELDS).map(variable),
    attributes: attributes
      .slice(0, MAX_FIELDS)
      .map(([name, value]) => [name, `${formatValue(value)} ${attributeMeasure(sim, unit.unitClass, name)}`.trim()]),
    links: Object.entries(links)
      .filter(([, units]) => units.length > 0)
      .map(([label, units]) => ({ label, total: units.length, first: units.slice(0, MAX_LINKS).map(keyOf) })),
    events: events.slice(from, from + MAX_EVENTS).map(({ date, info }) => {
      const pairs = Object.entries(info).map(([name, value]) => `${name}: ${value}`);
      return { date: formatDate(date), text: shorten(pairs.join(', '), 200), past: date <= now };
    }),
    note: omitted.length > 0 ? `Not shown: ${omitted.join(', ')}.` : undefined,
  };
}
