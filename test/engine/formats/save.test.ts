import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { defineFunction, openDataset, saveDataset, simulation, type Simulation } from '../../../engine/index.js';
import { contents, edited, folder, HILLSIDE, openFilled, printed, read, VALLEY } from './support.js';

const landscapeOf = (sim: Simulation) =>
  sim.units().map((unit) => ({
    unit: String(unit),
    links: [unit.from, unit.to, unit.parents, unit.children].map(String),
    attributes: unit.attributes,
    events: unit.events().map(({ date, info }) => [date, info]),
  }));

describe('saveDataset', () => {
  it.each([HILLSIDE, VALLEY])('writes what reads back and runs the same (%#)', async (source) => {
    const [sim, first, second] = [await openFilled(source), folder(), folder()];
    await saveDataset(sim, first);
    const back = await openFilled(first);
    expect(landscapeOf(back)).toEqual(landscapeOf(sim));
    for (const each of [sim, back]) each.run();
    expect(back.fingerprint()).toBe(sim.fingerprint());
    await saveDataset(back, second);
    for (const name of ['domain', 'model', 'monitoring', 'run', 'datastore'])
      expect(read(second, `${name}.fluidx`)).toBe(read(first, `${name}.fluidx`));
    expect(printed).toEqual([]);
  });

  it('keeps the datastore, disabled items, spellings and outputs', async () => {
    const [valley, hillside, outputDir] = [folder(), folder(), folder()];
    await saveDataset(await openDataset(VALLEY), valley);
    expect(existsSync(join(valley, 'maps', 'fields.geojson'))).toBe(true);
    expect(read(valley, 'datastore.fluidx')).toContain('source="maps/fields.geojson" unitsclass="Field"');
    expect(read(valley, 'model.fluidx')).toMatch(/"inject"[^]*ID="valley.old" enabled="0"[^]*inject-multicol/);
    await saveDataset(await openDataset(HILLSIDE), hillside);
    expect(read(hillside, 'domain.fluidx')).toContain('3 400 007');
    (await openFilled(hillside, { outputDir })).run();
    expect(contents(outputDir)['foot_Plot3_runoff.csv']).toMatch(/\n2020-03-01 03:00;1312.50\n$/);
  });

  it('saves a simulation built in a notebook, without what its functions added', async () => {
    const noise = defineFunction({
      id: 'noise <&>',
      unitClass: 'S "U"',
      params: { scale: 1, label: 'a\tb\n', weights: [1, 2] },
      produces: { q: '' },
      prepareData: ({ landscape }) => void landscape.addUnit('Added', 1),
      runStep({ units, params, random }, { q }) {
        for (const u of units) q.set(u, random() * params.scale + q.sumFrom(u));
      },
    });
    const sim = simulation({ begin: '2024-06-01', steps: 3, deltaT: '10min', randomSeed: 7 });
    const values = [
      { code: '12', a: 0.1 + 0.2, m: { k: 'x y' } },
      { code: '', a: -0, m: [[1, 2]] },
      { code: 'a;\\n\n]]></b>', m: null },
      { code: '# =1', on: true },
    ];
    const [a, b, c, d] = [3, 1, 2, 4].map((id, i) =>
      sim.addUnit('S "U"', id, { attributes: values[i] as never, ...(id === 4 && { order: 1 }) }),
    );
    for (const unit of [c, a, b]) unit.connectTo(d);
    a.addEvent('2024-06-01 00:10', { depth: 0.5, done: true, code: '12' });
    sim.register(noise);
    sim.setParams(noise.id, { scale: 1e-7 });
    sim.run();
    const dir = folder();
    await saveDataset(sim, dir);
    const back = await openDataset(dir);
    expect(back.functions).toMatchObject([{ id: noise.id, missing: true }]);
    back.register(noise);
    back.run();
    expect(back.functions[0].params).toEqual(sim.functions[0].params);
    expect(landscapeOf(back)).toEqual(landscapeOf(sim));
    expect(back.fingerprint()).toBe(sim.fingerprint());
  });

  it('saves a function of the library that is listed twice under its own id', async () => {
    const twice = '<simulator ID="examples.primitives.unitsA.up"/>'.repeat(2);
    const [sim, dir] = [
      await openDataset(edited(VALLEY, { 'model.fluidx': ['</model>', `${twice}</model>`] })),
      folder(),
    ];
    await saveDataset(sim, dir);
    expect(read(dir, 'model.fluidx').match(/ID="examples.primitives.unitsA.up"/g)).toHaveLength(2);
    expect((await openDataset(dir)).functions.at(-1)).toMatchObject({
      id: 'examples.primitives.unitsA.up#2',
      missing: false,
    });
  });

  it('neither replaces the original unasked nor mixes with other files', async () => {
    const dir = edited(VALLEY);
    const sim = await openFilled(dir);
    await expect(saveDataset(sim, dir)).rejects.toThrow(/overwrite: true/);
    await expect(saveDataset(sim, edited(HILLSIDE, { 'more.fluidx': '' }))).rejects.toThrow(/holds more.fluidx/);
    sim.setParams('valley.runoff', { gain: 5 });
    await saveDataset(sim, dir, { overwrite: true });
    expect((await openFilled(dir)).functions.at(-1)!.params.gain).toBe(5);
  });
});
