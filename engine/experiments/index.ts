export { calibrate, type CalibrateOptions, type Calibration } from './calibrate.js';
export { lastExperiment } from './experiment.js';
export { sensitivity, type Sensitivity, type SensitivityOptions, type SobolIndex } from './sensitivity.js';
export { sweep, type SweepOptions } from './sweep.js';
export type { ExperimentOptions, Member, ParamRange } from './types.js';
