import type { Data } from 'plotly.js-dist-min';
import { axisOf, fillOpacity, isInverted } from '../../../engine/views/shared/axes.js';
import { unpackNumbers, unpackTimes } from '../../../engine/views/shared/number-lists.js';
import { translucent } from '../../../engine/views/shared/palette.js';
import type { Band, ChartView, HeatPanel, Line, LinePanel } from '../../../engine/views/stored/chart.js';
import { escapeForPlotly, plotlyDate } from '../plotly.js';
import { checkColor } from '../unpack.js';

/** `y`, `y2`, `y3`… for the panels from the top. */
export const axisSuffix = (panel: number): string => (panel === 0 ? '' : String(panel + 1));

/** The second axes are numbered after any panel that a chart can have. */
export const rightSuffix = (panel: number): string => String(panel + 51);

export function chartTraces(view: ChartView): Data[] {
  const listed = new Set<string>();
  const legend = ({ name, color }: Line | Band): object => {
    const legendgroup = `${color} ${name}`;
    const showlegend = !listed.has(legendgroup);
    listed.add(legendgroup);
    return { legendgroup, showlegend, name: escapeForPlotly(name) };
  };
  return view.panels.flatMap((panel, i) => {
    const traces =
      panel.kind === 'heat'
        ? [heatTrace(panel, i, view.period)]
        : [
            ...panel.bands.flatMap((band) => bandTraces(band, panel, legend(band))),
            ...panel.lines.map((line) => ({
              ...lineTrace(line, panel),
              ...legend(line),
              ...(line.right && { yaxis: `y${rightSuffix(i)}` }),
            })),
          ];
    return traces.map((trace) => ({ yaxis: `y${axisSuffix(i)}`, ...trace }) as Data);
  });
}

function lineTrace(line: Line, panel: LinePanel): object {
  const x = unpackTimes(line.times).map(plotlyDate);
  const y = unpackNumbers(line.values, x.length);
  const color = checkColor(line.color);
  const axis = axisOf(panel, line);
  const yhoverformat = `.${Number(axis.digits)}~g`;
  if (line.pointsOnly)
    return { type: 'scatter', x, y, mode: 'markers', cliponaxis: false, marker: { color, size: 6 }, yhoverformat };
  // A value between two gaps has no line to show it.
  const sizes = y.map((_, i) => (line.dots || !(Number.isFinite(y[i - 1]) || Number.isFinite(y[i + 1])) ? 6 : 0));
  const dotted = sizes.some((size, i) => size > 0 && Number.isFinite(y[i]));
  return {
    type: 'scatter',
    x,
    y,
    mode: dotted ? 'lines+markers' : 'lines',
    cliponaxis: false,
    line: {
      color,
      width: isInverted(axis) ? 1 : 2,
      shape: line.stairs ? 'hv' : 'linear',
      dash: line.dashed ? '6px,4px' : 'solid',
    },
    ...(dotted && { marker: { color, size: line.dots ? 6 : sizes, opacity: 1, line: { width: 0 } } }),
    ...(line.filled && { fill: 'tozeroy', fillcolor: translucent(color, fillOpacity(axis)) }),
    ...(panel.categories
      ? { text: y.map((value) => escapeForPlotly(panel.categories?.[value] ?? '')), hoverinfo: 'x+text+name' }
      : { yhoverformat }),
  };
}

function bandTraces(band: Band, panel: LinePanel, legend: object): object[] {
  const x = unpackTimes(band.times).map(plotlyDate);
  const [low, high] = [band.low, band.high].map((edge) => ({
    type: 'scatter',
    x,
    y: unpackNumbers(edge.values, x.length),
    mode: 'lines',
    line: { width: 0, color: checkColor(band.color) },
    hovertemplate: `${escapeForPlotly(edge.name)} : %{y:.${Number(panel.digits)}~g}<extra></extra>`,
    ...legend,
  }));
  return [
    { ...low, showlegend: false },
    { ...high, fill: 'tonexty', fillcolor: translucent(checkColor(band.color), band.opacity) },
  ];
}

function heatTrace(panel: HeatPanel, index: number, period: number[]): object {
  const x = unpackTimes(panel.times).map(plotlyDate);
  return {
    type: 'heatmap',
    // Plotly cannot work out the width of a single column, so its edges are given.
    x: x.length === 1 ? period.map(plotlyDate) : x,
    y: unpackNumbers(panel.indices, panel.rows.length),
    z: panel.rows.map((row) => unpackNumbers(row, x.length)),
    coloraxis: `coloraxis${axisSuffix(index)}`,
    hoverongaps: false,
    hovertemplate: `%{x}<br>index %{y}: %{z:.${Number(panel.digits)}~g}<extra></extra>`,
  };
}
