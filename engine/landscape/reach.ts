import type { Landscape, Relation } from './landscape.js';
import { OUTGOING, type Direction } from './links.js';
import type { Unit } from './unit.js';

/** The units that are reached by following from-to links in one direction, each once and the nearest first, without `start` itself. */
export function reachableUnits(landscape: Landscape, start: Unit, direction: Direction, unitClass?: string): Unit[] {
  const classInfo = unitClass === undefined ? undefined : landscape.unitClass(unitClass);
  const { flow } = landscape.links;
  const { units } = landscape.registry;
  const found: Unit[] = [];
  // A set visits what is added while it is being walked, so it is the queue too.
  const seen = new Set([start.serial]);
  for (const serial of seen) {
    if (serial !== start.serial && (!classInfo || units[serial].classInfo === classInfo))
      found.push(landscape.localUnit(units[serial]));
    for (const link of flow.of(serial, direction)) {
      const next = flow.otherEnd(link, direction);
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
    const next = landscape.registry.units[flow.otherEnd(link, OUTGOING)];
    return next !== unit && landscape.has(next) && (!classInfo || next.classInfo === classInfo);
  };
  return landscape
    .ordered(classInfo)
    .filter((unit) => !flow.of(unit.serial, OUTGOING).some((link) => flowsOnward(unit, link)))
    .map((unit) => landscape.localUnit(unit));
}

/** The serials of the units that one is linked to, with those for which a link still waits. */
export function targetsOf({ links, looseLinks }: Landscape, relation: Relation, { serial }: Unit): number[] {
  const waiting = links[relation].of(serial, OUTGOING, 0).filter((link) => looseLinks[relation].has(link));
  return [...links[relation].of(serial, OUTGOING), ...waiting].map((link) => links[relation].otherEnd(link, OUTGOING));
}
