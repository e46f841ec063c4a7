import { quantile } from 'd3-array';
import type { ExperimentInfo } from '../../experiments/info.js';
import type { Calibration } from '../../experiments/calibrate.js';
import type { Card } from '../cards/card.js';
import type { Mark, Subplot } from '../stored/experiment.js';
import { downsample } from '../downsample.js';
import { formatCount, formatNumber, withMeasure } from '../shared/format.js';
import {
  scatterByParameter,
  BLUE,
  GREEN,
  MAX_POINTS,
  paramLabel,
  memberNotes,
  ORANGE,
  pointMarks,
  sampled,
  scaleOf,
  describeParams,
  paramValue,
  type ExperimentFigure,
} from './subplots.js';

const titleOf = ({ score, runs }: Calibration): string =>
  `Calibration: best score ${formatNumber(score)} in ${formatCount(runs, 'run')}`;

/** Plots the best fit with the observations, the score by run, and the score by each parameter. */
export function calibrationFigure(found: Calibration, info: ExperimentInfo): ExperimentFigure {
  const { axes } = info;
  const sign = found.goal === 'maximize' ? 1 : -1;
  const runs = found.history.flatMap((row, i) =>
    row.error === undefined ? { ...row, run: i + 1, y: row.value! } : [],
  );
  // A few very bad scores would stretch the axis, so that the other runs could not be told apart.
  const signedScores = runs.map(({ y }) => sign * y);
  const best = sign * found.score;
  const floor = best - 2 * (best - quantile(signedScores, 0.2)!);
  const kept = runs.filter(({ y }) => floor === best || sign * y >= floor);
  const shown = sampled(kept);
  const values = shown.map(({ y }) => y);
  const y = scaleOf('score', [...values, found.score]);

  let record = -Infinity;
  const records = kept.filter((row) => sign * row.y > record && (record = sign * row.y) > -Infinity);
  const progress: Mark<number[]> = {
    ...{ kind: 'steps', name: 'best so far', color: ORANGE, opacity: 1, size: 2 },
    x: [...records.map(({ run }) => run), found.runs],
    y: [...records.map((row) => row.y), found.score],
  };
  const order = shown.map(({ run }) => run);
  const marks = [pointMarks('run', BLUE, order, values), progress];
  const convergence = { x: scaleOf('run', [1, found.runs]), y, wide: true, height: 170, marks };
  const byParam = axes.map((axis) => {
    const subplot = scatterByParameter(axis, axes, shown, y, values);
    const at = paramValue(axis, found) as number;
    const tried = found.history.map((row) => paramValue(axis, row) as number);
    const winner = { ...pointMarks('best', ORANGE, [at], [found.score]), size: 5, opacity: 1 };
    return { ...subplot, x: scaleOf(subplot.x.label, tried, subplot.x.type), marks: [...subplot.marks, winner] };
  });

  const notes = memberNotes(found.history, info);
  if (kept.length < runs.length)
    notes.push(`Off the scale: ${formatCount(runs.length - kept.length, 'run')} with far worse scores.`);
  if (shown.length < kept.length) notes.push(`${shown.length} of the runs are drawn.`);
  const planes = [...(found.fit ? [fitSubplot(found.fit)] : []), convergence, ...byParam];
  return { title: titleOf(found), subtitle: describeParams(found, axes), notes, planes };
}

function fitSubplot({ simulated, observed }: NonNullable<Calibration['fit']>): Subplot<number[]> {
  const [model, gauge] = [simulated, observed].map(({ times, values }) =>
    downsample({ times: times.map(Number), values }, MAX_POINTS),
  );
  const line = { kind: 'line', name: 'best fit', color: BLUE, opacity: 1, size: 2 } as const;
  return {
    x: scaleOf('', model.times, 'time'),
    y: scaleOf(withMeasure(simulated.name?.split('.').slice(-2).join('.') ?? 'value', simulated.measure), [
      ...model.values,
      ...gauge.values,
    ]),
    wide: true,
    height: 230,
    marks: [
      { ...pointMarks('observed', GREEN, gauge.times, gauge.values), size: 2.8, opacity: 0.9 },
      { ...line, x: model.times, y: model.values },
    ],
  };
}

export function calibrationCard(found: Calibration, info: ExperimentInfo): Card {
  const rows = info.axes.map((axis) => [
    paramLabel(axis, info.axes),
    formatNumber(paramValue(axis, found) as number, 6),
  ]);
  const note = memberNotes(found.history, info).join(' ');
  return { title: titleOf(found), tables: [{ columns: ['parameter', { right: 'best' }], rows }], note };
}
