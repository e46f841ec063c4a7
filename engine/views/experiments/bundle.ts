import { notice, type Notice } from '../../analysis/notices.js';
import { experimentInfo, type ExperimentInfo } from '../../experiments/info.js';
import type { Calibration } from '../../experiments/calibrate.js';
import type { Sensitivity } from '../../experiments/sensitivity.js';
import type { Member } from '../../experiments/types.js';
import { cardBundle, cardText, type Card } from '../cards/card.js';
import { chartBundle } from '../chart/bundle.js';
import type { Chart } from '../chart/chart.js';
import { digitsFor, packNumbers } from '../shared/number-lists.js';
import { viewBundle, type MimeBundle } from '../sink.js';
import type { ExperimentView, AxisScale } from '../stored/experiment.js';
import { calibrationCard, calibrationFigure } from './calibration.js';
import { figurePicture } from './picture.js';
import type { ExperimentFigure } from './subplots.js';
import { sensitivityCard, sensitivityFigure } from './sensitivity.js';
import { ensembleChart, sweepCard, sweepFigure } from './sweep.js';

/** By the code of an experiment's warning. */
const NOTICE_KINDS: Record<string, Notice['kind']> = {
  'changed-model': 'changed',
  'identical-replicates': 'replicates',
};

/** What the result of an experiment shows; undefined for any other value. */
export function experimentBundle(value: unknown): MimeBundle | undefined {
  const info = experimentInfo(value);
  if (!info) return undefined;
  const notices = info.warnings.map(({ code, text }) => notice(NOTICE_KINDS[code] ?? 'inexact', text));
  const field = notices.length > 0 ? { notices } : {};
  const { card, chart, figure } = formsOf(value, info);
  if (chart) return chartBundle({ ...chart, ...field }, cardText(card));
  return figure ? bundleOf({ ...figure, ...field }, card) : cardBundle({ ...card, ...field });
}

/** The card gives the text. There is a chart or a figure too if the values can be drawn. */
function formsOf(value: unknown, info: ExperimentInfo): { card: Card; chart?: Chart; figure?: ExperimentFigure } {
  if (info.kind === 'calibration')
    return {
      card: calibrationCard(value as Calibration, info),
      figure: calibrationFigure(value as Calibration, info),
    };
  if (info.kind === 'sensitivity')
    return {
      card: sensitivityCard(value as Sensitivity, info),
      figure: sensitivityFigure(value as Sensitivity, info),
    };
  const rows = value as Member<unknown>[];
  const chart = ensembleChart(rows, info);
  return { card: sweepCard(rows, info), chart, figure: chart ? undefined : sweepFigure(rows, info) };
}

function bundleOf(figure: ExperimentFigure, card: Card): MimeBundle {
  const pack = (values: number[], { type, range }: AxisScale): string =>
    packNumbers(values, type === 'time' ? undefined : digitsFor(...range));
  const planes = figure.planes.map((subplot) => ({
    ...subplot,
    marks: subplot.marks.map(({ x, y, low, high, ...style }) => ({
      ...{ ...style, x: pack(x, subplot.x), y: pack(y, subplot.y) },
      ...(low && high && { low: pack(low, subplot.x), high: pack(high, subplot.x) }),
    })),
  }));
  const view: ExperimentView = { ...figure, planes };
  return viewBundle('application/vnd.thalweg.experiment.v1+json', view, {
    svg: figurePicture(figure),
    text: cardText(card),
  });
}
