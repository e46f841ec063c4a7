import { bisectRight } from 'd3-array';
import { describe, expect, it } from 'vitest';
import { graph } from '../../../engine/views/index.js';
import { roundForCompression, toStored } from '../../../engine/views/map/codec.js';
import { fromStored } from '../../../labextension/draw/map/codec.js';
import { empty, ran } from './landscapes.js';
import { MAP, mapOf, namesOf, rectangle, valley } from './maps.js';
import { bundles, GRAPH, HOSTILE, readSvg, SCRIPT } from './shown.js';

function farm() {
  const sim = empty();
  const line = {
    type: 'LineString' as const,
    coordinates: [
      [0, 0],
      [300, 0],
    ],
  };
  const ditch = sim.addUnit('RS', 1, { geometry: line });
  const pipe = sim.addUnit('pipe', 1, { attributes: { bore: 0.3 } });
  sim.addUnit('SU', 1, { geometry: rectangle(0, 0, 100, 200), attributes: { crop: SCRIPT } }).connectTo(pipe);
  sim.addUnit('SU', 2, { geometry: rectangle(100, 0, 200, 200), attributes: { crop: 'vine' } }).connectTo(ditch);
  pipe.connectTo(ditch);
  return sim;
}

describe('a map', () => {
  it('has lines over areas, north up, true to scale, and says what has no shape', async () => {
    const { sheet, links } = await mapOf(() => graph(farm()));
    expect([namesOf(sheet), links]).toEqual([['SU#1', 'SU#2', 'RS#1'], false]);
    const metres = (list) => Array.from(list, (value: number) => Math.round(value * sheet.metres!));
    expect(metres([sheet.width, sheet.height])).toEqual([300, 200]);
    expect([metres(sheet.layers[1].parts!.x), metres(sheet.layers[1].parts!.y)]).toEqual([
      [0, 300],
      [200, 200],
    ]);
    expect(sheet.notes[0]).toContain('1 of pipe');
    // The link through the pipe still reaches the ditch.
    expect([[...sheet.links.from], [...sheet.links.to]]).toEqual([
      [0, 1],
      [2, 2],
    ]);
  });

  it('keeps the true shape of degrees', async () => {
    const sim = empty();
    sim.addUnit('SU', 1, { geometry: rectangle(10.1, 59.995, 0.02, 0.01) });
    const { sheet } = await mapOf(() => graph(sim));
    expect(sheet.width / sheet.height).toBeCloseTo(1, 3);
    expect(sheet.width * sheet.metres!).toBeCloseTo(1112, 0);
  });

  it('gives way to a layout on request, or for values of units that have no shape', () => {
    for (const options of [{ layout: true }, { color: 'bore' }, { unitClass: 'pipe' }]) {
      expect(bundles(() => graph(farm(), options))[0]).toHaveProperty([GRAPH]);
    }
    expect(() => graph(farm(), { links: 'yes' as never })).toThrow(/links of graph\(\) must be true or false/);
    expect(() => graph(farm(), { color: 'crp' })).toThrow(/crop/);
  });

  it('keeps text as text', async () => {
    const [bundle] = bundles(() => graph(farm(), { color: 'crop', title: HOSTILE, links: true }));
    const { tags, texts } = readSvg(bundle['image/svg+xml']);
    expect([...tags].sort()).toEqual(['g', 'path', 'rect', 'svg', 'text']);
    expect(texts).toEqual(expect.arrayContaining([HOSTILE, 'vine']));
    const { coloring } = await fromStored(bundle[MAP]);
    expect([[...coloring.values], coloring.scale.levels[1]]).toEqual([[0, 1, NaN], 'vine']);
  });

  it('gives each cell its value at the step, and the highest the last colour', async () => {
    const sim = ran(await valley(20)).fork();
    const { sheet, coloring } = await mapOf(() => graph(sim, { color: 'q', step: 4 }));
    const { values, scale } = coloring!;
    expect(values).toHaveLength(400);
    sheet.layers[0].ids.forEach((id, i) => expect(values[i] / sim.unit('cell', id).value('q', 4)).toBeCloseTo(1, 4));
    expect(bisectRight(scale.bounds, Math.max(...values))).toBe(scale.colors.length - 1);
  });

  it('stays under 2 MB, keeping the outlet of a large grid', { timeout: 60_000 }, async () => {
    const sim = await valley(520);
    const [bundle] = bundles(() => graph(sim, { color: 'drainageArea' }));
    expect(JSON.stringify(bundle, null, 1).length).toBeLessThan(2_000_000);
    const { sheet, coloring } = await fromStored(bundle[MAP]);
    expect(sheet.notes[0]).toMatch(/Each square stands for 2 × 2 cells/);
    const largest = Math.max(...sim.outlets().map((cell) => cell.attribute('drainageArea')));
    expect(coloring.values.reduce((a, b) => Math.max(a, b)) / largest).toBeCloseTo(1, 4);
  });

  it('stays under 2 MB with long, ragged outlines', { timeout: 60_000 }, async () => {
    const sim = empty();
    for (let id = 0; id < 2500; id++) {
      const around = (_, i: number) =>
        [Math.cos, Math.sin].map(
          (wave, axis) => 1000 * (axis ? id % 50 : Math.floor(id / 50)) + (400 + ((i * id * 7919) % 97)) * wave(i / 32),
        );
      sim.addUnit('SU', id, { geometry: { type: 'Polygon', coordinates: [Array.from({ length: 200 }, around)] } });
    }
    const [bundle] = bundles(() => graph(sim));
    expect(JSON.stringify(bundle, null, 1).length).toBeLessThan(2_000_000);
    expect(bundle[MAP].sheet.layers[0].ids.length).toBe(2500);
  });
});

describe('stored lists', () => {
  it('come back as they were', async () => {
    const lists = [Int32Array.of(2 ** 31 - 1, -(2 ** 31), 0), Float64Array.of(NaN, -0, 1e300), new Uint8Array()];
    expect(await fromStored(JSON.parse(JSON.stringify(toStored({ lists }))))).toEqual({ lists });
  });

  it('are refused if they are cut short or would fill the memory', async () => {
    const stored = toStored(Int32Array.of(1, 2, 3)) as object;
    for (const length of [2, 4]) await expect(fromStored({ ...stored, length })).rejects.toThrow('damaged');
    await expect(fromStored({ ...stored, length: 1e9 })).rejects.toThrow('too long');
  });

  it('are rounded so little that the digits shown are right to within one', () => {
    const exact = Float64Array.from({ length: 500 }, (_, i) => Math.exp(i / 7 - 40) * (-1) ** i);
    roundForCompression(exact.slice(), 4).forEach((value, i) =>
      expect(Math.abs(value / exact[i] - 1)).toBeLessThan(5e-5),
    );
    expect([...roundForCompression(Float64Array.of(123_456_789, NaN), 4)]).toEqual([123_456_789, NaN]);
  });
});
