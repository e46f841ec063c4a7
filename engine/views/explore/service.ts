import { bisectRight } from 'd3-array';
import * as v from 'valibot';
import { ThalwegError } from '../../errors.js';
import { readRun } from '../../run/reader.js';
import type { Simulation } from '../../run/simulation.js';
import type { Service } from '../live.js';
import { toParcel } from '../map/codec.js';
import type { Drawn } from '../map/sheet.js';
import type { Field, Wish } from '../stored/explore.js';
import { whyView } from '../why/tree.js';
import { choiceOf, storedCopy } from './copy.js';
import type { ExploreRequest, Showing } from './protocol.js';
import { read, type Reading } from './reading.js';
import { alertsFor, fieldOf, findUnits, rainOf, someTimes, subjectsFor, surveyFor, type Brief } from './study.js';

const DETAIL = { cells: 1_100_000, shapes: 200_000, grain: 1 };
const MAX_FRAMES = 10_000;
/** With more units than this, frames are sent in single precision if that is exact enough. */
const MANY = 50_000;

const UNIT = v.object({ unitClass: v.string(), id: v.number() });
const SUBJECT = { key: v.string(), time: v.optional(v.number()) };
const REQUEST = v.variant('kind', [
  v.object({ kind: v.literal('show'), ...SUBJECT, units: v.array(UNIT) }),
  v.object({ kind: v.literal('copy') }),
  v.object({ kind: v.literal('alerts') }),
  v.object({ kind: v.literal('why'), ...SUBJECT, unit: UNIT }),
]);

/** Answers one drawn explorer, and remembers what it has sent so as to send nothing twice. */
export function exploreService(sim: Simulation, brief: Brief, token: () => string): Service<ExploreRequest> {
  const { landscape, clock } = readRun(sim);
  let wish: Wish | undefined;
  let drawn: (Drawn & { shape: unknown }) | undefined;
  let shown: { key: string; edits: number; reading?: Reading; field: Field | null; times: number[] } | undefined;
  let charted: string | undefined;

  function show(next: Wish): Partial<Showing> {
    const patch: Partial<Showing> = {};
    wish = next;
    if (shown?.key !== next.key || shown.edits !== landscape.edits) {
      const subjects = subjectsFor(sim, brief);
      // The landscape's cache is dropped when its units or links change, and not for an attribute or an event.
      if (!drawn || drawn.shape !== landscape.ordering) {
        drawn = { ...surveyFor(sim, brief, subjects).draw(DETAIL), shape: landscape.ordering };
        patch.sheet = drawn.sheet;
      }
      const subject = subjects.find(({ key }) => key === next.key) ?? subjects.at(0);
      const reading = subject && read(sim, subject);
      const peak =
        next.time === undefined
          ? reading?.peak
          : reading?.times[bisectRight(reading.times, clock.timeOf(new Date(next.time))) - 1];
      const times = someTimes(reading?.times ?? [], MAX_FRAMES, [peak]);
      const field = reading ? fieldOf(sim, brief, subject, reading, times, subject === subjects[0]) : null;
      shown = { key: next.key, edits: landscape.edits, reading, field, times };
      charted = undefined;
      Object.assign(patch, {
        choices: subjects.map(choiceOf),
        field,
        rain: rainOf(sim, brief) ?? null,
        alerts: alertsFor(sim, brief),
      });
    }
    const { reading, field, times } = shown;
    if (charted !== JSON.stringify(next.units)) {
      charted = JSON.stringify(next.units);
      patch.traces = findUnits(sim, next.units).flatMap((unit) => reading?.trace(unit) ?? []);
    }
    const index = Math.max(0, bisectRight(field?.times ?? [], next.time ?? Infinity) - 1);
    const values = reading?.frame(drawn!.units, times[index]) ?? new Float64Array();
    const fits = (value: number): boolean => Math.abs(value) < 1e30 && (value === 0 || Math.abs(value) > 1e-30);
    const single = values.length > MANY && field!.scale.digits <= 6 && field!.scale.bounds.every(fits);
    return { ...patch, frame: { index, values: single ? new Float32Array(values) : values } };
  }

  return {
    answer(request) {
      if (!v.is(REQUEST, request as unknown))
        throw new ThalwegError('bad-option', 'The kernel does not know this request. Reload the page.');
      if (request.kind === 'show') return toParcel(show(request));
      if (request.kind === 'alerts') return { data: alertsFor(sim, brief) };
      if (request.kind === 'copy') return { data: storedCopy(sim, { ...brief, step: undefined }, token()) };
      const [unit] = findUnits(sim, [request.unit]);
      if (!unit) {
        throw new ThalwegError(
          'deleted-unit',
          `${request.unit.unitClass}#${request.unit.id} is not in the landscape any more.`,
        );
      }
      const name = subjectsFor(sim, brief)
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
      return wish && toParcel(show({ ...wish, time: undefined }));
    },
  };
}
