export { openDataset, type DatasetOptions } from './fluidx/open.js';
export { saveDataset } from './fluidx/save.js';
export { readSeries, type SeriesOptions } from './series/read-series.js';
export type { DateOptions } from './text/dates.js';
