// This folder is what notebooks store, and so what every later release must still draw. A field may be added if it is
// optional; any other change needs a new MIME type beside the old one.
import type { ChartView } from './chart.js';
import type { DiagramView } from './diagram.js';
import type { ExperimentView } from './experiment.js';
import type { ExploreView } from './explore.js';
import type { GraphView } from './graph.js';
import type { MapView } from './map.js';
import type { WhyView } from './why.js';

/** What each of our MIME types holds. */
export interface StoredViews {
  'application/vnd.thalweg.chart.v1+json': ChartView;
  'application/vnd.thalweg.diagram.v1+json': DiagramView;
  'application/vnd.thalweg.experiment.v1+json': ExperimentView;
  'application/vnd.thalweg.explore.v1+json': ExploreView;
  'application/vnd.thalweg.graph.v1+json': GraphView;
  'application/vnd.thalweg.map.v1+json': MapView;
  'application/vnd.thalweg.why.v1+json': WhyView;
}
