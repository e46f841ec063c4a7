import type { Layout } from 'plotly.js-dist-min';
import { pixelScale } from '../../../engine/views/shared/axes.js';
import {
  CHANGE_DASH,
  CHANGE_FONT_SIZE,
  labelStripHeight,
  placeChanges,
  type PlacedChange,
} from '../../../engine/views/shared/change-lines.js';
import type { ChartView, HeatPanel, Panel } from '../../../engine/views/stored/chart.js';
import type { Theme } from '../dom.js';
import { DATE_FORMATS, escapeForPlotly, plotlyDate, themedLayout } from '../plotly.js';
import { checkColor, checkSize } from '../unpack.js';
import { axisSuffix, rightSuffix } from './traces.js';

const MARGINS = { l: 56, r: 34 };
const GAP = 22;
const BOTTOM_MARGIN = 42;
const LEGEND_ROW = 20;
const MAX_LINES_PER_TOOLTIP = 10;

const panelsHeight = ({ panels }: ChartView): number =>
  checkSize(panels.reduce((total, panel) => total + checkSize(panel.height) + GAP, -GAP));

function legendNames({ panels }: ChartView): string[] {
  const entries = panels.flatMap((panel) => (panel.kind === 'heat' ? [] : [...panel.bands, ...panel.lines]));
  return [...new Set(entries.map(({ name }) => name))];
}

/** The height that the legend needs when it wraps, so that it does not cover the panels. */
function legendHeight(view: ChartView, width: number, { font }: Theme): number {
  const context = new OffscreenCanvas(1, 1).getContext('2d');
  if (context) context.font = `12px ${font}`;
  const widths = legendNames(view).map((name) => 46 + (context?.measureText(name).width ?? 7 * name.length));
  if (widths.length === 0) return 14 + LEGEND_ROW;
  const availableWidth = width - 90;
  if (widths.reduce((a, b) => a + b) <= availableWidth) return 14 + LEGEND_ROW;
  return 14 + LEGEND_ROW * Math.ceil(widths.length / Math.max(1, Math.floor(availableWidth / Math.max(...widths))));
}

export function chartHeight(view: ChartView, width: number, theme: Theme): number {
  return (
    legendHeight(view, width, theme) + labelStripHeight(changesOf(view, width)) + panelsHeight(view) + BOTTOM_MARGIN
  );
}

/** As they lie before any zoom. Plotly may widen the margins a little. */
function changesOf({ changes = [], period }: ChartView, width: number): PlacedChange[] {
  return placeChanges(changes, pixelScale(period, [MARGINS.l, width - MARGINS.r]), width - 2 * MARGINS.r);
}

/** The lines and their labels. `total` is the height of the panels, from which Plotly's `paper` is measured. */
function changeMarks(changes: PlacedChange[], total: number, theme: Theme): object {
  const strip = labelStripHeight(changes);
  const line = { color: theme.text, width: 1, dash: CHANGE_DASH.map((length) => `${length}px`).join() };
  const marks = changes.map(({ time, label, anchor, dx, dy }) => {
    const [x, top] = [plotlyDate(time), 1 + (strip - dy + CHANGE_FONT_SIZE) / total];
    const common = { xref: 'x', yref: 'paper' };
    const text = { text: escapeForPlotly(label), font: { size: CHANGE_FONT_SIZE }, showarrow: false, borderpad: 0 };
    const position = { x, y: top, xshift: dx, xanchor: anchor === 'start' ? 'left' : 'right', yanchor: 'top' };
    return {
      shape: { ...common, type: 'line', x0: x, x1: x, y0: 0, y1: top, line, opacity: 0.7 },
      annotation: { ...common, ...text, ...position },
    };
  });
  return { shapes: marks.map(({ shape }) => shape), annotations: marks.map(({ annotation }) => annotation) };
}

