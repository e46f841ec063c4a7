// The public API, with nothing of Node. index.ts, the package's entry, adds Node's host to it.
export { ThalwegError } from './errors.js';
export type { LandscapeEditor } from './landscape/editor.js';
export type { UnitOptions } from './landscape/edits.js';
export type { EventInfo, UnitEvent } from './landscape/events.js';
export type { Geometry } from './landscape/geometry.js';
export type { Coordinates } from './landscape/shapes.js';
export { Unit } from './landscape/unit.js';
export type { Diagnostic } from './model/checks.js';
export type { Context, RunEnvironment } from './model/context.js';
export type {
  AttributeDeclaration,
  DeclarationInfo,
  ParamDeclaration,
  Params,
  ParamValue,
  VariableDeclaration,
} from './model/declarations.js';
export { defineFunction, type PluggableFunction } from './model/function.js';
export type { AttributeReader, Handles, VariableReader, VariableWriter } from './model/handles.js';
export type { ParamValues } from './model/params.js';
export { SimulationError } from './model/scope.js';
export type { Breakpoint, Threshold } from './run/breakpoints.js';
export { compare, type Comparison } from './run/compare.js';
export type { Explanation, Input } from './run/history/why/explanation.js';
export type { FunctionOutcome } from './run/step-function.js';
export type { FunctionInfo } from './run/describe.js';
export type { Message } from './run/messages.js';
export type { Observation, Observer } from './run/observers.js';
export type { SimulationOptions } from './run/options.js';
export type { Outcome } from './run/outcome.js';
export { simulation, Simulation } from './run/simulation.js';
export { CheckError } from './run/setup/check-error.js';
export type { TimeRule, When } from './time/clock.js';
export type { DateLike } from './time/dates.js';
export type { Duration } from './time/durations.js';
export type { Series, Tree, Value, ValueType } from './values.js';
export type { VariableInfo } from './variables/column.js';
export * from './analysis/index.js';
export * from './formats/index.js';
export * from './library/index.js';
export * from './experiments/index.js';
export * from './views/index.js';
