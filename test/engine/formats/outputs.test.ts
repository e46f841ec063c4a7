import { existsSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, vi } from 'vitest';
import { printf, valueText } from '../../../engine/formats/outputs/printf.js';
import { RowFile } from '../../../engine/formats/outputs/row-file.js';
import { fixedGenerator } from '../../../engine/index.js';
import {
  contents,
  edited,
  file,
  folder,
  HILLSIDE,
  openFilled,
  printed,
  read,
  VALLEY,
  valleyRunoff,
} from './support.js';

async function outputs(dir: string, keep?: number) {
  const outputDir = folder();
  const sim = await openFilled(dir, { outputDir, keep });
  return { sim, outputDir, files: () => contents(outputDir) };
}

const WHOLE = {
  'all.csv':
    'timeindex;Ditch#1:level;Field#1:runoff;Field#2:runoff\n0;5.0e-01;0.0;0.0\n3600;NA;1851.8;75.0\n5400;7.5e-01;NA;NA\n7200;NA;123450.0;5000.0\n10800;NA;308.6;12.5\n14400;2.5e-01;0.0;0.0\n',
  'fields_Field1_rain.csv':
    '#datetime\train\n20200301T000000\t0\n20200301T010000\t1.5\n20200301T020000\t100\n20200301T030000\t0.25\n20200301T040000\t0\n',
  'fields_Field1_runoff.csv':
    '#datetime\trunoff\n20200301T000000\t0\n20200301T010000\t1851.8\n20200301T020000\t1.2345e+05\n20200301T030000\t308.62\n20200301T040000\t0\n',
  'openfluid-messages.log': '',
};
const upTo = (text: string, lines: number) => `${text.split('\n').slice(0, lines).join('\n')}\n`;

