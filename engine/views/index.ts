export { plot, type PlotOptions } from './chart/plot.js';
export { diagram, type DiagramOptions } from './diagram/diagram.js';
export { display } from './display.js';
export { explore } from './explore/explore.js';
export type { ExploreOptions } from './explore/settings.js';
export { graph, type GraphOptions } from './graph/graph.js';
export type { TableOptions } from './table/sources.js';
export { table, type ResultTable } from './table/table.js';
