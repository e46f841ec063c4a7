import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { addFeatures } from '../../../engine/index.js';
import {
  blank,
  collection,
  copyOfFields,
  counter,
  expected,
  fixture,
  picture,
  refused,
  scratch,
  warnings,
} from './support.js';

const SU = { unitClass: 'SU' };
const loose = (sim) => sim.check().filter(({ code }) => code === 'dangling-link');
const changed = (name, change) => {
  const bytes = readFileSync(fixture(name));
  return scratch(name, change(bytes) ?? bytes);
};

describe('a shapefile', () => {
  it('gives ids, typed attributes in the encoding of the .cpg, and polygons with their holes', async () => {
    const sim = blank();
    const [first, second, third] = await addFeatures(sim, fixture('fields.shp'), SU);
    expect([first.id, second.id, third.id]).toEqual([1, 2, 5]);
    expect(first.attributes).toEqual({ crop: 'řepka', area: 10000, sown: '2024-03-01', tilled: true });
    expect(second.attributes).toEqual({ crop: '007', area: 12400.5, tilled: false });
    expect([third.attributes, third.geometry]).toEqual([{}, undefined]);
    expect(first.geometry).toEqual({
      type: 'Polygon',
      coordinates: [
        [
          [725000, 6265000],
          [725100, 6265000],
          [725100, 6265100],
          [725000, 6265100],
          [725000, 6265000],
        ],
      ],
    });
    expect(second.geometry.coordinates.map((polygon) => polygon.map((ring) => ring[0][0]))).toEqual([
      [725100, 725120],
      [725300],
    ]);
    expect([sim.coordinates, warnings]).toEqual(['metres', []]);
  });

  it('reads the same from a zip, and with no .shx', async () => {
    const [plain, zipped, bare] = [blank(), blank(), blank()];
    await addFeatures(plain, fixture('fields.shp'), SU);
    await addFeatures(zipped, fixture('both.zip'), { ...SU, layer: 'fields' });
    await addFeatures(bare, copyOfFields(['shp', 'dbf', 'prj', 'cpg']), SU);
    expect([picture(zipped), picture(bare)]).toEqual([picture(plain), picture(plain)]);
  });

  it('says so when it has to guess the encoding', async () => {
    await addFeatures(blank(), copyOfFields(['shp', 'dbf']), SU);
    expect(warnings).toEqual([expect.stringContaining(`read as 'øepka'`)]);
    const [unit] = await addFeatures(blank(), scratch('fields.shp'), { ...SU, encoding: 'cp1250' });
    expect([unit.attribute('crop'), warnings.length]).toEqual(['řepka', 1]);
  });

  it('leaves out a deleted record together with its shape', async () => {
    const file = copyOfFields();
    changed('fields.dbf', (bytes) => void (bytes[bytes.readUInt16LE(8)] = 0x2a));
    const units = await addFeatures(blank(), file, SU);
    expect(units.map((u) => [u.id, u.geometry?.type])).toEqual([
      [2, 'MultiPolygon'],
      [5, undefined],
    ]);
  });
});

