import { bisectRight, maxIndex } from 'd3-array';
import type { Unit } from '../../landscape/unit.js';
import { readRun } from '../../run/reader.js';
import type { Simulation } from '../../run/simulation.js';
import { MAX_BYTES, roundForCompression, sizeOf, toStored } from '../map/codec.js';
import { unitTotal } from '../map/map.js';
import { mapPicture } from '../map/picture.js';
import { drawWithin, type DrawnMap } from '../map/geometry.js';
import { CATEGORY_COLORS } from '../shared/palette.js';
import { viewBundle, type MimeBundle } from '../sink.js';
import type { MenuItem, ExploreView, StoredField } from '../stored/explore.js';
import { shorten } from '../shared/format.js';
import { readQuantity, type QuantityData } from './quantity-data.js';
import type { ExploreSettings } from './settings.js';
import {
  alertsFor,
  fieldOf,
  findUnits,
  mainOutlet,
  rainOf,
  sampleTimes,
  quantitiesFor,
  mapSourceFor,
} from './contents.js';
import type { Quantity } from './quantities.js';

const MAX_CELLS = 16_000;
/** For the quantity that the explorer opens on, and for each of the others. */
const [MAX_FRAMES, MAX_OTHER_FRAMES] = [240, 48];
const MAX_VALUES = 1_500_000;
/** Storing a quantity reads all its values. After this many, the remaining quantities are only available live. */
const MAX_VALUES_READ = 30_000_000;
/** The cost of moving to the next row, as a number of values read. */
const ROW_COST = 10;
const MAX_FIELDS = 24;

export const menuItemOf = ({ key, label, attribute }: Quantity): MenuItem => ({ key, label, attribute });

/** The copy of the explorer that a notebook stores. Its size is limited, and it plays without a kernel. */
export function storedCopy(sim: Simulation, settings: ExploreSettings, token: string): MimeBundle {
  const { clock } = readRun(sim);
  const quantities = quantitiesFor(sim, settings);
  const first = quantities.at(0);
  const source = mapSourceFor(sim, settings, quantities);
  const drawn = drawWithin(source, MAX_CELLS, MAX_BYTES / 4);
  const data = first && readQuantity(sim, first);
  const charted = settings.units
    ? findUnits(sim, settings.units)
    : [mainOutlet(source, drawn.units, first) ?? []].flat();
  const time = data && openingTime(sim, settings, data, charted);
  const caption = {
    title: shorten(settings.title ?? (sim.name === 'simulation' ? 'Explorer' : sim.name), 200),
    subtitle: unitTotal(drawn.sheet),
    notes: [],
    ...alertsFor(sim, settings),
  };
  const links = settings.links ?? (!drawn.sheet.metres && !drawn.sheet.layers[0]?.raster);
  const pictureCaption = {
    ...caption,
    subtitle: [caption.subtitle, time === undefined ? '' : clock.label(time)].filter(Boolean).join(' · '),
  };
  const coloring = data && { scale: data.scale, valuesOf: ({ units }: DrawnMap) => data.frame(units, time) };
  const svg = mapPicture(pictureCaption, source, links, coloring);
  const view: ExploreView = {
    ...caption,
    token,
    sheet: drawn.sheet,
    links,
    palette: [1, 3, 2, 4, 5, 7].map((i) => CATEGORY_COLORS[i]),
    choices: [],
    fields: [],
    rain: rainOf(sim, settings),
    start: {
      key: first?.key ?? '',
      time: time === undefined ? undefined : +clock.dateOf(time),
      units: charted.map(({ unitClass, id }) => ({ unitClass, id })),
    },
  };

  function storeField(quantity: Quantity, own: QuantityData, most: number, bytes: number): StoredField | undefined {
    const { length } = drawn.units;
    for (let frames = Math.min(most, MAX_VALUES / length, bytes / length / 1.5); ; frames *= 0.7) {
      const times = sampleTimes(own.times, Math.floor(frames), [own === data ? time : own.peak]);
      const values = new Float64Array(Math.max(1, times.length) * length);
      (times.length > 0 ? times : [undefined]).forEach((at, i) => values.set(own.frame(drawn.units, at), i * length));
      const field = {
        ...fieldOf(sim, settings, quantity, own, times, own === data),
        frames: roundForCompression(values, own.scale.digits),
        total: own.times.length,
        traces: charted.flatMap((unit) => own.trace(unit) ?? []),
      };
      if (sizeOf(toStored(field)) <= bytes) return field;
      if (times.length <= 3) return undefined;
      frames = Math.min(frames, times.length);
    }
  }

  let bytesLeft = MAX_BYTES - sizeOf([toStored(view), svg]) - 2000;
  let valuesRead = 0;
  const kept = quantities.slice(0, MAX_FIELDS);
  for (const [i, quantity] of kept.entries()) {
    if (valuesRead > MAX_VALUES_READ) break;
    const own = i === 0 ? data! : readQuantity(sim, quantity);
    valuesRead += (own.times.length + 10) * (source.flows.totals.length + ROW_COST);
    const allowance =
      i === 0
        ? bytesLeft * 0.7
        : bytesLeft / Math.max(2, kept.slice(i).filter(({ attribute }) => !attribute).length + 1);
    const field = storeField(quantity, own, i === 0 ? MAX_FRAMES : MAX_OTHER_FRAMES, allowance);
    if (!field) continue;
    view.fields.push(field);
    view.choices.push(menuItemOf(quantity));
    bytesLeft -= sizeOf(toStored([field, menuItemOf(quantity)]));
  }
  const lines = [
    pictureCaption.title,
    pictureCaption.subtitle,
    first && `A map of ${first.label}, which plays in JupyterLab.`,
  ];
  const text = [...lines, ...drawn.sheet.notes].filter(Boolean).join('\n');
  return viewBundle('application/vnd.thalweg.explore.v1+json', toStored(view), { svg, text });
}

/** A finished run opens on its peak, since its last step often shows little. */
function openingTime(
  sim: Simulation,
  { step }: ExploreSettings,
  { times, peak, scale, trace }: QuantityData,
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
