import { copyFileSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { format } from 'node:util';
import { afterEach, beforeEach, expect, vi } from 'vitest';
import { simulation, ThalwegError } from '../../../engine/index.js';
import { ROOT } from '../../support/needs.js';

export const fixture = (name) => join(ROOT, 'test', 'fixtures', 'gis', name);
export const expected = JSON.parse(readFileSync(fixture('expected.json'), 'utf8'));
export const blank = () => simulation({ begin: '2024-06-01', steps: 3, deltaT: 60 });
export const warnings: string[] = [];
let dir;

beforeEach(() => {
  dir = mkdtempSync(join(tmpdir(), 'thalweg-gis-'));
  warnings.length = 0;
  vi.spyOn(console, 'warn').mockImplementation((...parts) => void warnings.push(format(...parts)));
});
afterEach(() => {
  vi.restoreAllMocks();
  rmSync(dir, { recursive: true });
});

/** A path in this test's own folder, written if there is content for it. */
export function scratch(name, content?) {
  if (content !== undefined) writeFileSync(join(dir, name), content);
  return join(dir, name);
}

/** A copy of some parts of the fields shapefile. */
export function copyOfFields(endings = ['shp', 'shx', 'dbf', 'prj', 'cpg']) {
  for (const ending of endings) copyFileSync(fixture(`fields.${ending}`), scratch(`fields.${ending}`));
  return scratch('fields.shp');
}

export const collection = (...features) => ({
  type: 'FeatureCollection',
  features: features.map(([properties, coordinates = [3.31, 43.49]]) => ({
    type: 'Feature',
    properties,
    geometry: { type: 'Point', coordinates },
  })),
});

export const picture = (sim) => ({
  classes: sim.unitClasses,
  coordinates: sim.coordinates,
  units: sim.units().map((u) => [`${u}`, u.to.join(), u.parents.join(), u.attributes, u.geometry]),
});

/** Expects a clear error, and the simulation as it was. */
export async function refused(sim, work, code, text) {
  const [before, edits] = [picture(sim), sim.world.landscape.edits];
  const error = await work(sim).then(
    () => undefined,
    (thrown) => thrown,
  );
  expect(error).toBeInstanceOf(ThalwegError);
  expect([error.code, error.message]).toEqual([code, expect.stringContaining(text)]);
  expect([picture(sim), sim.world.landscape.edits]).toEqual([before, edits]);
}

/** Gives each unit of a class the number of units that drain through it. */
export const counter = (unitClass) => ({
  id: 'count',
  unitClass,
  produces: { n: 'm3' },
  runStep({ units, step }, { n }) {
    for (const u of units) n.set(u, step + 1 + n.sumFrom(u));
  },
});