describe('several layers', () => {
  it.each([[['SU', 'RS']], [['RS', 'SU']]])('link up and line up when loaded as %s', async (classes) => {
    const sim = blank();
    for (const unitClass of classes)
      await addFeatures(sim, fixture(unitClass === 'SU' ? 'fields.shp' : 'ditches.shp'), { unitClass });
    expect(sim.unit('SU', 1).to.join()).toBe('RS#1,SU#2');
    expect(sim.unit('RS', 2).order).toBe(11);
    const [corner, start] = [sim.unit('SU', 1).geometry.coordinates[0][0], sim.unit('RS', 1).geometry.coordinates[0]];
    expect(Math.hypot(corner[0] - start[0], corner[1] - start[1])).toBeLessThan(0.01);
  });

  it('may be loaded at the same time', async () => {
    const sim = blank();
    await Promise.all([
      addFeatures(sim, fixture('fields.shp'), SU),
      addFeatures(sim, fixture('ditches.shp'), { unitClass: 'RS' }),
    ]);
    expect(sim.unit('RS', 1).geometry.coordinates[0][0]).toBeCloseTo(
      sim.unit('SU', 1).geometry.coordinates[0][0][0],
      1,
    );
  });

  it('have check() name the links with no end, until it comes', async () => {
    const sim = blank();
    await addFeatures(sim, fixture('fields.shp'), SU);
    sim.register(counter('SU'));
    expect(loose(sim).map(({ message }) => message)).toEqual([
      expect.stringContaining('SU#1 to RS#1 and SU#2 to RS#2'),
      expect.stringContaining('SU#1 in farm#1'),
    ]);
    sim.step();
    expect([sim.unit('SU', 2).value('n'), sim.unitClasses, loose(sim).length]).toEqual([2, ['SU'], 2]);
    const fork = sim.fork();
    sim.addUnit('farm', 1);
    sim.deleteUnit(sim.unit('SU', 2));
    sim.addUnit('RS', 1);
    expect([sim.check(), sim.unit('farm', 1).children.join()]).toEqual([[], 'SU#1']);
    expect(sim.addUnit('RS', 2).from).toEqual([]);
    expect([loose(fork).length, fork.addUnit('RS', 2).from.join()]).toEqual([2, 'SU#2']);
  });

  it('wait again when the function that added the end is undone', async () => {
    const sim = blank();
    await addFeatures(sim, collection([{ OFLD_ID: 1, OFLD_TO: 'RS#1' }]), SU);
    sim.register({ id: 'dig', runStep: ({ step, landscape }) => void (step === 1 && landscape.addUnit('RS', 1)) });
    sim.step(2);
    expect([sim.unit('SU', 1).to.join(), loose(sim).length]).toEqual(['RS#1', 0]);
    sim.rewind();
    expect([sim.unit('SU', 1).to.join(), loose(sim).length]).toEqual(['', 1]);
    sim.step();
    expect(sim.unit('SU', 1).to.join()).toBe('RS#1');
  });

  const cases = expected.points.flatMap((point) => [
    [point.code, 'code', `EPSG:${point.code}`, point],
    [point.code, '.prj', point.wkt, point],
  ]);
  it.each(cases)('put a point of EPSG:%s, given by %s, where PROJ puts it', async (_, __, projection, { at, is }) => {
    const sim = blank();
    await addFeatures(sim, collection([{}, is]), { unitClass: 'mark' });
    const [lon, lat] = (await addFeatures(sim, collection([{}, at]), { ...SU, projection }))[0].geometry.coordinates;
    // The published shifts for one old datum differ by several metres.
    expect(111_000 * Math.hypot(lon - is[0], lat - is[1])).toBeLessThan(10);
    expect(warnings).toEqual([]);
  });

  it('say when a datum shift is unknown, or a layer lies far away', async () => {
    const sim = blank();
    await addFeatures(sim, collection([{}]), { unitClass: 'mark' });
    await addFeatures(sim, collection([{}, [500000, 0]]), { ...SU, projection: '+proj=utm +zone=31 +ellps=krass' });
    expect(warnings).toEqual([expect.stringContaining('datums'), expect.stringContaining('lies far')]);
  });

  it('take feet and Mercator for what they are', async () => {
    const [feet, mercator] = [blank(), blank()];
    const [unit] = await addFeatures(feet, collection([{}, [1e6, 2e5]]), { ...SU, projection: 'EPSG:2263' });
    await addFeatures(mercator, collection([{}, [1e6, 8e6]]), { ...SU, projection: 'EPSG:3857' });
    expect(unit.geometry.coordinates[0]).toBeCloseTo(304800.61, 1);
    expect([feet.coordinates, mercator.coordinates]).toEqual(['metres', 'degrees']);
  });
});

describe('GeoJSON', () => {
  it('takes other field names, bare ids, and 0 for a mouth', async () => {
    const content = collection([{ CODE: 7, Next: 8, A: 2.5, order: 3 }], [{ CODE: '8', Next: 0, A: null }]);
    const file = scratch('rivers.geojson', `\uFEFF${JSON.stringify(content)}`);
    const sim = blank();
    const [upper, lower] = await addFeatures(sim, file, {
      unitClass: 'RS',
      id: 'code',
      to: 'next',
      rename: { A: 'area' },
    });
    expect([upper.to, upper.attributes, upper.order, lower.to, lower.attributes]).toEqual([
      [lower],
      { area: 2.5, order: 3 },
      1,
      [],
      {},
    ]);
    expect([sim.coordinates, loose(sim)]).toEqual(['degrees', []]);
  });

  it(`takes Python's NaN for no value`, async () => {
    const text = JSON.stringify(collection([{ area: 0, note: 'a: NaN' }])).replace(':0', ': NaN');
    expect((await addFeatures(blank(), scratch('a.json', text), SU))[0].attributes).toEqual({ note: 'a: NaN' });
  });

  it('numbers features whose id is a name, and honours a crs', async () => {
    const crs = { type: 'name', properties: { name: 'urn:ogc:def:crs:EPSG::2154' } };
    const sim = blank();
    await addFeatures(sim, collection([{}]), { unitClass: 'mark' });
    const [unit] = await addFeatures(sim, { ...collection([{ id: 'way/9' }, expected.points[0].at]), crs }, SU);
    expect([unit.id, unit.attributes]).toEqual([1, { id: 'way/9' }]);
    expect(unit.geometry.coordinates).toEqual([expect.closeTo(3.3, 6), expect.closeTo(43.5, 6)]);
  });
});

