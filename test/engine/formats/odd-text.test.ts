// Text that a page, a spreadsheet or a parser would take for something else, followed into each file that we write.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { tableFromIPC } from '@uwdata/flechette';
import { parse } from 'csv-parse/sync';
import { describe, expect, it } from 'vitest';
import * as thalweg from '../../../engine/index.js';
import { table } from '../../../engine/index.js';
import { contents, edited, folder, HILLSIDE, openFilled, read, VALLEY } from './support.js';

const TEXTS = [
  '<script>alert(1)</script>',
  `"double" 'single' \\"`,
  'two\nlines\r\n=1+1',
  '=1+1',
  '-1+1',
  'a;=1+1;b,@x,\t+1',
  ']]>&amp;<!--',
  '../../up',
  '1|x#2',
  '__proto__',
  '$date',
];

const writer = (text: string, unitClass = text) => ({
  id: text,
  unitClass,
  produces: { note: { name: text, type: 'string', description: text } },
  runStep({ units, warn }, { note }) {
    for (const u of units) note.set(u, text);
    warn(text);
  },
});

/** `attribute` may not hold a semicolon in a dataset. */
function landscape(text: string, attribute = text) {
  const sim = thalweg.simulation({ begin: '2024-06-01', steps: 2, deltaT: 60 });
  const [upper, lower] = [1, 2].map((id) =>
    sim.addUnit(text, id, {
      attributes: { [attribute]: text },
      geometry: { type: 'Point', coordinates: [3.31 + id / 100, 43.49] },
    }),
  );
  upper.connectTo(lower);
  upper.addParent(lower);
  upper.addEvent('2024-06-01', { [text]: text });
  return sim;
}

function running(text: string) {
  const sim = landscape(text);
  sim.register(writer(text));
  sim.step();
  return sim;
}

const picture = (sim) =>
  sim.units().map((u) => [`${u}`, `${u.to}`, `${u.parents}`, Object.entries(u.attributes), u.geometry]);
