export type { Heights } from './array.js';
export type { Outlet } from './outlet.js';
export { addTerrain, type Terrain, type TerrainOptions } from './add-terrain.js';
