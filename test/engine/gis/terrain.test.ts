import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { addFeatures, addTerrain, saveGeoJSON } from '../../../engine/index.js';
import { shapesOf } from '../../../engine/internal.js';
import { blank, collection, counter, expected, fixture, picture, refused, scratch, warnings } from './support.js';

const VALLEY = readFileSync(fixture('valley.asc'), 'utf8');
const total = (units, name) => units.reduce((sum, unit) => sum + unit.attribute(name), 0);
const terrain = (heights, options = {}) => addTerrain(blank(), heights, { cellSize: 10, ...options });

describe('an ESRI ASCII grid', () => {
  it('gives a unit for each cell with data, linked down the steepest slope', async () => {
    const sim = blank();
    const { cells, outlets } = await addTerrain(sim, fixture('valley.asc'));
    expect(cells.map((cell) => `${cell.id}>${cell.to[0]?.id ?? ''}`).join(' ')).toBe(
      '2>7 3>7 4>8 5>10 6>10 7>11 8>11 9>10 10>11 11> 12>11',
    );
    expect(sim.unit('cell', 8).attributes).toEqual({
      elevation: 16,
      area: 100,
      slope: 5 / Math.sqrt(200),
      flowLength: Math.sqrt(200),
      drainageArea: 200,
    });
    expect(outlets.map((cell) => cell.attributes)).toEqual([
      { elevation: 11, area: 100, slope: 0.1, flowLength: 10, drainageArea: 1100 },
    ]);
    expect(sim.unit('cell', 9).geometry.coordinates).toEqual([
      [
        [725000, 6264970],
        [725010, 6264970],
        [725010, 6264980],
        [725000, 6264980],
        [725000, 6264970],
      ],
    ]);
    const shapes = shapesOf(sim);
    expect([shapes.coordinates, shapes.of(cells[0]), shapes.grids.length, shapes.box()]).toEqual([
      'metres',
      undefined,
      1,
      [725000, 6264970, 725040, 6265000],
    ]);
    sim.register(counter('cell'));
    sim.step();
    expect(outlets[0].value('n')).toBe(11);
  });

  it.each([
    [
      'by its centre',
      VALLEY.replace('xllcorner 725000', 'XLLCENTER 725005').replace('yllcorner 6264970', 'YLLCENTER 6264975'),
    ],
    ['with decimal commas and CRLF', VALLEY.replace('.', ',').replaceAll('\n', '\r\n')],
    [
      'wrapped, with no mark stated',
      VALLEY.replace(/NODATA.*\n/, '')
        .replace('19\n17 ', '19 17\n\n')
        .replace('16\n14', '16 14'),
    ],
    ['with nan', VALLEY.replaceAll('-9999', 'nan')],
    ['in UTF-16', Buffer.from(`\uFEFF${VALLEY}`, 'utf16le')],
  ])('reads the same %s', async (_, text) => {
    const [one, other] = [blank(), blank()];
    await addTerrain(one, fixture('valley.asc'));
    await addTerrain(other, scratch('dem.asc', text));
    expect(picture(other)).toEqual(picture(one));
  });

  it('is taken for degrees when it looks so, with a warning unless a .prj says it', async () => {
    const file = scratch(
      'dem.asc',
      VALLEY.replace('725000', '10').replace('6264970', '59.997').replace('size 10', 'size 0.001'),
    );
    const { cells } = await addTerrain(blank(), file);
    expect(cells[2].attribute('area')).toBeCloseTo(expected.grids['degrees.tif'].area, 2);
    expect(cells[2].attribute('flowLength')).toBeCloseTo(124.6, 1);
    scratch('dem.prj', 'Projection GEOGRAPHIC\nDatum WGS84\nUnits DD\n');
    await addTerrain(blank(), file);
    expect(warnings).toEqual([expect.stringContaining('taken for degrees')]);
  });
});

