import { max } from 'd3-array';
import type { Geometry } from '../../landscape/geometry.js';
import type { Unit } from '../../landscape/unit.js';
import type { Simulation } from '../../run/simulation.js';
import { toPixels } from '../layout/pixels.js';
import { drawableSubgraph } from '../layout/subgraph.js';
import { layOut } from '../layout/layout.js';
import { matrixLayout } from '../layout/mesh.js';
import { splitSideLinks } from '../layout/network.js';
import { linksAmongUnits } from '../links.js';
import { flowsOf } from '../map/flows.js';
import { gridExtentOf } from '../map/raster.js';
import { mapSourceOfGroups, type MapSource } from '../map/geometry.js';
import { byClass, unitsOf } from '../select.js';

/** For a landscape with no shapes: points where `graph` would put the units, or a grid for a units matrix. */
export function layoutMapSource(sim: Simulation, classes: readonly string[]): MapSource {
  const all = unitsOf(sim, classes);
  const cols = classes.length === 1 && all.length >= 100 ? matrixWidth(sim, all) : undefined;
  if (cols) {
    const [unitClass] = classes;
    const grid = {
      unitClass,
      cols,
      rows: Math.ceil(all.at(-1)!.id / cols),
      west: 0,
      north: 0,
      cellWidth: 1,
      cellHeight: 1,
    };
    const none = { coordinates: undefined, of: () => undefined };
    return mapSourceOfGroups(sim, none, [{ unitClass, units: all, extent: gridExtentOf(grid, all) }], [])!;
  }
  const { units, network, notes } = drawableSubgraph(sim, all);
  const { x, y } = toPixels(layOut({ ...network, to: splitSideLinks(network).main }), { width: 40, height: 16 });
  const points = new Map(
    units.map((unit, i): [unknown, Geometry] => [unit, { type: 'Point', coordinates: [x[i], -y[i]] }]),
  );
  const members = byClass(all);
  const groups = [...byClass(units)].map(([unitClass, own]) => ({
    unitClass,
    units: own,
    total: members.get(unitClass)!.length,
  }));
  return (
    mapSourceOfGroups(sim, { coordinates: undefined, of: (unit) => points.get(unit) }, groups, notes) ??
    emptyMapSource(sim)
  );
}

/** The number of columns, if the units are linked as a matrix that is numbered row by row from 1. */
function matrixWidth(sim: Simulation, units: Unit[]): number | undefined {
  const matrix = matrixLayout(
    units.map(({ id }) => id),
    linksAmongUnits(sim, units, 'flow'),
  );
  const cols = matrix && max(matrix.x)! + 1;
  return cols && units.every(({ id }, i) => matrix.x[i] === (id - 1) % cols) ? cols : undefined;
}

function emptyMapSource(sim: Simulation): MapSource {
  const links = { from: new Int32Array(), to: new Int32Array(), weights: new Uint8Array() };
  const sheet = {
    width: 3,
    height: 1,
    layers: [],
    links,
    notes: [`There are no units yet. Add one with sim.addUnit('SU', 1).`],
  };
  return { flows: flowsOf(sim), draw: () => ({ sheet, units: [] }) };
}
