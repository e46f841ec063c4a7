export type { FieldOptions } from './add-layer.js';
export { addFeatures, type FeatureOptions } from './features.js';
export { saveGeoJSON, type GeoJSONOptions } from './save-geojson.js';
export { addLinks, addUnits, type LinkTableOptions, type UnitTableOptions } from './tables.js';
