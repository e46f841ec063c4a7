import { execFileSync } from 'node:child_process';
import { readFileSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { deflateRawSync } from 'node:zlib';
import { zipSync } from 'fflate';
import { beforeAll, describe, expect, it } from 'vitest';
import * as limits from '../../../engine/formats/limits.js';
import { openDataset } from '../../../engine/index.js';
import { MAX_UNITS } from '../../../engine/landscape/registry.js';
import { ROOT } from '../../support/needs.js';
import { edited, file, read, VALLEY } from './support.js';

const { MAX_BYTES, MAX_DEPTH, MAX_FEATURES, MAX_LINES, MAX_SAVED_BYTES, MAX_VALUES, sizeText } = limits;
const MB = 2 ** 20;

it('are those that the manual states', () => {
  const millions = (number: number) => `${number / 1e6} million`;
  const rows = read(ROOT, 'docs', 'limits.md').matchAll(/^\| (.+?) +\| (\d.*?) +\|/gm);
  expect(Object.fromEntries(Array.from(rows, ([, what, most]) => [what, most]))).toEqual({
    'One file, on the disk or unpacked from a zip': sizeText(MAX_BYTES),
    'Lines of a series or a table': millions(MAX_LINES),
    'Cells of a table, or values in JSON': millions(MAX_VALUES),
    'Features of a layer, or rows for `addUnits` and `addLinks`': millions(MAX_FEATURES),
    'XML elements inside one another': String(MAX_DEPTH),
    'Cells of an elevation grid': millions(limits.MAX_CELLS),
    'The band of a GeoTIFF, unpacked': sizeText(limits.MAX_GRID_BYTES),
    'Tiles or strips of a GeoTIFF': millions(limits.MAX_BLOCKS),
    'A saved simulation': sizeText(MAX_SAVED_BYTES),
    'A saved simulation, unpacked': sizeText(limits.MAX_UNPACKED_BYTES),
    Units: millions(MAX_UNITS),
  });
});

const nested = (depth: number) =>
  edited(VALLEY, { 'deep.fluidx': `<openfluid>${'<a>'.repeat(depth - 1)}${'</a>'.repeat(depth - 1)}</openfluid>` });

it('let XML be as deep as they say, and no deeper', async () => {
  expect((await openDataset(nested(MAX_DEPTH))).unitCount()).toBe(3);
  await expect(openDataset(nested(MAX_DEPTH + 1))).rejects.toMatchObject({ code: 'too-deep' });
});

/** It takes no room on the disk. */
function hollow(size: number, name: string) {
  const path = file('', name);
  truncateSync(path, size);
  return path;
}

/** A zip whose parts each unpack to a gigabyte of zeros, and claim to have `size`. */
function bomb(names: string[], size: number) {
  const megabyte = deflateRawSync(Buffer.alloc(MB), { finishFlush: 3 });
  const packed = Buffer.concat([...Array(1024).fill(megabyte), deflateRawSync('')]);
  const zip = Buffer.from(zipSync(Object.fromEntries(names.map((name) => [name, packed])), { level: 0 }));
  let at = zip.readUInt32LE(zip.length - 6);
  for (const name of names) {
    zip.writeUInt16LE(8, at + 10);
    zip.writeUInt32LE(size, at + 24);
    at += 46 + name.length;
  }
  return file(zip, 'a.zip');
}

/** A TIFF of one tile that lies somewhere, with these sizes. */
function tiff(side: number, tile: number) {
  const tags = [256, side, 257, side, 258, 32, 277, 1, 322, tile, 323, tile, 324, 8, 325, 4];
  const bytes = Buffer.alloc(400);
  bytes.write('49492a00080000000a00', 'hex');
  const entries = [...Array(8).keys()].map((i) => [tags[2 * i], 4, 1, tags[2 * i + 1]]);
  [...entries, [33550, 12, 3, 200], [33922, 12, 6, 240]].forEach(([tag, type, count, value], i) => {
    [tag + type * 2 ** 16, count, value].forEach((word, j) => bytes.writeUInt32LE(word, 10 + 12 * i + 4 * j));
  });
  for (const at of [200, 208]) bytes.writeDoubleLE(10, at);
  return file(bytes, 'a.tif');
}

function shapefileOfRecords(total: number) {
  const [shp, dbf] = ['shp', 'dbf'].map((end) => readFileSync(join(ROOT, 'test', 'fixtures', 'gis', `fields.${end}`)));
  const table = Buffer.alloc(33 + total);
  dbf.copy(table, 0, 0, 4);
  [total, 33 + 2 ** 16].forEach((word, i) => table.writeUInt32LE(word, 4 + 4 * i));
  return file(zipSync({ 'a.shp': shp, 'a.dbf': table }), 'a.zip');
}

const parts = Array.from({ length: 17 }, (_, i) => (i === 0 ? 'manifest.json' : `variables/${i}-0.arrow`));
const grid = (side: number) => file(`ncols ${side}\nnrows ${side}\nxllcorner 0\nyllcorner 0\ncellsize 1\n1`, 'a.asc');
const FEATURES = `addFeatures(sim, path, { unitClass: 'SU' })`;
const UNITS = `addUnits(sim, path, { unitClass: 'SU' })`;
const HISTORY = `sim.buildUnitsMatrix('SU', 100, 100), sim.register(randomGenerator({ unitClass: 'SU', name: 'q', min: 0, max: 1 })), sim.run()`;

/** What is wrong, the call, what the message says, and the file. */
const CASES: [string, string, RegExp, (() => string)?][] = [
  ['a long file', 'readSeries(path)', /257 MB.*limit.*256 MB.*Split/, () => hollow(MAX_BYTES + 1, 'a.csv')],
  ['an endless file', 'readSeries(path)', /not an ordinary file/, () => '/dev/zero'],
  ['many lines', 'readSeries(path)', /4000001 lines.*limit/, () => file('1\n'.repeat(MAX_LINES + 1))],
  ['many cells', UNITS, /more cells than the limit/, () => file(','.repeat(MAX_VALUES + 1))],
  ['many rows', UNITS, /2 million features or rows/, () => file(`id\n${'1\n'.repeat(MAX_FEATURES + 1)}`)],
  ['many values', FEATURES, /40 million values/, () => file(`{"a":${'['.repeat(MAX_VALUES)}`, 'a.json')],
  ['many records', FEATURES, /2 million features/, () => shapefileOfRecords(MAX_FEATURES + 1)],
  ['deep XML', 'openDataset(path)', /line 1.*nested more than 64 deep/, () => nested(1e6)],
  ['a zip of a long file', FEATURES, /unpacks to 1024 MB.*limit/, () => bomb(['a.geojson'], 1024 * MB)],
  ['a zip that hides its size', FEATURES, /zip is damaged/, () => bomb(['a.geojson'], 1000)],
  ['a large ASCII grid', 'addTerrain(sim, path)', /5001 × 5001 cells.*25 million/, () => grid(5001)],
  ['a large GeoTIFF', 'addTerrain(sim, path)', /5001 × 5001 cells.*25 million/, () => tiff(5001, 16)],
  ['a huge tile', 'addTerrain(sim, path)', /unpacks to 16384 MB in 1 tile/, () => tiff(10, 2 ** 16)],
  ['many tiles', 'addTerrain(sim, path)', /in 4000000 tiles.*limit/, () => tiff(2000, 1)],
  [
    'many units from a grid',
    'addTerrain(sim, { width: 2500, values: new Uint8Array(2500 * 2001) }, { cellSize: 1 })',
    /5002500 units.*5 million.*outlet/,
  ],
  ['many units', `sim.buildUnitsMatrix('SU', 1e5, 1e5)`, /limit is 5 million.*fewer rows/],
  ['a long history', HISTORY, /history of .* would take .*keep: \d/],
  ['a long saved file', 'loadSimulation(path)', /limit.*2048 MB.*keep/, () => hollow(2 * MAX_SAVED_BYTES, 'a.thalweg')],
  ['a saved file of long parts', 'loadSimulation(path)', /unpacks to 4352 MB.*keep/, () => bomb(parts, MAX_BYTES)],
  ['a saved file that hides its size', 'loadSimulation(path)', /damaged/, () => bomb(parts.slice(0, 1), 1000)],
];

describe('are kept by a process with little memory and time', () => {
  let report;
  beforeAll(() => {
    const calls = CASES.map(([, call, , make]) => `async (sim, path = ${JSON.stringify(make?.())}) => (${call})`);
    const code = `
      import { addFeatures, addTerrain, addUnits, loadSimulation, openDataset, randomGenerator, readSeries, simulation, ThalwegError }
        from ${JSON.stringify(pathToFileURL(join(ROOT, 'dist', 'engine', 'index.js')))};
      const ends = [];
      for (const call of [${calls}]) {
        const sim = simulation({ steps: 1e9, deltaT: 1 });
        const error = await call(sim).then(() => undefined, (thrown) => thrown);
        ends.push({ ours: error instanceof ThalwegError, message: error?.message, steps: sim.stepsDone });
      }
      console.log(JSON.stringify({ ends, peak: process.resourceUsage().maxRSS * 1024 }));`;
    const flags = ['--max-old-space-size=256', '--input-type=module', '-e', code];
    report = JSON.parse(execFileSync(process.execPath, flags, { encoding: 'utf8', timeout: 150_000 }));
  });

  it.each(CASES.map(([what, , message], i) => [what, message, i]))('which refuses %s', (_, message, i) => {
    expect(report.ends[i]).toEqual({ ours: true, message: expect.stringMatching(message), steps: 0 });
  });

  it('also outside its heap', () => expect(report.peak).toBeLessThan(768 * MB));
});
