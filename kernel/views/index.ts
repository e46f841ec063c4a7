export { plot, type PlotOptions } from './chart/plot.js';
export { display } from './display.js';
export { graph, type GraphOptions } from './graph/graph.js';
export { table, type ResultTable, type TableOptions } from './table.js';
