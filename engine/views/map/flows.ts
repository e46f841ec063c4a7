import type { Unit } from '../../landscape/unit.js';
import { readRun } from '../../run/reader.js';
import type { Simulation } from '../../run/simulation.js';
import { allLinks, flowAccumulation, indicesBySerial, type AdjacencyLists } from '../links.js';
import type { MapGeometry } from '../stored/map.js';

/** All the flow links, by the serial numbers of their units, in flat arrays that can hold millions. */
export interface Flows extends AdjacencyLists {
  /** How many units drain through each, itself included. */
  totals: Float64Array;
}

/** How many links are followed from a drawn unit, through units that are not drawn. */
const MAX_SEARCH_LENGTH = 1000;

export function flowsOf(sim: Simulation): Flows {
  const rows = allLinks(sim, 'flow');
  return { ...rows, totals: flowAccumulation(rows, readRun(sim).landscape.registry.units) };
}

/** The links among the drawn units. A link to a unit that is not drawn is followed to the next drawn units. */
export function linksOf({ starts, items, totals }: Flows, units: readonly Unit[]): MapGeometry['links'] {
  const indices = indicesBySerial(units, totals.length);
  const seenFrom = new Int32Array(totals.length).fill(-1);
  const from: number[] = [];
  const to: number[] = [];
  let largest = 2;
  units.forEach(({ serial }, index) => {
    largest = Math.max(largest, totals[serial]);
    seenFrom[serial] = index;
    const queue = [serial];
    let left = starts[serial + 1] - starts[serial] + MAX_SEARCH_LENGTH;
    for (let next = 0; next < queue.length && left > 0; next++) {
      for (let i = starts[queue[next]]; i < starts[queue[next] + 1] && left-- > 0; i++) {
        const other = items[i];
        if (seenFrom[other] === index) continue;
        seenFrom[other] = index;
        if (indices[other] < 0) queue.push(other);
        else {
          from.push(index);
          to.push(indices[other]);
        }
      }
    }
  });
  const weights = new Uint8Array(from.length);
  from.forEach((index, i) => (weights[i] = (255 * Math.log(totals[units[index].serial])) / Math.log(largest)));
  return { from: new Int32Array(from), to: new Int32Array(to), weights };
}
