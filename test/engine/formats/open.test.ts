import { mkdirSync, readdirSync, truncateSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { openDataset } from '../../../engine/index.js';
import { edited, ENCODINGS, folder, HILLSIDE, openFilled, printed, read, VALLEY } from './support.js';

describe('openDataset', () => {
  it('reads a 1.6 landscape and period without a model', async () => {
    const sim = await openDataset(edited(HILLSIDE, { 'model.xml': null }), { model: false });
    expect([sim.timeRule, sim.steps, sim.deltaT, sim.functions]).toEqual(['1.6', 4, 3600, []]);
    expect(sim.units().map(String)).toEqual(['Farm#1', 'Plot#1', 'Plot#2', 'Plot#3']);
    expect(sim.unit('Plot', 3).from.map(String)).toEqual(['Plot#2', 'Plot#1']);
    expect(sim.unit('Farm', 1).children.map(String)).toEqual(['Plot#1']);
    expect(sim.unit('Farm', 1).attributes).toEqual({ owner: 'cooperative' });
    expect(sim.unit('Plot', 2).attributes).toEqual({ area: 200, crop: 'blé' });
    expect(
      sim
        .unit('Plot', 2)
        .events()
        .map(({ date, info }) => [date.toISOString(), info]),
    ).toEqual([['2020-03-01T01:00:00.000Z', { work: 'tillage' }]]);
    expect(printed).toEqual([]);
  });

  it('reads a 2.2 project, with ties by descending id and typed attributes', async () => {
    const sim = await openDataset(dirname(VALLEY));
    expect(sim.units().map(String)).toEqual(['Field#2', 'Field#1', 'Ditch#1']);
    expect(sim.unit('Field', 2).attributes).toEqual({ area: 50, name: 'Le "Clos"', layers: [0.2] });
    expect(sim.timeRule).toBe('2.x');
  });

  it('takes ties in file order from a 2.0 dataset', async () => {
    const edit: [RegExp, string] = [/unitsclass/g, 'unitclass'];
    const sim = await openDataset(edited(VALLEY, { 'domain.fluidx': edit, 'model.fluidx': edit, 'run.fluidx': edit }));
    expect(sim.units('Field').map(String)).toEqual(['Field#1', 'Field#2']);
  });

  it('leaves a named gap, which a function fills with its parameters', async () => {
    const gap = await openDataset(HILLSIDE);
    expect(gap.check()).toMatchObject([{ code: 'missing-function', functionId: 'hillside.runoff' }]);
    const sim = await openFilled(HILLSIDE);
    expect(sim.check()).toEqual([]);
    sim.run();
    expect(sim.unit('Plot', 3).series('runoff').values).toEqual([0, 2, 4, 2.5].map((rain) => rain * 700 * 0.75));
  });

  it('lets a global show through an empty value, and leaves a disabled item out', async () => {
    const sim = await openFilled(VALLEY);
    expect(sim.functions.map(({ id }) => id)).not.toContain('valley.old');
    expect(sim.functions.at(-1)!.params).toEqual({ loss: 0.5, gain: 2 });
  });

  it('bounds the history by the values buffer, unless told', async () => {
    const dir = edited(HILLSIDE, { 'run.xml': ['</run>', '<valuesbuffer steps="2"/></run>'] });
    for (const [keep, length] of [
      [undefined, 2],
      [Infinity, 4],
    ]) {
      const sim = await openFilled(dir, { keep });
      sim.run();
      expect(sim.unit('Plot', 1).series('rain').values).toHaveLength(length!);
    }
  });

  it('fails the check for a producer listed twice', async () => {
    const sim = await openFilled(
      edited(HILLSIDE, { 'model.xml': ['</model>', '<function fileID="hillside.runoff"/></model>'] }),
    );
    expect(sim.check()).toMatchObject([
      { code: 'duplicate-variable', message: expect.stringMatching(/line 10.*runoff and parts/) },
    ]);
  });

  it('warns once of what it leaves out, and keeps the warnings through a reset', async () => {
    const dir = edited(HILLSIDE, {
      'domain.fluidx': [
        '</domain>',
        '<inputdata unitclass="Plot" colorder="area">1 5 9 1</inputdata><atributes/></domain>',
      ],
      'more.fluidx': '<openfluid><monitoring><observer ID="kml"/><observer ID="kml"/></monitoring></openfluid>',
    });
    const sim = await openFilled(dir);
    expect(sim.check()).toEqual([]);
    sim.run();
    sim.reset();
    sim.step();
    expect(printed).toEqual(
      [/Did you mean 'attributes'/, /line 20.*Plot#9/, /Plot#1 had other values/, /observer kml/].map((text) =>
        expect.stringMatching(text),
      ),
    );
    expect(sim.messages.map(({ text }) => text)).toEqual(printed);
    expect(sim.unit('Plot', 1).attribute('area')).toBe(100);
  });

  it.each(Object.entries(ENCODINGS))('gives the same from files with %s', async (_, encode) => {
    for (const source of [HILLSIDE, VALLEY]) {
      const names = readdirSync(source).filter((name) => name !== 'maps');
      const dir = edited(source, Object.fromEntries(names.map((name) => [name, encode(read(source, name))])));
      const [clean, saved] = [await openFilled(source), await openFilled(dir)];
      for (const sim of [clean, saved]) sim.run();
      expect(saved.fingerprint()).toBe(clean.fingerprint());
      expect(saved.units().map((unit) => unit.attributes)).toEqual(clean.units().map((unit) => unit.attributes));
    }
    expect(printed).toEqual([]);
  });

  it('reads a table pasted from a spreadsheet', async () => {
    const dir = edited(VALLEY, {
      'domain.fluidx': [/\n1 1234.*\n.*/, '\nID;area;name;layers\n% checked\n1;1234,5;Pré long;[1]\n2;50;Clos;[2]'],
    });
    expect((await openDataset(dir)).unit('Field', 1).attributes).toEqual({
      area: 1234.5,
      name: 'Pré long',
      layers: [1],
    });
  });
});

describe('a faulty dataset', () => {
  const bomb =
    '<!DOCTYPE openfluid [<!ENTITY a "aaaa"><!ENTITY b "&a;&a;">]>\n<openfluid><run><simid>&b;</simid></run></openfluid>';
  it.each([
    [HILLSIDE, 'run.xml', null, /no file has a <run>/],
    [HILLSIDE, 'model.xml', null, /<model> section is missing.*model: false/],
    [
      HILLSIDE,
      'z.xml',
      '<openfluid>\n<model/></openfluid>',
      /z.xml, line 2: this is a second <model>.*model.xml, line 3/,
    ],
    [HILLSIDE, 'run.xml', ['3600', '0'], /run.xml, line 4.*1 or more/],
    [HILLSIDE, 'run.xml', ['03-01 04', '02-30 04'], /line 5.*not in the calendar/],
    [HILLSIDE, 'run.xml', ['03-01 04', '03-01 00'], /line 5.*no later than/],
    [HILLSIDE, 'run.xml', [/2020-03-01/g, '01/03/2020'], /line 5.*dateOrder/],
    [HILLSIDE, 'run.xml', bomb, /line 1: the entity &a; is not expanded/],
    [HILLSIDE, 'model.xml', ['interp', 'spline'], /line 5.*'spline'.*fixed, random/],
    [HILLSIDE, 'domain.fluidx', ['pcsorder="2"/>', 'pcsorder="2">'], /<unit> of line 7 is not closed/],
    [HILLSIDE, 'domain.fluidx', ['ID="3" pcs', 'ID="3 pcs'], /line 7: a tag is broken/],
    [HILLSIDE, 'domain.fluidx', ['vine', 'R&D'], /line 11.*&amp;/],
    [HILLSIDE, 'domain.fluidx', ['ID="3" pcs', 'id="3" pcs'], /line 7.*Write ID in place of id/],
    [HILLSIDE, 'domain.fluidx', ['<childof class="Farm"', '<childof class="farm"'], /line 6.*Did you mean 'Farm'/],
    [HILLSIDE, 'domain.fluidx', ['200 blé', '200'], /line 13: this row has 2 values/],
    [HILLSIDE, 'deep.xml', `<openfluid>${'<a>'.repeat(100_000)}`, /more than 64 deep/],
    [VALLEY, 'domain.fluidx', ['ID="2"', 'ID="1"'], /line 6: Field#1 is defined already.*line 5/],
    [VALLEY, 'domain.fluidx', ['\n2 50', '\n9 50'], /line 11.*Field#9/],
    [VALLEY, 'domain.fluidx', [/\n2 50.*/, ''], /no table gives area for Field#2/],
    [VALLEY, 'domain.fluidx', ['long"', 'long'], /line 10: a double quote/],
    [VALLEY, 'run.fluidx', ['<run>', '<run thalweg-format="2">'], /later release/],
    [VALLEY, 'run.fluidx', ['geovector', 'map'], /line 8.*geovector, georaster/],
    [VALLEY, 'other.fluidx', '<html/>', /other.fluidx.*not <openfluid>/],
  ])('is refused with its place (%#)', async (source, name, edit, message) => {
    await expect(openDataset(edited(source, { [name]: edit as never }))).rejects.toThrow(message);
  });

  it.each([
    ['gauge.dat', null, /sources.xml, line 4: gauge.dat was not found/],
    ['sources.xml', ['gauge.dat', 'maps'], /line 4: maps is a folder/],
    ['gauge.dat', ['T02', 'T00'], /gauge.dat, line 3.*before that of line 2/],
    ['gauge.dat', [' 100', ''], /gauge.dat, line 3: this row has no value/],
    ['distribution.dat', ['2 1', '2 7'], /distribution.dat, line 2: sources.xml lists no source '7'/],
    ['distribution.dat', ['2 1', '2 1 1'], /distribution.dat, line 2/],
    ['levels.csv', [';0.75', ';high'], /levels.csv, line 3: 'high' is not a number/],
    ['levels.csv', [';0.75', ';0.75;1'], /levels.csv, line 3: this row has 3 cells/],
    ['levels.csv', ['Ditch#1:', ''], /levels.csv, line 1: column 2 is headed 'level'/],
  ])('fails its check for a fault in a series (%#)', async (name, edit, message) => {
    const sim = await openFilled(edited(VALLEY, { [name]: edit as never }));
    expect(sim.check()[0].message).toMatch(message);
  });

  it('is refused if it is missing, a file, empty, or too large', async () => {
    await expect(openDataset(`${HILLSIDE}x`)).rejects.toThrow(/Did you mean 'hillside-1.6'/);
    await expect(openDataset(join(HILLSIDE, 'run.xml'))).rejects.toThrow(/is a file/);
    await expect(openDataset(folder())).rejects.toThrow(/no .fluidx file/);
    const dir = edited(HILLSIDE);
    truncateSync(join(dir, 'run.xml'), 300 * 2 ** 20);
    await expect(openDataset(dir)).rejects.toThrow(/300 MB.*256 MB/);
    mkdirSync(join(dir, 'a.fluidx'));
    await expect(openDataset(dir)).rejects.toThrow(/a.fluidx is a folder/);
  });
});