describe('a GeoTIFF written by GDAL', () => {
  it.each(Object.entries(expected.grids))(
    '%s has its heights, its place and its true area',
    async (name, { area, middle }) => {
      const sim = blank();
      const { cells } = await addTerrain(sim, fixture(name));
      expect(cells.map((cell) => cell.attribute('elevation'))).toEqual(
        [19, 18, 19, 17, 16, 15, 16, 14, 12, 11, 13].map((z) => expect.closeTo(z, 9)),
      );
      // A national grid is taken at its word, and stretches lengths by up to one part in a thousand.
      expect(Math.abs(cells[2].attribute('area') / area - 1)).toBeLessThan(0.002);
      await saveGeoJSON(sim, scratch('out.geojson'), { units: [cells[2]] });
      const [ring] = JSON.parse(readFileSync(scratch('out.geojson'), 'utf8')).features[0].geometry.coordinates;
      expect([0, 1].map((axis) => (ring[0][axis] + ring[2][axis]) / 2)).toEqual(
        middle.map((x) => expect.closeTo(x, 6)),
      );
      expect(warnings).toEqual(['feet.tif', 'custom.tif'].includes(name) ? [expect.stringContaining('zFactor')] : []);
    },
  );

  it('draws the shapes that are there into its own system', async () => {
    const sim = blank();
    const [longitude, latitude] = expected.grids['lambert.tif'].middle;
    const [gauge] = await addFeatures(sim, collection([{}, [longitude, latitude]]), { unitClass: 'gauge' });
    const { outlets } = await addTerrain(sim, fixture('lambert.tif'), { outlet: { longitude, latitude }, snap: 0 });
    expect([sim.coordinates, outlets[0].id, gauge.geometry.coordinates]).toEqual([
      'metres',
      4,
      [expect.closeTo(725035, 2), expect.closeTo(6264995, 2)],
    ]);
    await addTerrain(sim, fixture('valley.asc'), { unitClass: 'same', projection: expected.points[0].wkt });
    await refused(
      sim,
      () => addTerrain(sim, fixture('degrees.tif'), { unitClass: 'other' }),
      'mixed-projections',
      'Reproject',
    );
  });
});

describe('drainage', () => {
  const wall = Array(7).fill(9);
  it('leads a pit over its lowest rim, and keeps its elevation', async () => {
    const { cells, outlets } = await terrain([wall, [9, 5, 1, 6, 4, 3, 2], wall], { minSlope: 1e-4 });
    expect([outlets.map(({ id }) => id), cells[9].downstream().map(({ id }) => id)]).toEqual([[14], [11, 12, 13, 14]]);
    expect(cells[9].attributes).toMatchObject({ elevation: 1, slope: 1e-4 });
  });

  it('gathers a flat in its middle', async () => {
    const floor = [9, 5, 5, 5, 5, 5, 9];
    const { cells } = await terrain([wall, floor, [9, 5, 5, 5, 5, 5, 4], floor, wall]);
    expect([8, 22].map((cell) => cells[cell].to[0].id)).toEqual([17, 17]);
  });

  it('goes round a hole in the data, and drains an island in one', async () => {
    expect(
      (await terrain([wall, [9, 8, 7, 6, 5, 4, 9], [9, 3, null, 2, 2, 2, 1], [9, 8, 7, 6, 5, 4, 9], wall])).outlets.map(
        ({ id }) => id,
      ),
    ).toEqual([21]);
    const moat = [9, null, null, null, 9];
    const { outlets } = await terrain([[1, 9, 9, 9, 9], moat, [9, null, 3, null, 9], moat, [9, 9, 9, 9, 9]]);
    expect(outlets.map((cell) => [cell.id, cell.attribute('drainageArea')])).toEqual([
      [1, 1600],
      [13, 100],
    ]);
  });

  it('takes every cell to an outlet by the lowest way out, on any grid', async () => {
    const grids = fc.integer({ min: 1, max: 9 }).chain((width) =>
      fc.array(fc.array(fc.option(fc.nat(4), { freq: 12 }), { minLength: width, maxLength: width }), {
        minLength: 1,
        maxLength: 9,
      }),
    );
    const property = fc.asyncProperty(grids, async (rows) => {
      fc.pre(rows.flat().some((z) => z !== null));
      const { cells, outlets, cols } = await terrain(rows);
      const place = ({ id }) => [Math.floor((id - 1) / cols), (id - 1) % cols];
      const touches = (a, b) => Math.max(...place(a).map((n, i) => Math.abs(n - place(b)[i]))) === 1;
      const highest = (cell) => Math.max(...[cell, ...cell.downstream()].map((u) => u.attribute('elevation')));
      expect(total(outlets, 'drainageArea')).toBe(100 * cells.length);
      for (const cell of cells) {
        const around = cells.filter((other) => touches(cell, other));
        expect(
          outlets.includes(cell)
            ? cell.to.length === 0 && around.length < 8
            : cell.to.length === 1 && around.includes(cell.to[0]),
        ).toBe(true);
        expect(cell.attribute('drainageArea')).toBe(100 * (cell.upstream().length + 1));
        expect(highest(cell)).toBeLessThanOrEqual(
          Math.max(cell.attribute('elevation'), Math.min(...around.map(highest))),
        );
      }
    });
    await fc.assert(property, { seed: 5, numRuns: 150 });
  });

  it.each([
    [{ outlet: 10 }],
    [{ outlet: { row: 2, col: 1 } }],
    [{ outlet: { x: 725015, y: 6264975 } }],
    [{ outlet: 9, snap: 10 }],
  ])('keeps one catchment for %j', async (options) => {
    const { cells, outlets } = await addTerrain(blank(), fixture('valley.asc'), options);
    expect([cells.map(({ id }) => id), outlets.join(), outlets[0].to]).toEqual([[5, 6, 9, 10], 'cell#10', []]);
  });

  it('finds the largest catchment, and doubts an outlet beside a stream', async () => {
    const { cells } = await terrain({ width: 5, values: Float32Array.of(1, 5, 4, 3, 2) }, { outlet: 'largest' });
    expect(cells.map(({ id }) => id)).toEqual([3, 4, 5]);
    await terrain([Array(30).fill(99), Array.from({ length: 30 }, (_, i) => 50 - i)], { outlet: 30 });
    expect(warnings).toEqual([expect.stringContaining('snap: 30')]);
  });
});

