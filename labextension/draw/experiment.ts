import type { Data, Layout } from 'plotly.js-dist-min';
import { unpackNumbers } from '../../engine/views/shared/number-lists.js';
import type { ExperimentView, Mark, Subplot, AxisScale } from '../../engine/views/stored/experiment.js';
import { element, icon, type Drawing, type Theme } from './dom.js';
import {
  DATE_FORMATS,
  loadPlotly,
  escapeForPlotly,
  plotlyConfig,
  plotlyDate,
  themedLayout,
  type Plotly,
} from './plotly.js';
import { checkColor, checkSize } from './unpack.js';

const MIN_WIDTH = 250;
const BOTTOM_MARGIN = 46;
const TOP_MARGIN = 10;

const CONFIG = {
  ...plotlyConfig(['resetScale2d', 'toImage']),
  toImageButtonOptions: { filename: 'experiment', scale: 2 },
};

/** The small charts of a sweep, a calibration or a sensitivity analysis, each with hover and zoom. */
export function experimentDrawing({ planes }: ExperimentView): Drawing {
  const charts = planes.map((subplot) => ({
    subplot,
    marks: subplot.marks.map(unpackMark),
    node: element('div', 'plane'),
  }));
  for (const { subplot, node } of charts)
    node.style.height = `${checkSize(subplot.height) + TOP_MARGIN + BOTTOM_MARGIN}px`;
  const grid = element('div', 'planes', ...charts.map(({ node }) => node));
  Object.assign(grid.style, { display: 'flex', flexWrap: 'wrap', overflow: 'hidden' });
  const named = new Map(planes.flatMap(({ marks }) => marks.map((mark) => [mark.name, mark] as const)));
  const legend = named.size > 1 ? element('div', 'legend', ...Array.from(named.values(), legendEntry)) : '';
  const narrow = planes.filter(({ wide }) => !wide).length;
  let plotly: Plotly | undefined;
  let disposed = false;
  return {
    node: element('div', 'experiment', legend, grid),
    async draw(width, theme) {
      plotly ??= await loadPlotly();
      const most = Math.max(1, Math.floor(width / MIN_WIDTH));
      const columns = Math.ceil(narrow / Math.ceil(narrow / most));
      for (const { subplot, marks, node } of charts) {
        if (disposed) return;
        const own = Math.floor(subplot.wide ? width : width / columns) - 1;
        node.style.width = `${own}px`;
        const traces = marks.map((mark) => traceOf(mark, subplot, theme));
        await plotly.react(node, traces, layoutOf(subplot, own, theme), CONFIG);
      }
    },
    dispose() {
      disposed = true;
      for (const { node } of charts) plotly?.purge(node);
    },
  };
}

function unpackMark(mark: Mark): Mark<number[]> {
  const x = unpackNumbers(mark.x);
  const ends = (packed = ''): number[] | undefined =>
    mark.kind === 'bars' ? unpackNumbers(packed, x.length) : undefined;
  const lists = { x, y: unpackNumbers(mark.y, x.length), low: ends(mark.low), high: ends(mark.high) };
  return { ...mark, ...lists, color: checkColor(mark.color), size: checkSize(mark.size) };
}

function legendEntry({ kind, name, color }: Mark): HTMLElement {
  const strokeWidth = { points: 7, bars: 11, line: 2, steps: 2 }[kind];
  const shape: Record<string, string> =
    kind === 'points' ? { d: 'M9 8h0', 'stroke-linecap': 'round' } : { d: 'M0 8h18' };
  return element(
    'span',
    'key',
    icon('0 0 18 16', { ...shape, stroke: checkColor(color), 'stroke-width': strokeWidth }),
    name,
  );
}

function traceOf(
  { kind, name, color, opacity, size, x, y, low, high }: Mark<number[]>,
  subplot: Subplot,
  theme: Theme,
): Data {
  const common = { name: escapeForPlotly(name), x: subplot.x.type === 'time' ? x.map(plotlyDate) : x, y, opacity };
  if (kind === 'bars') {
    const [array, arrayminus] = [x.map((value, i) => high![i] - value), x.map((value, i) => value - low![i])];
    return {
      ...{ ...common, type: 'bar', orientation: 'h', width: size, marker: { color } },
      error_x: { type: 'data', symmetric: false, array, arrayminus, color: theme.text, thickness: 1, width: 3 },
      customdata: x.map((_, i) => [low![i], high![i]]),
      hovertemplate: '%{x:.3f} (%{customdata[0]:.3f} to %{customdata[1]:.3f})',
    } as Data;
  }
  const hovertemplate = '%{x}, %{y}';
  if (kind === 'points')
    return {
      ...common,
      type: 'scatter',
      mode: 'markers',
      opacity: 1,
      marker: { color, opacity, size: 2 * size },
      hovertemplate,
    };
  const line = { color, width: size, shape: kind === 'steps' ? 'hv' : 'linear' } as const;
  return { ...common, type: 'scatter', mode: 'lines', line, hovertemplate };
}

function axisOf({ label, type, range, categories }: AxisScale, theme: Theme): object {
  return {
    title: { text: escapeForPlotly(label), standoff: 8, font: { size: 13 } },
    type: type === 'time' ? 'date' : type,
    range: range.map((end) => (type === 'time' ? plotlyDate(end) : type === 'log' ? Math.log10(end) : end)),
    gridcolor: theme.grid,
    zerolinecolor: theme.axis,
    tickfont: categories ? { size: 12 } : { size: 11, color: theme.mutedText },
    automargin: true,
    exponentformat: 'e',
    minexponent: 5,
    hoverformat: type === 'time' ? '%Y-%m-%d %H:%M:%S' : '.5~g',
    ...(type === 'log' && { minorloglabels: 'complete' }),
    ...(type === 'time' && { tickformatstops: DATE_FORMATS }),
    ...(categories && {
      ...{
        showgrid: false,
        zeroline: false,
        tickvals: categories.map((_, i) => i),
        ticktext: categories.map(escapeForPlotly),
      },
    }),
  };
}

function layoutOf(subplot: Subplot, width: number, theme: Theme): Partial<Layout> {
  const nticks = Math.max(4, Math.round(width / 90));
  return {
    width,
    height: subplot.height + TOP_MARGIN + BOTTOM_MARGIN,
    margin: { l: 60, r: 22, t: TOP_MARGIN, b: BOTTOM_MARGIN, pad: 3 },
    ...themedLayout(theme, 'v'),
    showlegend: false,
    barmode: 'overlay',
    hovermode: 'closest',

    xaxis: { ...axisOf(subplot.x, theme), showline: true, linecolor: theme.axis, nticks },
    yaxis: axisOf(subplot.y, theme),
  } as Partial<Layout>;
}
