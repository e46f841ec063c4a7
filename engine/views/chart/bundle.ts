import { axisOf } from '../shared/axes.js';
import { packNumbers, packTimes } from '../shared/number-lists.js';
import { viewBundle, type MimeBundle } from '../sink.js';
import type { ChartView, Panel } from '../stored/chart.js';
import type { Chart, LinePanelData, HeatmapData } from './chart.js';
import { chartPicture } from './picture.js';
import { chartText } from './text.js';

export function chartBundle(chart: Chart, text = chartText(chart)): MimeBundle {
  return viewBundle('application/vnd.thalweg.chart.v1+json', packChart(chart), { svg: chartPicture(chart), text });
}

function packChart(chart: Chart): ChartView {
  return { ...chart, panels: chart.panels.map(packPanel) };
}

function packPanel(panel: LinePanelData | HeatmapData): Panel {
  const pack = (values: number[]): string => packNumbers(values, panel.digits);
  if (panel.kind === 'heat') {
    const { kind, label, height, range, digits, ramp, domain } = panel;
    const cells = { times: packTimes(panel.times), indices: packNumbers(panel.indices), rows: panel.rows.map(pack) };
    return { kind, label, height, range, digits, ramp, domain, ...cells };
  }
  return {
    ...panel,
    lines: panel.lines.map((line) => ({
      ...line,
      times: packTimes(line.times),
      values: packNumbers(line.values, axisOf(panel, line).digits),
    })),
    bands: panel.bands.map((band) => ({
      ...band,
      times: packTimes(band.times),
      low: { ...band.low, values: pack(band.low.values) },
      high: { ...band.high, values: pack(band.high.values) },
    })),
  };
}
