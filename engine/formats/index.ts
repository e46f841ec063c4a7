export { openDataset, type DatasetOptions } from './fluidx/open.js';
