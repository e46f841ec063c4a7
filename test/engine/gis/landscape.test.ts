import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { addFeatures, addTerrain, openDataset, saveDataset, saveGeoJSON } from '../../../engine/index.js';
import { describeWithData, describeWithFolder, shared } from '../../support/needs.js';
import { blank, copyOfFields, counter, fixture, picture, refused, scratch, warnings } from './support.js';

async function farm() {
  const sim = blank();
  await addFeatures(sim, fixture('fields.shp'), { unitClass: 'SU' });
  await addFeatures(sim, fixture('ditches.shp'), { unitClass: 'RS' });
  sim.addUnit('farm', 1);
  sim.register(counter('SU'));
  return sim;
}

describe('upstream and downstream', () => {
  it('go through all classes, the nearest first, and end on a cycle', async () => {
    const sim = await farm();
    const mouth = sim.unit('RS', 2);
    expect([mouth.upstream().join(), mouth.upstream('SU').join(), sim.unit('SU', 1).downstream().join()]).toEqual([
      'SU#2,RS#1,SU#1',
      'SU#2,SU#1',
      'RS#1,SU#2,RS#2',
    ]);
    expect([sim.outlets().map(String).sort(), sim.outlets('SU').map(String).sort()]).toEqual([
      ['RS#2', 'SU#5', 'farm#1'],
      ['SU#2', 'SU#5'],
    ]);
    const fork = sim.fork();
    fork.unit('RS', 2).connectTo(fork.unit('SU', 1));
    expect([fork.unit('RS', 2).downstream().join(), mouth.downstream()]).toEqual(['SU#1,RS#1,SU#2', []]);
    expect(() => mouth.upstream('US')).toThrow('no unit class');
  });
});

describe('coordinates', () => {
  it.each([
    [
      'degrees',
      [
        [3.31, 43.49],
        [3.33, 43.5],
      ],
    ],
    ['degrees', [[174.76, -36.88]]],
    [
      'metres',
      [
        [0, 0],
        [1.2, 0.7],
      ],
    ],
    [
      'metres',
      [
        [50, 50],
        [60, 55],
      ],
    ],
    ['metres', [[725000.1, 6265000.2]]],
  ])('typed by hand are taken for %s in %j, unless told', (kind, coordinates) => {
    const sim = blank();
    expect(sim.coordinates).toBeUndefined();
    sim.addUnit('SU', 1, { geometry: { type: 'MultiPoint', coordinates } });
    expect(sim.coordinates).toBe(kind);
    sim.coordinates = 'metres';
    expect(sim.fork().coordinates).toBe('metres');
  });

  it('survive a fork, a reset and saveDataset, with shapes and grids', async () => {
    const sim = await farm();
    await addTerrain(sim, fixture('lambert.tif'));
    const before = picture(sim);
    sim.step(2);
    const fork = sim.fork();
    sim.reset();
    await saveDataset(fork, scratch('saved'));
    const opened = await openDataset(scratch('saved'), { model: false });
    for (const each of [sim, fork, opened]) expect(picture(each)).toEqual(before);
    expect(opened.world.landscape.system).toEqual(structuredClone(sim.world.landscape.system));
    expect(() => (opened.coordinates = 'degrees')).toThrow('as a file has set them');
  });
});

describe('a datastore', () => {
  it('gives the units their shapes, and a file that is missing is only warned of', async () => {
    copyOfFields();
    const item = (id, source) => `<dataitem id="${id}" type="geovector" source="${source}" unitsclass="${id}"/>`;
    const unit = (unitClass, id) => `<unit class="${unitClass}" ID="${id}" pcsorder="1"/>`;
    scratch(
      'all.fluidx',
      `<openfluid><domain><definition>${unit('SU', 2)}${unit('SU', 9)}${unit('RS', 1)}</definition></domain>
      <datastore>${item('SU', 'fields.shp')}${item('RS', 'gone.shp')}</datastore>
      <run><scheduling deltat="60"/><period begin="2024-06-01 00:00:00" end="2024-06-02 00:00:00"/></run></openfluid>`,
    );
    const sim = await openDataset(scratch('.'), { model: false });
    expect([sim.unit('SU', 2).geometry.type, sim.unit('SU', 9).geometry, sim.unitCount()]).toEqual([
      'MultiPolygon',
      undefined,
      3,
    ]);
    expect(warnings).toEqual([expect.stringContaining('gone.shp was not found')]);
    await saveDataset(sim, scratch('saved'));
    expect(existsSync(join(scratch('saved'), 'thalweg-shapes.json'))).toBe(false);
    expect(picture(await openDataset(scratch('saved'), { model: false }))).toEqual(picture(sim));
  });
});