describe('bad input', () => {
  const also = (work) => () => {
    const file = copyOfFields();
    work();
    return file;
  };
  const zip = (offset, value) => () =>
    changed(
      'both.zip',
      (bytes) => void bytes.writeUInt32LE(value, bytes.lastIndexOf('layers/fields.dbf') - 46 + offset),
    );
  const layer = { layer: 'fields' };
  it.each([
    ['no .dbf', () => copyOfFields(['shp', 'shx']), {}, 'missing-file', 'fields.dbf, which is not beside it'],
    [
      'a short .shp',
      also(() => changed('fields.shp', (bytes) => bytes.subarray(0, 300))),
      {},
      'bad-shapefile',
      'record 2',
    ],
    [
      'a short .dbf',
      also(() => changed('fields.dbf', (bytes) => bytes.subarray(0, 300))),
      {},
      'bad-shapefile',
      'cut short',
    ],
    [
      'another .dbf',
      also(() => scratch('fields.dbf', readFileSync(fixture('ditches.dbf')))),
      {},
      'bad-shapefile',
      '3 shapes',
    ],
    [
      'an unknown .prj',
      also(() => scratch('fields.prj', 'PROJCS["Mine",PROJECTION["Mine"]]')),
      {},
      'unknown-projection',
      'fields.prj',
    ],
    ['an unknown code', copyOfFields, { projection: 'EPSG:99999' }, 'unknown-projection', 'EPSG:99999'],
    ['metres called degrees', copyOfFields, { projection: 'degrees' }, 'wrong-projection', '725000'],
    ['no .prj beside degrees', () => copyOfFields(['shp', 'dbf']), {}, 'mixed-projections', 'EPSG:2154'],
    ['two layers', () => fixture('both.zip'), {}, 'several-layers', `layer: 'layers/ditches'`],
    ['a zip past the limit', zip(24, 2 ** 31), layer, 'too-large', 'unpacks to 2048 MB'],
    ['a zip that holds more than it says', zip(24, 10), layer, 'bad-zip', 'damaged'],
    ['a zip with a wrong checksum', zip(16, 1), layer, 'bad-zip', 'damaged'],
    ['a misspelt field', copyOfFields, { to: 'OFLD_T' }, 'unknown-field', `Did you mean 'OFLD_TO'`],
    [
      'a repeated id',
      () => collection([{ id: 1 }], [{ id: 1 }]),
      {},
      'duplicate-unit',
      'feature 2: SU#1 is there already, at feature 1',
    ],
    ['a cell run again', () => collection([{ id: 2 }], [{ id: 1 }]), { unitClass: 'mark' }, 'duplicate-unit', 'mark#1'],
    ['a missing id', () => collection([{ OFLD_ID: 1 }], [{}]), {}, 'bad-id', 'OFLD_ID is empty'],
    ['a bad link', () => collection([{ id: 1 }], [{ id: 2, OFLD_TO: 'RS 3' }]), {}, 'bad-link', `'RS 3'`],
    ['no class', copyOfFields, { unitClass: undefined }, 'bad-option', 'needs a class'],
    ['broken JSON', () => scratch('a.json', '{\n"type": 1,,\n}'), {}, 'bad-json', 'line 2'],
    ['a grid', () => fixture('valley.asc'), {}, 'unknown-format', 'addTerrain'],
  ])('%s is refused, and nothing changes', async (_, file, options, code, text) => {
    const sim = blank();
    await addFeatures(sim, collection([{}]), { unitClass: 'mark' });
    await refused(sim, () => addFeatures(sim, file(), { ...SU, ...options }), code, text);
  });
});