describe('outputs', () => {
  it('are not written without an output folder', async () => {
    const sim = await openFilled(VALLEY);
    sim.run();
    expect(existsSync(sim.world.settings.environment.outputDir)).toBe(false);
  });

  it('of 1.6 have a file of scalars and one for each vector', async () => {
    const { sim, files } = await outputs(HILLSIDE);
    sim.run();
    expect(Object.keys(files())).toEqual([
      'Plot3_foot.scalars.out',
      'Plot3_foot.vector.parts.out',
      'messages.out',
      'siminfo.out',
    ]);
    expect(files()['Plot3_foot.scalars.out'].replace(/% date: .*\n/, '')).toBe(
      '% simulation ID: hillside\n% file: Plot3_foot.scalars.out\n% unit: Plot #3\n% scalar variables order (after date and time columns): rain runoff\n\n' +
        '2020-03-01 00:00;0.00;0.00\n2020-03-01 01:00;2.00;1050.00\n2020-03-01 02:00;4.00;2100.00\n2020-03-01 03:00;2.50;1312.50\n',
    );
    expect(files()['Plot3_foot.vector.parts.out']).toMatch(/\n2020-03-01 03:00;984.38;328.12\n$/);
  });

  it.each([undefined, 1])('of the 2.x observers are whole with keep: %s', async (keep) => {
    const { sim, files } = await outputs(VALLEY, keep);
    sim.run();
    expect(files()).toEqual(WHOLE);
  });

  it('hold exactly the steps done, through a failure, a rewind and a reset', async () => {
    const { sim, files } = await outputs(VALLEY);
    sim.register({
      ...valleyRunoff,
      runStep: (context, handles) =>
        context.step === 2 ? context.params.gain.toFixed(-1) : valleyRunoff.runStep(context, handles),
    });
    expect(() => sim.run()).toThrow(/toFixed/);
    expect(files()['all.csv']).toBe(upTo(WHOLE['all.csv'], 3));
    expect(files()['openfluid-messages.log']).toMatch(/^\[Error\].*valley.runoff/);
    sim.register(valleyRunoff);
    sim.run();
    expect(files()).toEqual(WHOLE);
    sim.rewind(2);
    expect(files()['all.csv']).toBe(upTo(WHOLE['all.csv'], 5));
    sim.fork().run();
    expect(files()['all.csv']).toBe(upTo(WHOLE['all.csv'], 5));
    sim.stepFunction();
    sim.run();
    expect(files()).toEqual(WHOLE);
    sim.reset();
    expect(files()['all.csv']).toBe(upTo(WHOLE['all.csv'], 1));
    sim.run();
    expect(files()).toEqual(WHOLE);
  });

  it('are written afresh after a reset, if they were removed in mid-run', async () => {
    const { sim, files, outputDir } = await outputs(VALLEY);
    sim.step();
    rmSync(outputDir, { recursive: true });
    expect(() => sim.step()).toThrow(/could not be written.*sim.reset/);
    sim.reset();
    sim.run();
    expect(files()).toEqual(WHOLE);
  });

  it('give a variable that comes in mid-run its own file, and the last column of a shared one', async () => {
    const { sim, files } = await outputs(edited(VALLEY, { 'monitoring.fluidx': ['runoff%1f', 'runoff%1f;*#*:depth'] }));
    sim.step(2);
    sim.register(fixedGenerator(7, { unitClass: 'Field', name: 'depth' }));
    sim.run();
    const endings = [';Field#1:depth;Field#2:depth', ...Array(4).fill(';NA;NA'), ';7;7', ';7;7'];
    const wider = WHOLE['all.csv'].replaceAll('\n', () => `${endings.shift()}\n`);
    const depth = '#datetime\tdepth\n20200301T030000\t7\n20200301T040000\t7\n';
    expect(files()).toMatchObject({ 'all.csv': wider, 'fields_Field1_depth.csv': depth });
    expect(Object.keys(files())).toHaveLength(Object.keys(WHOLE).length + 1);
    sim.rewind(3);
    expect(files()).toMatchObject({ 'all.csv': upTo(wider, 3), 'fields_Field1_depth.csv': upTo(depth, 1) });
    sim.step();
    expect(files()['all.csv']).toBe(`${upTo(wider, 4)}7200;NA;123450.0;5000.0;7;7\n`);
  });

  it('of 1.6 keep their rows as variables come and go', async () => {
    const { sim, files } = await outputs(HILLSIDE, 1);
    const writer = (name) => ({
      id: 'late',
      unitClass: 'Plot',
      produces: { x: { name } },
      runStep: ({ units, step }, { x }) => units.forEach((u) => x.set(u, step)),
    });
    sim.step(2);
    sim.register(writer('épaisseur'));
    sim.step();
    sim.register(writer('depth'));
    sim.run();
    expect(files()['Plot3_foot.scalars.out'].split('columns): ')[1]).toBe(
      'rain runoff épaisseur depth\n\n2020-03-01 00:00;0.00;0.00;NA;NA\n2020-03-01 01:00;2.00;1050.00;NA;NA\n' +
        '2020-03-01 02:00;4.00;2100.00;2.00;NA\n2020-03-01 03:00;2.50;1312.50;NA;3.00\n',
    );
  });

  it('keep to the units that the run began with', async () => {
    const { sim, files } = await outputs(edited(VALLEY, { 'monitoring.fluidx': ['runoff%1f', 'runoff%1f;*#*:depth'] }));
    sim.step(2);
    sim.addUnit('Pond', 1);
    sim.register(fixedGenerator(7, { unitClass: 'Pond', name: 'depth' }));
    sim.run();
    expect(files()['all.csv']).toBe(WHOLE['all.csv']);
  });

  it('are widened whole, however long they are, and only once', () => {
    const dir = folder();
    const rows = Array.from({ length: 20_000 }, (_, time) => `${time};é€`);
    const target = new RowFile(join(dir, 'long.csv'), { header: 't;é\n', width: 1 });
    rows.forEach((row, time) => target.add(time, row));
    for (let i = 0; i < 2; i++) target.widen({ header: 't;é;b\n', width: 2 }, ';∅');
    target.commit();
    expect(contents(dir)).toEqual({ 'long.csv': `t;é;b\n${rows.join(';∅\n')};∅\n` });
  });

  it('are refused where the system would take the files of two variables for one', async () => {
    const { sim } = await outputs(VALLEY);
    sim.register(fixedGenerator(7, { unitClass: 'Field', name: 'Rain' }));
    const platform = vi.spyOn(process, 'platform', 'get').mockReturnValue('darwin');
    const found = sim.check();
    platform.mockRestore();
    expect(found).toMatchObject([{ code: 'bad-output', message: expect.stringContaining('fields_Field1_rain.csv') }]);
  });

  it('stay inside their folder, and hold no formula', async () => {
    const { sim, files, outputDir } = await outputs(
      edited(VALLEY, { 'monitoring.fluidx': [/set\.fields/g, 'set.../../up'] }),
    );
    sim.register({
      id: 'text',
      unitClass: 'Field',
      produces: { note: { name: '=A1', type: 'string' } },
      runStep: ({ units }, { note }) => units.forEach((u) => note.set(u, '=1+1\n"x"')),
    });
    sim.run();
    expect(readdirSync(join(outputDir, '..')).filter((name) => name.includes('up_'))).toEqual([]);
    expect(upTo(files()['%2E.%2F..%2Fup_Field1_=A1.csv'], 2)).toBe(
      `#datetime\t'=A1\n20200301T000000\t"'=1+1\\n""x"""\n`,
    );
  });

  it('warn of an unknown unit under 2.x, and fail the check for an unknown variable under 1.6', async () => {
    const valley = await outputs(edited(VALLEY, { 'monitoring.fluidx': ['value="1"', 'value="1;9"'] }));
    valley.sim.step();
    valley.sim.setParams('valley.runoff', { gain: 3 });
    valley.sim.run();
    expect(printed).toEqual([expect.stringMatching(/line 4, set fields: there is no Field#9/)]);
    expect(read(valley.outputDir, 'openfluid-messages.log')).toMatch(/^\[Warning\].*Field#9.*\n$/);
    const { sim } = await outputs(edited(HILLSIDE, { 'run.xml': ['vars="*"', 'vars="runof"'] }));
    expect(sim.check()).toMatchObject([
      { severity: 'error', message: expect.stringMatching(/line 10.*Did you mean 'runoff'/) },
    ]);
  });

  it('are refused for an undefined format, or a folder that is a file', async () => {
    await expect(outputs(edited(VALLEY, { 'monitoring.fluidx': ['value="wide"', 'value="wid"'] }))).rejects.toThrow(
      /line 11.*Did you mean 'wide'/,
    );
    const sim = await openFilled(VALLEY, { outputDir: file('') });
    expect(() => sim.run()).toThrow(/could not be written/);
    expect(sim.stepsDone).toBe(0);
  });
});

describe('values as text', () => {
  it.each([
    [1234.56, 'auto', 5, '1234.6'],
    [99999.5, 'auto', 5, '1e+05'],
    [12340.2, 'auto', 5, '12340'],
    [1e-5, 'auto', 5, '1e-05'],
    [0.0001, 'auto', 0, '0.0001'],
    [2.5, 'fixed', 0, '2'],
    [0.375, 'fixed', 2, '0.38'],
    [-0.001, 'fixed', 1, '-0.0'],
    [1e21, 'fixed', 1, '1000000000000000000000.0'],
    [125, 'scientific', 1, '1.2e+02'],
    [-Infinity, 'auto', 5, '-inf'],
  ] as const)('writes %d as C does', (x, format, precision, text) => expect(printf(x, format, precision)).toBe(text));

  it('writes each type in its form', () => {
    const text = (value: never, type: never) => valueText(value, type, (x) => x.toFixed(1));
    const cases = [
      [7, 'integer'],
      [true, 'boolean'],
      [null, 'any'],
      [[], 'matrix'],
      [[[1], [2]], 'matrix'],
      [{ b: 'x,=1', a: 1 }, 'map'],
      [{ name: 'a', value: 1, children: [{ name: 'b' }] }, 'tree'],
    ];
    expect(cases.map(([value, type]) => text(value as never, type as never))).toEqual([
      '7',
      'true',
      'null',
      '[[]]',
      '[[1.0],[2.0]]',
      '{"a":1.0,"b":"x,\\u003d1"}',
      '{a(1.0){b}}',
    ]);
  });
});