const events = (sim) => sim.units().map((u) => u.events().map(({ info }) => Object.entries(info)));
const bare = (cell: string) => cell.replace(/(?<=^|[,;\t\n\r ])'(?=[=+\-@])/g, '');

/** A spreadsheet that is set to another separator than the file's does not see the quotes as such. */
function expectNoFormula(content: string, breaks = /[,;\t\r\n]/) {
  const cells = content.split(breaks).map((cell) => cell.replace(/^[" ]+/, ''));
  expect(cells.filter((cell) => /^[=+\-@]/.test(cell) && Number.isNaN(Number(cell)))).toEqual([]);
}

describe.each(TEXTS)('%j', (text) => {
  it('is one name in DOT', () => {
    const dot = landscape(text).toDot();
    const names = [];
    const frame = dot.replace(
      /"((?:[^"\\\n]|\\.)*)"/g,
      (_, name) => `N${names.push(name.replace(/\\(.)/g, (_, c) => (c === 'n' ? '\n' : c)))}`,
    );
    expect(frame.replace(/\[.*\]|\s/g, '')).toBe('digraphlandscape{label=N1;fontsize=24;N2;N3;N4->N5N6->N7}');
    expect(names[1]).toBe(`${text.replace('\r', '')} #1`);
  });

  it('is one cell in CSV, and no formula', () => {
    const csv = table(running(text)).toCSV();
    expectNoFormula(csv, /[;\t\r\n]/);
    expectNoFormula(parse(csv).flat().join('\f'), /\f/);
    expect(
      parse(csv)
        .slice(0, 2)
        .map((row) => row.slice(2).map(bare)),
    ).toEqual([
      ['unitClass', 'id', text],
      [text, '1', text],
    ]);
  });

  it('is unchanged in Arrow', async () => {
    const arrow = tableFromIPC(await table(running(text)).toArrow());
    expect([arrow.names[4], arrow.getChildAt(2).at(0), arrow.getChildAt(4).at(0)]).toEqual([text, text, text]);
  });

  it('comes back from GeoJSON', async () => {
    const [sim, again, path] = [
      landscape(text),
      thalweg.simulation({ steps: 1, deltaT: 1 }),
      join(folder(), 'map.json'),
    ];
    await thalweg.saveGeoJSON(sim, path);
    await thalweg.addFeatures(again, path);
    expect(picture(again)).toEqual(picture(sim));
  });

  it('comes back from a dataset', async () => {
    const [sim, dir] = [landscape(text, text.replaceAll(';', '')), folder()];
    const target = { unitClass: text, name: text };
    sim.register(thalweg.fixedGenerator(3, target));
    const times = [sim.dateOf(0), sim.dateOf(2)];
    sim.register(thalweg.seriesGenerator({ times, values: [1, 2] }, { ...target, name: `${text}2`, method: 'interp' }));
    const own = { id: text, params: { p: 'x' }, produces: { seen: { type: 'string' } }, unitClass: text };
    const echo = { ...own, runStep: ({ units, params }, { seen }) => units.forEach((u) => seen.set(u, params.p)) };
    sim.register(echo);
    sim.setParams(text, { p: text });
    await thalweg.saveDataset(sim, dir);
    const again = await thalweg.openDataset(dir);
    again.register(echo);
    for (const each of [sim, again]) each.run();
    expect([picture(again), events(again), again.fingerprint()]).toEqual([
      picture(sim),
      events(sim),
      sim.fingerprint(),
    ]);
  });

  it('comes back from a saved simulation', async () => {
    const [sim, path] = [running(text), join(folder(), 'run.thalweg')];
    await thalweg.saveSimulation(sim, path);
    const again = await thalweg.loadSimulation(path);
    again.register(writer(text));
    for (const each of [sim, again]) each.run();
    const all = (each) => [picture(each), events(each), each.variables, each.messages, each.fingerprint()];
    expect(all(again)).toEqual(all(sim));
  });

  it.each([
    ['Plot', HILLSIDE, { 'run.xml': ['<files ', '<files header="full" '] }],
    ['Field', VALLEY, { 'monitoring.fluidx': ['Field#*:runoff%1f', 'Field#1:*'] }],
  ])('leaves the output files of %s in their folder, with their rows and columns', async (unitClass, source, edits) => {
    const shapes = [];
    for (const name of ['plain', text]) {
      const parent = folder();
      const outputDir = join(parent, 'a', 'b');
      const sim = await openFilled(edited(source, edits), { outputDir });
      sim.register(writer(name, unitClass));
      sim.run();
      expect([readdirSync(parent), readdirSync(join(parent, 'a'))]).toEqual([['a'], ['b']]);
      const files = Object.entries(contents(outputDir));
      expect(files.filter(([each]) => /[<>"/\\|\n]/.test(each))).toEqual([]);
      for (const [each, content] of files) if (/\.csv$|scalars/.test(each)) expectNoFormula(content);
      const main = read(outputDir, unitClass === 'Plot' ? 'Plot3_foot.scalars.out' : 'all.csv');
      const widths = parse(main.replace(/^%.*\n/gm, ''), { delimiter: ';', skip_empty_lines: true }).map(
        (row) => row.length,
      );
      shapes.push([widths, files.map(([, content]) => content.split('\n').length).sort()]);
    }
    expect(shapes[1]).toEqual(shapes[0]);
  });
});

it.each([
  [`The attribute 'a;b'`, 'SU', 'a;b'],
  [`The class ' SU'`, ' SU', 'area'],
])('a dataset refuses a name that would not come back: %s', async (what, unitClass, attribute) => {
  const sim = thalweg.simulation({ steps: 1, deltaT: 1 });
  sim.addUnit(unitClass, 1, { attributes: { [attribute]: 1 } });
  await expect(thalweg.saveDataset(sim, folder())).rejects.toThrow(`${what} cannot be saved`);
});
