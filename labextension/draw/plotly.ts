import type { Config, ModeBarButtonAny } from 'plotly.js-dist-min';

export type Plotly = typeof import('plotly.js-dist-min');

/** Several megabytes, so it is fetched for the first chart and not with JupyterLab. */
export async function loadPlotly(): Promise<Plotly> {
  return (await import('plotly.js-dist-min')).default as unknown as Plotly;
}

/** The buttons are always named, because plotly's own choice includes one that uploads the data. */
export function plotlyConfig(filename: string, buttons: ModeBarButtonAny[]): Partial<Config> {
  return {
    displaylogo: false,
    showTips: false,
    typesetMath: false,
    modeBarButtons: [buttons],
    toImageButtonOptions: { filename, scale: 2 },
    doubleClick: 'reset',
  };
}
