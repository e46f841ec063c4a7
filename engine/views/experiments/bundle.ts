import { aboutExperiment } from '../../experiments/about.js';
import type { Calibration } from '../../experiments/calibrate.js';
import type { Sensitivity } from '../../experiments/sensitivity.js';
import type { Member } from '../../experiments/types.js';
import { cardBundle, cardText, type Card } from '../cards/card.js';
import { chartBundle } from '../chart/bundle.js';
import { digitsFor, packNumbers } from '../shared/number-lists.js';
import { viewBundle, type MimeBundle } from '../sink.js';
import type { ExperimentView, Scale } from '../stored/experiment.js';
import { calibrationCard, calibrationFigure } from './calibration.js';
import { figurePicture } from './picture.js';
import type { Figure } from './planes.js';
import { sensitivityCard, sensitivityFigure } from './sensitivity.js';
import { ensembleChart, sweepCard, sweepFigure } from './sweep.js';

/** What the result of an experiment shows; undefined for any other value. */
export function experimentBundle(value: unknown): MimeBundle | undefined {
  const about = aboutExperiment(value);
  if (!about) return undefined;
  if (about.kind === 'calibration')
    return bundleOf(calibrationFigure(value as Calibration, about), calibrationCard(value as Calibration, about));
  if (about.kind === 'sensitivity')
    return bundleOf(sensitivityFigure(value as Sensitivity, about), sensitivityCard(value as Sensitivity, about));
  const rows = value as Member<unknown>[];
  const card = sweepCard(rows, about);
  const chart = ensembleChart(rows, about);
  if (chart) return chartBundle(chart, cardText(card));
  const figure = sweepFigure(rows, about);
  return figure ? bundleOf(figure, card) : cardBundle(card);
}

function bundleOf(figure: Figure, card: Card): MimeBundle {
  const pack = (values: number[], { type, range }: Scale): string =>
    packNumbers(values, type === 'time' ? undefined : digitsFor(...range));
  const planes = figure.planes.map((plane) => ({
    ...plane,
    marks: plane.marks.map(({ x, y, low, high, ...look }) => ({
      ...{ ...look, x: pack(x, plane.x), y: pack(y, plane.y) },
      ...(low && high && { low: pack(low, plane.x), high: pack(high, plane.x) }),
    })),
  }));
  const view: ExperimentView = { ...figure, planes };
  return viewBundle('application/vnd.thalweg.experiment.v1+json', view, {
    svg: figurePicture(figure),
    text: cardText(card),
  });
}
