import type { ExperimentInfo } from '../../experiments/info.js';
import type { Sensitivity } from '../../experiments/sensitivity.js';
import type { Card } from '../cards/card.js';
import type { Mark } from '../stored/experiment.js';
import { formatCount } from '../shared/format.js';
import { BLUE, paramLabel, memberNotes, ORANGE, type ExperimentFigure } from './subplots.js';

const TITLE = 'Sensitivity: each parameter’s share of the variance';
const BAR_THICKNESS = 0.34;

const basisOf = ({ samples, runs }: Sensitivity): string =>
  `Sobol indices with 95% intervals, from ${formatCount(samples, 'sample')} and ${formatCount(runs, 'run')}`;

/** Two bars for each parameter. The parameter with the largest total index is at the top. */
export function sensitivityFigure(found: Sensitivity, info: ExperimentInfo): ExperimentFigure {
  const ranked = [...found.indices].sort((a, b) => a.total - b.total);
  const bars = (which: 'first' | 'total', name: string, color: string, shift: number): Mark<number[]> => ({
    ...{ kind: 'bars', name, color, opacity: 0.9, size: BAR_THICKNESS },
    x: ranked.map((index) => index[which]),
    y: ranked.map((_, i) => i + shift),
    low: ranked.map((index) => index[`${which}Interval`][0]),
    high: ranked.map((index) => index[`${which}Interval`][1]),
  });
  const marks = [
    bars('first', 'alone (first order)', BLUE, 0.19),
    bars('total', 'with others too (total)', ORANGE, -0.19),
  ];
  const ends = marks.flatMap(({ x, low, high }) => [...x, ...low!, ...high!]);
  const categories = ranked.map((index) => paramLabel(index, info.axes));
  return {
    title: TITLE,
    subtitle: basisOf(found),
    notes: memberNotes(found.history, info),
    planes: [
      {
        x: {
          label: 'share of the variance',
          type: 'linear',
          range: [Math.min(0, ...ends) - 0.01, Math.max(1, ...ends) + 0.01],
        },
        y: { label: '', type: 'linear', range: [-0.55, ranked.length - 0.45], categories },
        ...{ wide: true, height: 20 + 48 * ranked.length, marks },
      },
    ],
  };
}

export function sensitivityCard(found: Sensitivity, info: ExperimentInfo): Card {
  const share = (value: number): string => value.toFixed(3);
  const rows = found.indices.map((index) => [
    paramLabel(index, info.axes),
    ...[share(index.first), index.firstInterval.map(share).join(' to ')],
    ...[share(index.total), index.totalInterval.map(share).join(' to ')],
  ]);
  const columns = ['parameter', { right: 'first' }, { right: 'interval' }, { right: 'total' }, { right: 'interval' }];
  return {
    title: TITLE,
    tables: [{ columns, rows }],
    note: [`${basisOf(found)}.`, ...memberNotes(found.history, info)].join(' '),
  };
}
