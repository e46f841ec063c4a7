import { bisectRight } from 'd3-array';
import * as v from 'valibot';
import { ThalwegError } from '../../errors.js';
import { readRun } from '../../run/reader.js';
import type { Simulation } from '../../run/simulation.js';
import type { Service } from '../live.js';
import { toPayload } from '../map/codec.js';
import type { DrawnMap } from '../map/geometry.js';
import type { Field, ExploreSelection } from '../stored/explore.js';
import { whyView } from '../why/tree.js';
import { menuItemOf, storedCopy } from './stored-copy.js';
import type { ExploreRequest, ExploreState } from './protocol.js';
import { readQuantity, type QuantityData } from './quantity-data.js';
import type { ExploreSettings } from './settings.js';
import { alertsFor, fieldOf, findUnits, rainOf, sampleTimes, quantitiesFor, mapSourceFor } from './contents.js';

const DETAIL = { cells: 1_100_000, shapes: 200_000, snap: 1 };
const MAX_FRAMES = 10_000;
/** With more units than this, frames are sent in single precision if that is exact enough. */
const SINGLE_PRECISION_FROM = 50_000;

const UNIT = v.object({ unitClass: v.string(), id: v.number() });
const QUANTITY = { key: v.string(), time: v.optional(v.number()) };
const REQUEST = v.variant('kind', [
  v.object({ kind: v.literal('show'), ...QUANTITY, units: v.array(UNIT) }),
  v.object({ kind: v.literal('copy') }),
  v.object({ kind: v.literal('alerts') }),
  v.object({ kind: v.literal('why'), ...QUANTITY, unit: UNIT }),
]);

/** Answers one drawn explorer, and remembers what it has sent so as to send nothing twice. */
export function exploreService(
  sim: Simulation,
  settings: ExploreSettings,
  token: () => string,
): Service<ExploreRequest> {
  const { landscape, clock } = readRun(sim);
  let selection: ExploreSelection | undefined;
  let drawn: (DrawnMap & { shape: unknown }) | undefined;
  let shown: { key: string; edits: number; data?: QuantityData; field: Field | null; times: number[] } | undefined;
  let charted: string | undefined;

  function show(next: ExploreSelection): Partial<ExploreState> {
    const patch: Partial<ExploreState> = {};
    selection = next;
    if (shown?.key !== next.key || shown.edits !== landscape.edits) {
      const quantities = quantitiesFor(sim, settings);
      // The landscape's cache is dropped when its units or links change, and not for an attribute or an event.
      if (!drawn || drawn.shape !== landscape.ordering) {
        drawn = { ...mapSourceFor(sim, settings, quantities).draw(DETAIL), shape: landscape.ordering };
        patch.sheet = drawn.sheet;
      }
      const quantity = quantities.find(({ key }) => key === next.key) ?? quantities.at(0);
      const data = quantity && readQuantity(sim, quantity);
      const peak =
        next.time === undefined
          ? data?.peak
          : data?.times[bisectRight(data.times, clock.timeOf(new Date(next.time))) - 1];
      const times = sampleTimes(data?.times ?? [], MAX_FRAMES, [peak]);
      const field = data ? fieldOf(sim, settings, quantity, data, times, quantity === quantities[0]) : null;
      shown = { key: next.key, edits: landscape.edits, data, field, times };
      charted = undefined;
      Object.assign(patch, {
        choices: quantities.map(menuItemOf),
        field,
        rain: rainOf(sim, settings) ?? null,
        alerts: alertsFor(sim, settings),
      });
    }
    const { data, field, times } = shown;
    if (charted !== JSON.stringify(next.units)) {
      charted = JSON.stringify(next.units);
      patch.traces = findUnits(sim, next.units).flatMap((unit) => data?.trace(unit) ?? []);
    }
    const index = Math.max(0, bisectRight(field?.times ?? [], next.time ?? Infinity) - 1);
    const values = data?.frame(drawn!.units, times[index]) ?? new Float64Array();
    const fits = (value: number): boolean => Math.abs(value) < 1e30 && (value === 0 || Math.abs(value) > 1e-30);
    const single = values.length > SINGLE_PRECISION_FROM && field!.scale.digits <= 6 && field!.scale.bounds.every(fits);
    return { ...patch, frame: { index, values: single ? new Float32Array(values) : values } };
  }

  return {
    answer(request) {
      if (!v.is(REQUEST, request as unknown))
        throw new ThalwegError('bad-option', 'The kernel does not know this request. Reload the page.');
      if (request.kind === 'show') return toPayload(show(request));
      if (request.kind === 'alerts') return { data: alertsFor(sim, settings) };
      if (request.kind === 'copy') return { data: storedCopy(sim, { ...settings, step: undefined }, token()) };
      const [unit] = findUnits(sim, [request.unit]);
      if (!unit) {
        throw new ThalwegError(
          'deleted-unit',
          `${request.unit.unitClass}#${request.unit.id} is not in the landscape any more.`,
        );
      }
      const name = quantitiesFor(sim, settings)
        .find(({ key }) => key === request.key)
        ?.names.get(request.unit.unitClass);
      if (!name)
        throw new ThalwegError('unknown-variable', `${unit} has no such variable. Choose another to colour by.`);
      // The frame may show a value that was written before its date.
      const written = unit.series(name).times.findLast((date) => +date <= request.time);
      return { data: whyView(sim.why(unit, name, written)) };
    },
    changed() {
      shown = undefined;
      return selection && toPayload(show({ ...selection, time: undefined }));
    },
  };
}
