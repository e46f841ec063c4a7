import { nonEmptyText } from '../../arguments.js';
import type { Unit } from '../../landscape/unit.js';
import type { Simulation } from '../../run/simulation.js';
import { addLayer, FIELD_OPTIONS, type FieldOptions } from './add-layer.js';
import { gisCall } from './call.js';
import { readGeoJson } from './geojson.js';
import { readLayer } from './read-layer.js';

/** How to read a GIS layer. */
export interface FeatureOptions extends FieldOptions {
  /** Which layer to take, where a zip or a folder holds several. */
  layer?: string;
}

/**
 * Adds a unit for each feature of a shapefile (also zipped) or of GeoJSON, with its shape, its links and its fields as
 * attributes: `await addFeatures(sim, 'fields.shp', { unitClass: 'SU' })`. Linked layers may come in any order.
 */
export function addFeatures(sim: Simulation, file: string | object, options: FeatureOptions = {}): Promise<Unit[]> {
  return gisCall('addFeatures', sim, options, [...FIELD_OPTIONS, 'layer'], async (world, warn) => {
    const isContent = typeof file === 'object' && file !== null && 'type' in file;
    const layer = isContent
      ? readGeoJson(file, 'The GeoJSON')
      : await readLayer(nonEmptyText(file, 'The file of addFeatures'), options, warn);
    return addLayer(world, layer, options, 'addFeatures', warn);
  });
}
