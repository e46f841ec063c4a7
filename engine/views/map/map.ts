import { extent, sum } from 'd3-array';
import type { Simulation } from '../../run/simulation.js';
import { labelledRun, noticesField } from '../changes.js';
import { headingOf, readColors, type DrawOptions } from '../color-values.js';
import { classLabel } from '../shared/map.js';
import { viewBundle, type MimeBundle } from '../sink.js';
import type { MapView, MapGeometry } from '../stored/map.js';
import { formatCount, formatNumber } from '../shared/format.js';
import { MAX_BYTES, roundForCompression, sizeOf, toStored } from './codec.js';
import { mapPicture } from './picture.js';
import { scaleOfValues } from './scale.js';
import { drawWithin, type DrawnMap, type MapSource } from './geometry.js';

const MAX_CELLS = 260_000;

/** `629 units`, drawn or not. */
export const unitTotal = ({ layers }: MapGeometry): string =>
  formatCount(
    sum(layers, ({ total }) => total),
    'unit',
  );

/** What `graph` shows of a landscape that has shapes. */
export function mapBundle(sim: Simulation, source: MapSource, options: DrawOptions, cells = MAX_CELLS): MimeBundle {
  const { color, step, title, links = false } = options;
  const drawn = drawWithin(source, cells, MAX_BYTES / 2);
  const { sheet, units } = drawn;
  const classes = [...new Set(sheet.layers.map(({ unitClass }) => unitClass))];
  const read = color === undefined ? undefined : readColors(sim, classes, units, color, step);
  const coloring = read && scaleOfValues(read.label, read.values);
  const caption = {
    ...headingOf(title, unitTotal(sheet), read),
    notes: read?.notes ?? [],
    ...noticesField([labelledRun(sim)]),
  };
  // The static picture shows fewer units, but uses the colour scale of all of them.
  const valuesOf = ({ units: few }: DrawnMap): number[] =>
    readColors(sim, classes, few, color!, step).values.map(coloring!.code);
  const svg = mapPicture(caption, source, links, coloring && { scale: coloring.scale, valuesOf });
  const [low, high] = coloring && !coloring.scale.levels ? extent(coloring.values) : [];
  const lines = [
    caption.title,
    caption.subtitle,
    `A map of ${sheet.layers.map((layer) => classLabel(layer)).join(', ')}`,
    low !== undefined && `Values from ${formatNumber(low)} to ${formatNumber(high!)}`,
    coloring?.scale.keys?.join(', '),
    ...caption.notes,
    ...sheet.notes,
  ];
  const view: MapView = {
    ...caption,
    sheet,
    links,
    coloring: coloring && {
      scale: coloring.scale,
      values: roundForCompression(coloring.values, coloring.scale.digits + 1),
    },
  };
  const text = lines.filter(Boolean).join('\n');
  const bundle = viewBundle('application/vnd.thalweg.map.v1+json', toStored(view), { svg, text });
  return sizeOf(bundle) <= MAX_BYTES || cells < 1000
    ? bundle
    : mapBundle(sim, source, options, Math.min(cells, units.length) / 2);
}
