import type { Simulation, Unit } from '../../../engine/index.js';
import { LEAVING, type Rows } from '../../../engine/landscape/links.js';
import type { Sheet } from './data.js';

/** All the from-to links, by the serials of their units, in flat arrays that bear millions of cells. */
export interface Flows extends Rows {
  /** How many units drain through each, itself included. */
  totals: Float64Array;
}

/** How far a link is followed through units that are not drawn. */
const LONGEST_SEARCH = 500;
const FEW_RECEIVERS = 16;

export function flowsOf({ world: { landscape } }: Simulation): Flows {
  const { ranks, registry, links } = landscape;
  const size = registry.units.length;
  const { starts, items } = links.flow.compress(size, LEAVING, (other, own) =>
    ranks[other] > 0 && ranks[own] > 0 && other !== own ? other : -1,
  );
  const totals = new Float64Array(size).fill(1);
  const waiting = new Int32Array(size);
  for (let i = 0; i < items.length; i++) waiting[items[i]]++;
  const ready: number[] = [];
  for (let unit = 0; unit < size; unit++) if (waiting[unit] === 0) ready.push(unit);
  for (let unit = ready.pop(); unit !== undefined; unit = ready.pop()) {
    for (let i = starts[unit]; i < starts[unit + 1]; i++) {
      // Receivers of one class share a unit. A ditch that also leaks to an aquifer still passes on all that it drains.
      const { kind } = registry.units[items[i]];
      let sharers = 0;
      if (starts[unit + 1] - starts[unit] > FEW_RECEIVERS) sharers = starts[unit + 1] - starts[unit];
      else
        for (let j = starts[unit]; j < starts[unit + 1]; j++) sharers += Number(registry.units[items[j]].kind === kind);
      totals[items[i]] = Math.min(size, totals[items[i]] + totals[unit] / sharers);
      if (--waiting[items[i]] === 0) ready.push(items[i]);
    }
  }
  return { starts, items, totals };
}

/** The links among the drawn units. One that leads to another unit goes on to the drawn ones beyond it. */
export function linksOf({ starts, items, totals }: Flows, units: readonly Unit[]): Sheet['links'] {
  const places = new Int32Array(totals.length).fill(-1);
  const seenFrom = places.slice();
  units.forEach(({ serial }, place) => (places[serial] = place));
  const from: number[] = [];
  const to: number[] = [];
  let largest = 2;
  units.forEach(({ serial }, place) => {
    largest = Math.max(largest, totals[serial]);
    seenFrom[serial] = place;
    const queue = [serial];
    for (let next = 0; next < Math.min(queue.length, LONGEST_SEARCH); next++) {
      for (let i = starts[queue[next]]; i < starts[queue[next] + 1]; i++) {
        const other = items[i];
        if (seenFrom[other] === place) continue;
        seenFrom[other] = place;
        if (places[other] < 0) queue.push(other);
        else {
          from.push(place);
          to.push(places[other]);
        }
      }
    }
  });
  const weights = new Uint8Array(from.length);
  from.forEach((place, i) => (weights[i] = (255 * Math.log(totals[units[place].serial])) / Math.log(largest)));
  return { from: new Int32Array(from), to: new Int32Array(to), weights };
}
