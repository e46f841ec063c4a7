import { compareText } from '../../compare-text.js';
import { addEvent, addUnit, link } from '../../landscape/edits.js';
import { UnitEvent } from '../../landscape/events.js';
import type { Landscape } from '../../landscape/landscape.js';
import type { Unit } from '../../landscape/unit.js';
import { count, listOf, suggest } from '../../message-text.js';
import type { DatasetDescription, EventEntry, LinkEntry, RunSection, UnitEntry } from '../description.js';
import type { DecimalMark } from '../text/numbers.js';
import { fileError, placeOf, type Warn } from '../text/places.js';
import { fillTables } from './build-tables.js';

/** The order in which OpenFLUID 2.1 and 2.2 add units, which decides between units of equal process order. */
export const byClassAndId = (a: { unitClass: string; id: number }, b: typeof a): number =>
  compareText(a.unitClass, b.unitClass) || a.id - b.id;

/** Fills an empty landscape. `dates` holds the seconds of each event. */
export function buildLandscape(
  landscape: Landscape,
  description: DatasetDescription,
  run: RunSection,
  dates: number[],
  { decimal, warn }: { decimal?: DecimalMark; warn: Warn },
): void {
  const { classSpellings } = description;
  const strict = run.version === '2.x';
  const asListed = !strict || run.extras.tiesAsListed || (classSpellings.has('unitclass') && classSpellings.size === 1);
  const entries = asListed ? description.units : [...description.units].sort(byClassAndId);
  addLinks(landscape, entries, addUnits(landscape, entries, strict, warn), description.links);
  fillTables(landscape, description.tables, { strict, decimal, warn });
  addEvents(landscape, description.events, dates, warn);
}

function addUnits(landscape: Landscape, entries: UnitEntry[], strict: boolean, warn: Warn): Unit[] {
  const duplicates: UnitEntry[] = [];
  const units = entries.map((entry) => {
    const { unitClass, id, order } = entry;
    const existing = landscape.find(unitClass, id);
    if (existing) duplicates.push(entry);
    return existing ?? addUnit(landscape, unitClass, id, { order });
  });
  if (duplicates.length > 0) {
    const [{ file, line, unitClass, id }] = duplicates;
    const first = entries.find((entry) => entry.unitClass === unitClass && entry.id === id)!;
    const text = `${unitClass}#${id} is defined already (${placeOf(first.file, first.line)}).`;
    if (strict) throw fileError('duplicate-unit', placeOf(file, line), `${text} Remove one, or give it another ID.`);
    warn(`${placeOf(file, line)}: ${text} Of ${count(duplicates.length, 'repeated unit')}, only the links were taken.`);
  }
  return units;
}

function addLinks(landscape: Landscape, entries: UnitEntry[], units: Unit[], links: LinkEntry[]): void {
  const ranked: [LinkEntry, Unit, Unit][] = [];
  entries.forEach(({ firstLink, endLink, file }, i) => {
    for (let at = firstLink; at < endLink; at++) {
      const { relation, unitClass, id, line, rank } = links[at];
      const target = landscape.find(unitClass, id);
      if (!target) {
        const cure = landscape.hasClass(unitClass)
          ? 'Define that unit, or correct the link.'
          : `There is no class '${unitClass}'. ${suggest(unitClass, landscape.classNames)}`;
        const text = `${units[i]} is linked to ${unitClass}#${id}, which the dataset does not define. ${cure}`;
        throw fileError('unknown-unit', placeOf(file, line), text);
      }
      if (rank === undefined) link(landscape, relation, units[i], target, 'openDataset');
      else ranked.push([links[at], units[i], target]);
    }
  });
  ranked.sort(([a], [b]) => a.rank! - b.rank!);
  for (const [{ relation }, source, target] of ranked) link(landscape, relation, source, target, 'openDataset');
}

function addEvents(landscape: Landscape, events: EventEntry[], dates: number[], warn: Warn): void {
  const orphans: EventEntry[] = [];
  events.forEach((event, i) => {
    const unit = landscape.find(event.unitClass, event.id);
    if (unit) addEvent(landscape, unit, new UnitEvent(dates[i], Object.fromEntries(event.info)));
    else orphans.push(event);
  });
  if (orphans.length === 0) return;
  const units = listOf(new Set(orphans.map(({ unitClass, id }) => `${unitClass}#${id}`)));
  warn(`${orphans[0].date.place}: the dataset does not define ${units}. ${count(orphans.length, 'event')} left out.`);
}