export function chartLayout(view: ChartView, width: number, theme: Theme): Partial<Layout> {
  const total = panelsHeight(view);
  const changes = changesOf(view, width);
  const strip = labelStripHeight(changes);
  const hasHeat = view.panels.some((panel) => panel.kind === 'heat');
  const axis = { gridcolor: theme.grid, tickfont: { size: 11, color: theme.mutedText }, automargin: true };
  const layout: Record<string, unknown> = {
    width,
    height: chartHeight(view, width, theme),
    margin: { ...MARGINS, t: legendHeight(view, width, theme) + strip, b: BOTTOM_MARGIN, pad: 3 },
    ...themedLayout(theme, view.panels.some((panel) => panel.kind === 'heat' || panel.right) ? 'h' : 'v'),
    showlegend: true,
    legend: {
      orientation: 'h',
      x: 0,
      y: 1 + (6 + strip) / total,
      yanchor: 'bottom',
      traceorder: 'normal',
      maxheight: 400,
    },
    hovermode: hasHeat || legendNames(view).length > MAX_LINES_PER_TOOLTIP ? 'closest' : 'x unified',
    hoversubplots: 'axis',
    ...changeMarks(changes, total, theme),
    xaxis: {
      ...axis,
      type: 'date',
      range: view.period.map(plotlyDate),
      anchor: `y${axisSuffix(view.panels.length - 1)}`,
      showline: true,
      linecolor: theme.axis,
      nticks: Math.max(3, Math.round(width / 95)),
      tickangle: 0,
      tickformatstops: DATE_FORMATS,
      hoverformat: '%Y-%m-%d %H:%M:%S',
      spikecolor: theme.axis,
      spikethickness: -2,
      spikedash: 'solid',
    },
  };
  let top = total;
  view.panels.forEach((panel, i) => {
    const domain = [Math.max(0, top - panel.height) / total, top / total];
    layout[`yaxis${axisSuffix(i)}`] = { ...axis, ...valueAxis(panel), domain, zerolinecolor: theme.axis };
    if (panel.kind === 'heat') layout[`coloraxis${axisSuffix(i)}`] = colorAxis(panel, domain, axis.tickfont);
    else if (panel.right) {
      const beside = {
        overlaying: `y${axisSuffix(i)}`,
        side: 'right',
        showgrid: false,
        zeroline: false,
        tickmode: 'auto',
      };
      layout[`yaxis${rightSuffix(i)}`] = { ...axis, ...valueAxis({ ...panel, ...panel.right }), ...beside };
    }
    top -= panel.height + GAP;
  });
  return layout as Partial<Layout>;
}

function valueAxis(panel: Panel): object {
  const common = {
    title: { text: escapeForPlotly(panel.label), standoff: 10, font: { size: 13 } },
    type: 'linear',
    range: [...panel.range],
    // An SI prefix beside a measure would be misread: 5m of m3/s.
    exponentformat: 'e',
    minexponent: 5,
    separatethousands: true,
  };
  if (panel.kind === 'heat')
    return { ...common, zeroline: false, showgrid: false, ...(panel.range[1] < 8 && { dtick: 1 }) };
  if (!panel.categories) return common;
  return {
    ...common,
    zeroline: false,
    tickvals: panel.categories.map((_, i) => i),
    ticktext: panel.categories.map(escapeForPlotly),
  };
}

function colorAxis({ ramp, domain: [low, high] }: HeatPanel, [bottom, top]: number[], tickfont: object): object {
  return {
    cmin: low,
    cmax: high,
    colorscale: ramp.colors.map((color, i) => [i / (ramp.colors.length - 1), checkColor(color)]),
    colorbar: {
      title: { text: escapeForPlotly(ramp.label), side: 'right' },
      y: bottom,
      yanchor: 'bottom',
      len: top - bottom,
      ypad: 0,
      thickness: 11,
      outlinewidth: 0,
      tickfont,
      tickvals: ramp.ticks.map(({ at }) => low + at * (high - low)),
      ticktext: ramp.ticks.map(({ label }) => escapeForPlotly(label)),
    },
  };
}
