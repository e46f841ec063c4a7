/** A landscape's links, as indices in a list of units. */
export interface Network {
  classes: number[];
  ids: number[];
  to: number[][];
  parents: number[][];
}

/** The positions of some connected units. Neighbours are about 1 apart. */
export interface PlacedComponent {
  units: number[];
  x: number[];
  y: number[];
  /** True if both axes must be scaled by the same factor. */
  keepAspect: boolean;
}

export function reversed(links: number[][]): number[][] {
  const back = links.map((): number[] => []);
  links.forEach((targets, source) => targets.forEach((target) => back[target].push(source)));
  return back;
}

export function bothWays(links: number[][]): number[][] {
  return reversed(links).map((sources, unit) => [...new Set([...links[unit], ...sources])]);
}

/** The links among `units`, as indices in that list. */
export function linksAmong(links: number[][], units: number[]): number[][] {
  const indices = new Map(units.map((unit, index) => [unit, index]));
  return units.map((unit) => links[unit].flatMap((target) => indices.get(target) ?? []));
}

/** Breadth-first search: the number of links from `start` to each unit. It stops once it has more than `most` units. */
export function distancesFrom<T>(start: T, neighbours: (unit: T) => Iterable<T>, most = Infinity): Map<T, number> {
  const distances = new Map([[start, 0]]);
  for (const [unit, distance] of distances) {
    for (const next of neighbours(unit)) {
      if (distances.size > most) return distances;
      if (!distances.has(next)) distances.set(next, distance + 1);
    }
  }
  return distances;
}

/** The connected components of the graph. */
export function components(links: number[][]): number[][] {
  const neighbours = bothWays(links);
  const seen = new Uint8Array(links.length);
  const groups: number[][] = [];
  for (let start = 0; start < links.length; start++) {
    if (seen[start]) continue;
    const group = [...distancesFrom(start, (unit) => neighbours[unit]).keys()].sort((a, b) => a - b);
    for (const unit of group) seen[unit] = 1;
    groups.push(group);
  }
  return groups;
}

const MIN_SIDE_LINKS = 40;
const SIDE_FAN_IN = 5;

/**
 * Separates the side links: those by which a whole class also drains to a few units, as fields and ditches do to
 * groundwater units. If they were laid out like the other links, they would hide the river network.
 */
export function splitSideLinks({ classes, to }: Network): { main: number[][]; side: number[][] } {
  const kindOf = (source: number, target: number): string => `${classes[source]} ${classes[target]}`;
  const kinds = new Map<string, { links: number; targets: Set<number> }>();
  to.forEach((targets, source) => {
    for (const target of targets.length > 1 ? targets : []) {
      if (classes[source] === classes[target]) continue;
      const kind = kinds.get(kindOf(source, target)) ?? { links: 0, targets: new Set() };
      kinds.set(kindOf(source, target), { links: kind.links + 1, targets: kind.targets.add(target) });
    }
  });
  const fanIn = (source: number, target: number): number => {
    const kind = kinds.get(kindOf(source, target));
    return kind && kind.links >= MIN_SIDE_LINKS ? kind.links / kind.targets.size : 0;
  };
  const side = to.map((targets, source) => {
    // The link with the smallest fan-in stays a main link, so that every unit stays connected.
    const least = targets.reduce((lowest, target) => Math.min(lowest, fanIn(source, target)), Infinity);
    return targets.filter((target) => fanIn(source, target) >= SIDE_FAN_IN && fanIn(source, target) > least);
  });
  return { main: to.map((targets, source) => targets.filter((target) => !side[source].includes(target))), side };
}
