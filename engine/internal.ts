// What the kernel needs of the engine beyond its public API. Nothing here is promised to users.
export {
  checkOptions,
  count,
  describe,
  listOf,
  messageOf,
  suggest,
  ThalwegError,
  wholeNumber,
  someText,
} from './errors.js';
export { shapesOf, type Box, type Grid, type Shapes } from './landscape/shapes.js';
export { Unit } from './landscape/unit.js';
export { Handle } from './model/handle.js';
export { HookContext } from './run/hook-context.js';
export { Simulation } from './run/simulation.js';
export { recoverFromInterrupt } from './run/activity.js';
export { attributeMeasure, forEachRow } from './run/bulk.js';
export { isComparison } from './run/debug/compare.js';
export { isExplanation } from './run/debug/explanation.js';
export { earliestStop } from './run/debug/travel.js';
export { isDiagnostics } from './run/describe.js';
export { watchProgress, type Progress } from './host.js';
export { isOutcome } from './run/outcome.js';
export { simulationOf } from './run/simulation.js';
export { formatDate } from './time/dates.js';
export { formatDuration } from './time/durations.js';
export { conversion } from './model/measures.js';
export { capture, revive, type SimulationData } from './run/capture/capture.js';
export { findSources, sourceOf } from './model/checks.js';
export { nextRunner } from './run/stepping.js';
export { parseNumber } from './value-text.js';
export { aboutExperiment, type About } from './experiments/about.js';
export { experimentHost } from './experiments/host.js';
