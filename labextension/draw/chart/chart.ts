import type { ChartView } from '../../../engine/views/stored/chart.js';
import { element, readTheme, type Drawing } from '../dom.js';
import { framePicture } from '../picture.js';
import { loadPlotly, plotlyConfig, type Plotly } from '../plotly.js';
import { saveTools } from '../save.js';
import { chartHeight, chartLayout } from './layout.js';
import { chartTraces } from './traces.js';

// This must be the same object at each drawing, or Plotly starts the chart again and loses the zoom.
const CONFIG = plotlyConfig(['zoom2d', 'pan2d', 'resetScale2d']);

/** A chart with hover, zoom and a legend that hides lines. Nothing, if there are no values yet. */
export function chartDrawing(view: ChartView): Drawing | undefined {
  if (view.panels.length === 0) return undefined;
  const traces = chartTraces(view);
  const node = element('div', 'chart');
  // The page does not jump when plotly arrives.
  node.style.minHeight = `${chartHeight(view, 800, readTheme())}px`;
  let plotly: Plotly | undefined;
  let disposed = false;

  /** Plotly's own picture would lack the title, and the notes on what is left out. */
  async function picture(): Promise<string> {
    const [width, height] = [node.clientWidth, node.clientHeight];
    const address = await (await loadPlotly()).toImage(node, { format: 'svg', width, height });
    const source = decodeURIComponent(address.slice(address.indexOf(',') + 1));
    const chart = new DOMParser().parseFromString(source, 'image/svg+xml').querySelector('svg')!;
    return framePicture(view, readTheme(), [chart], [width, height]);
  }

  return {
    node: element('div', 'plot', element('div', 'tools', ...saveTools(view.title, picture)), node),
    async draw(width, theme) {
      plotly ??= await loadPlotly();
      if (disposed) return;
      await plotly.react(node, traces, chartLayout(view, width, theme), CONFIG);
      node.style.minHeight = '';
    },
    dispose() {
      disposed = true;
      plotly?.purge(node);
    },
  };
}
