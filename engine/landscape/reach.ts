import type { Landscape, Relation } from './landscape.js';
import { LEAVING, type End } from './links.js';
import type { Unit } from './unit.js';

/** The units that are reached by following from-to links in one direction, each once and the nearest first, without `start` itself. */
export function reach(landscape: Landscape, start: Unit, end: End, unitClass?: string): Unit[] {
  const classInfo = unitClass === undefined ? undefined : landscape.unitClass(unitClass);
  const { flow } = landscape.links;
  const { units } = landscape.registry;
  const found: Unit[] = [];
  // A set visits what is added while it is being walked, so it is the queue too.
  const seen = new Set([start.serial]);
  for (const serial of seen) {
    if (serial !== start.serial && (!classInfo || units[serial].classInfo === classInfo))
      found.push(landscape.own(units[serial]));
    for (const link of flow.of(serial, end)) {
      const next = flow.across(link, end);
      if (landscape.has(units[next])) seen.add(next);
    }
  }
  return found;
}

/** The units that flow into no other; or, of a class, those that flow into no other of that class. */
export function outlets(landscape: Landscape, unitClass?: string): Unit[] {
  const classInfo = unitClass === undefined ? undefined : landscape.unitClass(unitClass);
  const { flow } = landscape.links;
  const flowsOnward = (unit: Unit, link: number): boolean => {
    const next = landscape.registry.units[flow.across(link, LEAVING)];
    return next !== unit && landscape.has(next) && (!classInfo || next.classInfo === classInfo);
  };
  return landscape
    .ordered(classInfo)
    .filter((unit) => !flow.of(unit.serial, LEAVING).some((link) => flowsOnward(unit, link)))
    .map((unit) => landscape.own(unit));
}

/** The serials of the units that one is linked to, with those for which a link still waits. */
export function targetsOf({ links, looseLinks }: Landscape, relation: Relation, { serial }: Unit): number[] {
  const waiting = links[relation].of(serial, LEAVING, 0).filter((link) => looseLinks[relation].has(link));
  return [...links[relation].of(serial, LEAVING), ...waiting].map((link) => links[relation].across(link, LEAVING));
}
