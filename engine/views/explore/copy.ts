import { bisectRight, maxIndex } from 'd3-array';
import type { Unit } from '../../landscape/unit.js';
import { readRun } from '../../run/reader.js';
import type { Simulation } from '../../run/simulation.js';
import { MAX_BYTES, roundOff, sizeOf, toStored } from '../map/codec.js';
import { unitTotal } from '../map/map.js';
import { mapPicture } from '../map/picture.js';
import { drawWithin, type Drawn } from '../map/sheet.js';
import { CATEGORY_COLORS } from '../shared/palette.js';
import { viewBundle, type MimeBundle } from '../sink.js';
import type { Choice, ExploreView, StoredField } from '../stored/explore.js';
import { shorten } from '../shared/format.js';
import { read, type Reading } from './reading.js';
import {
  alertsFor,
  fieldOf,
  findUnits,
  mainOutlet,
  rainOf,
  someTimes,
  subjectsFor,
  surveyFor,
  type Brief,
} from './study.js';
import type { Subject } from './subjects.js';

const MAX_CELLS = 16_000;
/** For the quantity that the explorer opens on, and for each of the others. */
const [MAX_FRAMES, MAX_OTHER_FRAMES] = [240, 48];
const MAX_VALUES = 1_500_000;
/** Storing a quantity reads all its values. After this many, the remaining quantities are only available live. */
const MAX_READ = 30_000_000;
/** The cost of moving to the next row, as a number of values read. */
const ROW_COST = 10;
const MAX_FIELDS = 24;

export const choiceOf = ({ key, label, attribute }: Subject): Choice => ({ key, label, attribute });

/** The copy of the explorer that a notebook stores. Its size is limited, and it plays without a kernel. */
export function storedCopy(sim: Simulation, brief: Brief, token: string): MimeBundle {
  const { clock } = readRun(sim);
  const subjects = subjectsFor(sim, brief);
  const first = subjects.at(0);
  const survey = surveyFor(sim, brief, subjects);
  const drawn = drawWithin(survey, MAX_CELLS, MAX_BYTES / 4);
  const reading = first && read(sim, first);
  const charted = brief.units ? findUnits(sim, brief.units) : [mainOutlet(survey, drawn.units, first) ?? []].flat();
  const time = reading && openingTime(sim, brief, reading, charted);
  const caption = {
    title: shorten(brief.title ?? (sim.name === 'simulation' ? 'Explorer' : sim.name), 200),
    subtitle: unitTotal(drawn.sheet),
    notes: [],
    ...alertsFor(sim, brief),
  };
  const links = brief.links ?? (!drawn.sheet.metres && !drawn.sheet.layers[0]?.raster);
  const still = {
    ...caption,
    subtitle: [caption.subtitle, time === undefined ? '' : clock.label(time)].filter(Boolean).join(' · '),
  };
  const paint = reading && { scale: reading.scale, valuesOf: ({ units }: Drawn) => reading.frame(units, time) };
  const svg = mapPicture(still, survey, links, paint);
  const view: ExploreView = {
    ...caption,
    token,
    sheet: drawn.sheet,
    links,
    palette: [1, 3, 2, 4, 5, 7].map((i) => CATEGORY_COLORS[i]),
    choices: [],
    fields: [],
    rain: rainOf(sim, brief),
    start: {
      key: first?.key ?? '',
      time: time === undefined ? undefined : +clock.dateOf(time),
      units: charted.map(({ unitClass, id }) => ({ unitClass, id })),
    },
  };

  function storeField(subject: Subject, own: Reading, most: number, bytes: number): StoredField | undefined {
    const { length } = drawn.units;
    for (let frames = Math.min(most, MAX_VALUES / length, bytes / length / 1.5); ; frames *= 0.7) {
      const times = someTimes(own.times, Math.floor(frames), [own === reading ? time : own.peak]);
      const values = new Float64Array(Math.max(1, times.length) * length);
      (times.length > 0 ? times : [undefined]).forEach((at, i) => values.set(own.frame(drawn.units, at), i * length));
      const field = {
        ...fieldOf(sim, brief, subject, own, times, own === reading),
        frames: roundOff(values, own.scale.digits),
        total: own.times.length,
        traces: charted.flatMap((unit) => own.trace(unit) ?? []),
      };
      if (sizeOf(toStored(field)) <= bytes) return field;
      if (times.length <= 3) return undefined;
      frames = Math.min(frames, times.length);
    }
  }

  let room = MAX_BYTES - sizeOf([toStored(view), svg]) - 2000;
  let valuesRead = 0;
  const kept = subjects.slice(0, MAX_FIELDS);
  for (const [i, subject] of kept.entries()) {
    if (valuesRead > MAX_READ) break;
    const own = i === 0 ? reading! : read(sim, subject);
    valuesRead += (own.times.length + 10) * (survey.flows.totals.length + ROW_COST);
    const share =
      i === 0 ? room * 0.7 : room / Math.max(2, kept.slice(i).filter(({ attribute }) => !attribute).length + 1);
    const field = storeField(subject, own, i === 0 ? MAX_FRAMES : MAX_OTHER_FRAMES, share);
    if (!field) continue;
    view.fields.push(field);
    view.choices.push(choiceOf(subject));
    room -= sizeOf(toStored([field, choiceOf(subject)]));
  }
  const lines = [still.title, still.subtitle, first && `A map of ${first.label}, which plays in JupyterLab.`];
  const text = [...lines, ...drawn.sheet.notes].filter(Boolean).join('\n');
  return viewBundle('application/vnd.thalweg.explore.v1+json', toStored(view), { svg, text });
}

/** A finished run opens on its peak, since its last step often shows little. */
function openingTime(
  sim: Simulation,
  { step }: Brief,
  { times, peak, scale, trace }: Reading,
  charted: Unit[],
): number | undefined {
  const { clock } = readRun(sim);
  const upTo = (time: number): number => times[Math.max(0, bisectRight(times, time) - 1)];
  if (step !== undefined) return upTo(clock.timeOf(step));
  if (!sim.finished || scale.levels) return times.at(-1);
  const { times: dates, values = [] } = (charted[0] && trace(charted[0])) ?? {};
  const highest = maxIndex(values);
  return highest > 0 ? upTo(clock.timeOf(new Date(dates![highest]))) : peak;
}