describe('saveGeoJSON', () => {
  it('writes the results of a step in longitude and latitude, and reads back', async () => {
    const sim = await farm();
    sim.run();
    await saveGeoJSON(sim, scratch('step.geojson'), { unitClass: 'SU', names: ['n'], at: 1 });
    const { features, thalweg } = JSON.parse(readFileSync(scratch('step.geojson'), 'utf8'));
    expect(features[1].properties).toEqual({ unitClass: 'SU', OFLD_ID: 2, OFLD_TO: 'RS#2', n: 4 });
    expect(thalweg).toEqual({
      format: 1,
      coordinates: 'degrees',
      date: '2024-06-01T00:01:00',
      measures: { 'SU:n': 'm3' },
    });
    await saveGeoJSON(sim, scratch('all.geojson'));
    const again = blank();
    await addFeatures(again, scratch('all.geojson'));
    const links = (each) => each.units().map((u) => [`${u}`, u.order, u.to.join(), u.parents.join()]);
    expect([links(again), again.coordinates, again.unit('SU', 2).attribute('n')]).toEqual([links(sim), 'degrees', 6]);
  });

  it('says when the shapes have no place on Earth, and refuses what is not there', async () => {
    const sim = blank();
    await refused(sim, () => saveGeoJSON(sim, scratch('a.geojson')), 'no-geometry', 'addFeatures');
    await addTerrain(sim, [[2, 1]], { cellSize: 10 });
    await saveGeoJSON(sim, scratch('a.geojson'));
    const again = blank();
    await addFeatures(again, scratch('a.geojson'));
    expect([picture(again), warnings]).toEqual([picture(sim), [expect.stringContaining('no known projection')]]);
    await refused(
      sim,
      () => saveGeoJSON(sim, scratch('b.geojson'), { names: ['slop'] }),
      'unknown-variable',
      `'slope'`,
    );
    await refused(sim, () => saveGeoJSON(sim, scratch('b.geojson'), { at: 2 }), 'no-value', 'step 2');
    expect(existsSync(scratch('b.geojson'))).toBe(false);
  });
});

describeWithData('real landscapes', () => {
  const example = (...parts) => shared('openfluid', '2.2', ...parts);

  it(`Roujan's shapefiles give 629 linked units, in any order`, async () => {
    const pictures = [];
    for (const classes of [
      ['SU', 'RS', 'GU'],
      ['GU', 'RS', 'SU'],
    ]) {
      const sim = blank();
      for (const unitClass of classes)
        await addFeatures(
          sim,
          example('MHYDAS_Roujan', 'IN', 'shapefiles', `roujan_${unitClass.toLowerCase()}_wgs84.shp`),
          { unitClass },
        );
      expect([sim.unitCount(), sim.unit('SU', 1).to.join(), sim.coordinates]).toEqual([629, 'RS#330,GU#2', 'degrees']);
      pictures.push(picture(sim).units.sort(([a], [b]) => a.localeCompare(b)));
    }
    expect(pictures[1]).toEqual(pictures[0]);
    expect(pictures[0].flatMap(([, to]) => to.split(',').filter(Boolean))).toHaveLength(1231);
    expect(warnings).toEqual(Array(2).fill(expect.stringMatching(/to itself: SU#(115|197) and SU#(115|197)\./)));
  });

  it.each([
    ['MHYDAS_Roujan', 629],
    ['Firespread', 1512],
    ['Manhattan', 33],
  ])('%s takes %i shapes from its datastore', async (name, shapes) => {
    const sim = await openDataset(example(name), { model: false });
    expect([sim.units().filter((unit) => unit.geometry).length, sim.coordinates, warnings]).toEqual([
      shapes,
      'degrees',
      [],
    ]);
  });
});

describeWithFolder('gis', 'real terrains', () => {
  it.each([
    ['west_bijou_gully', 1088, 9],
    ['hugo_site', 2152, 100],
  ])('%s has %i cells, which all drain to its outlets', async (name, size, area) => {
    const { cells, outlets } = await addTerrain(blank(), shared('gis', `${name}.asc`));
    expect([cells.length, outlets.reduce((sum, cell) => sum + cell.attribute('drainageArea'), 0)]).toEqual([
      size,
      size * area,
    ]);
  });
});
