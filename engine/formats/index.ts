export { loadSimulation, saveSimulation, type LoadOptions } from './archive/index.js';
export { openDataset, type DatasetOptions } from './fluidx/open.js';
export { saveDataset } from './fluidx/save.js';
export * from './gis/index.js';
export { readSeries, type SeriesOptions } from './series/read-series.js';
export * from './raster/index.js';
export type { DateOptions } from './text/dates.js';
