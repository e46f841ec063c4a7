import type { Config, ModeBarButtonAny } from 'plotly.js-dist-min';
import { escapeControls } from '../../engine/views/shared/format.js';
import type { Theme } from './dom.js';

export type Plotly = typeof import('plotly.js-dist-min');

/** Several megabytes, so it is fetched for the first chart and not with JupyterLab. */
export async function loadPlotly(): Promise<Plotly> {
  return (await import('plotly.js-dist-min')).default as unknown as Plotly;
}

/** The buttons are always named, because plotly's own choice includes one that uploads the data. */
export function plotlyConfig(buttons: ModeBarButtonAny[]): Partial<Config> {
  return {
    displaylogo: false,
    showTips: false,
    typesetMath: false,
    modeBarButtons: [buttons],
    doubleClick: 'reset',
  };
}

/**
 * Plotly interprets tags, entities, TeX and templates in any label. Numeric entities make it show the text as it is.
 */
export const escapeForPlotly = (text: string): string =>
  escapeControls(text).replace(/[&<>$%]/g, (letter) => `&#${letter.charCodeAt(0)};`);

/** Plotly would shift a number or a Date to the browser's time zone, but leaves text alone. */
export const plotlyDate = (time: number): string => new Date(time).toISOString().slice(0, -1);

const DAY = 86_400_000;

/** The labels that `timeTicks` gives the static charts, in Plotly's terms, for any zoom. */
export const DATE_FORMATS = [
  { dtickrange: [null, 999], value: '%H:%M:%S.%L\n%Y-%m-%d' },
  { dtickrange: [999, 59_999], value: '%H:%M:%S\n%Y-%m-%d' },
  { dtickrange: [59_999, DAY - 1], value: '%H:%M\n%Y-%m-%d' },
  { dtickrange: [DAY - 1, 27 * DAY], value: '%Y-%m-%d' },
  { dtickrange: [27 * DAY, 'M11'], value: '%Y-%m' },
  { dtickrange: ['M11', null], value: '%Y' },
];

/** What the layouts of all our charts have in common. */
export function themedLayout(theme: Theme, modebar: 'h' | 'v'): object {
  return {
    font: { family: theme.font, size: 12, color: theme.text },
    paper_bgcolor: theme.background,
    plot_bgcolor: theme.background,
    // Keeps the user's zoom and hidden lines when the width or the theme changes.
    uirevision: 'kept',
    hoverlabel: { bgcolor: theme.background, bordercolor: theme.axis, font: { color: theme.text }, namelength: -1 },
    modebar: { orientation: modebar, bgcolor: 'rgba(0, 0, 0, 0)', color: theme.axis, activecolor: theme.text },
  };
}