describe('bad input', () => {
  const text = (from, to) => () => scratch('dem.asc', VALLEY.replace(from, to));
  it.each([
    ['a short grid', text('14 12 11 13\n', ''), {}, 'bad-grid', 'it has 8 values, and 4 columns by 3 rows need 12'],
    ['a short row', text('16.5 ', ''), {}, 'bad-grid', 'line 8: this row has 3 values'],
    ['swapped sizes', text('ncols 4\nnrows 3', 'ncols 3\nnrows 4'), {}, 'bad-grid', 'swapped'],
    ['a word', text('16.5', 'l6'), {}, 'bad-number', `line 8: 'l6'`],
    ['no cell size', text('cellsize 10\n', ''), {}, 'bad-grid', 'no cellsize'],
    ['a size past the limit', text('ncols 4', 'ncols 4000000000'), {}, 'too-large', '25 million'],
    ['a mark not declared', text('16.5', '-32768'), {}, 'bad-grid', 'noData: -32768'],
    [
      'a short GeoTIFF',
      () => scratch('a.tif', readFileSync(fixture('feet.tif')).subarray(0, -8)),
      {},
      'bad-grid',
      'cut short',
    ],
    ['an outlet outside', text('', ''), { outlet: { x: 3, y: 43 } }, 'bad-outlet', 'x from 725000 to 725040'],
    ['an outlet with no data', text('', ''), { outlet: 1 }, 'bad-outlet', 'no data'],
    ['a class in use', text('', ''), { unitClass: 'SU' }, 'duplicate-unit', 'class of its own'],
    ['a ragged array', () => [[1, 2], [3]], { cellSize: 1 }, 'bad-grid', 'row 1'],
    ['an array with no cell size', () => [[1, 2]], {}, 'bad-option', 'cellSize: 10'],
    ['an empty array', () => [[null]], { cellSize: 1 }, 'bad-grid', 'no cell has data'],
  ])('%s is refused, and nothing changes', async (_, file, options, code, words) => {
    const sim = blank();
    sim.addUnit('SU', 1);
    await refused(sim, () => addTerrain(sim, file(), options), code, words);
  });
});
