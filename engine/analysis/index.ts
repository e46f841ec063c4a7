export type { ScoreOptions } from './pairs.js';
export { bias, kge, nse, rmse, type Score } from './scores.js';
