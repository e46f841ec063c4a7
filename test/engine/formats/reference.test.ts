import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { openDataset, saveDataset, type Simulation } from '../../../engine/index.js';
import { describeWithData, shared } from '../../support/needs.js';
import { contents, folder, read } from './support.js';

const old = (name: string) => shared('openfluid', '1.6', `OPENFLUID.IN.${name}`);
const recent = (...path: string[]) => shared('openfluid', '2.2', ...path);
const formatCase = (name: string) => recent('format-cases', `OPENFLUID.IN.${name}`);

const vector = (name: string) => ({ name, type: 'vector' }) as const;
const both = { scalar: { name: 'tests.scalar' }, cells: vector('tests.vector') };
const fill = (context, { scalar, cells }) =>
  context.units.forEach((u) => {
    scalar?.set(u, u.id);
    cells.set(u, Array(40).fill(u.id));
  });
const STAND_INS: Record<string, object> = {
  'tests.primitives.prod': { produces: both, runStep: fill },
  'tests.primitives.use': { requires: both, attributes: { indataA: { type: 'any' }, indataB: { type: 'any' } } },
  'tests.vector.prod': { produces: { cells: both.cells }, runStep: fill },
  'tests.vector.use': { requires: { cells: both.cells } },
  'tests.wrongprod': { produces: { cells: vector('tests.wrongvector'), wrong: { name: 'tests.wrongscalar' } } },
  'tests.generators': {
    requires: {
      'tests.fixed': '',
      'tests.random': '',
      'tests.interp': '',
      cells: { ...vector('tests.fixedprev'), previous: true },
    },
  },
  'tests.events': { unitClass: undefined },
  'tests.globalparams': { unitClass: undefined },
  'tests.fakefunction': { unitClass: undefined },
};

async function withStandIns(dir: string) {
  const sim = await openDataset(dir, { outputDir: folder() });
  for (const { id } of sim.functions)
    if (STAND_INS[id]) sim.register({ id, unitClass: 'TestUnits', runStep() {}, ...STAND_INS[id] });
  return sim;
}

async function runTo(dir: string, prepare?: (sim: Simulation) => void) {
  const outputDir = folder();
  const sim = await openDataset(dir, { outputDir });
  prepare?.(sim);
  sim.run();
  return outputDir;
}

const columnsOf = (text: string) => {
  const rows = text
    .trim()
    .split('\n')
    .slice(1)
    .map((line) => line.split(/[;\t]/));
  return {
    dates: rows.map(([date]) => date),
    columns: rows[0].slice(1).map((_, i) => rows.map((row) => Number(row[i + 1]))),
  };
};

describeWithData(`OpenFLUID's datasets`, () => {
  it.each(['Primitives', 'Generators'])('%s gives its expected files, byte for byte', async (name) => {
    expect(contents(await runTo(recent(name)))).toMatchObject(contents(recent(name, 'expected')));
  });

  it('Roujan gives its expected files within the float64 tolerances, and the same once saved', async () => {
    const out = await runTo(recent('MHYDAS_Roujan'));
    for (const [name, text] of Object.entries(contents(recent('MHYDAS_Roujan', 'expected')))) {
      const [ours, theirs] = [read(out, name), text].map(columnsOf);
      expect(ours.dates).toEqual(theirs.dates);
      const [[q], [reference]] = [ours.columns, theirs.columns];
      const peak = Math.max(...reference);
      const sum = (values: number[]) => values.reduce((a, b) => a + b);
      expect(Math.max(...q.map((x, i) => Math.abs(x - reference[i]))) / peak).toBeLessThan(5e-3);
      expect(Math.abs(Math.max(...q) / peak - 1)).toBeLessThan(2e-4);
      expect(Math.abs(sum(q) / sum(reference) - 1)).toBeLessThan(2e-4);
    }
    const saved = folder();
    await saveDataset(await openDataset(recent('MHYDAS_Roujan')), saved);
    expect(contents(await runTo(saved))).toEqual(contents(out));
    expect(readdirSync(join(saved, 'shapefiles'))).toContain('roujan_su_wgs84.dbf');
  });

  // The library's tests compare the values themselves with these references.
  it('the hydrology cases write their values under the headings and dates of their references', async () => {
    for (const name of readdirSync(recent('hydrology-cases'))) {
      const outputDir = folder();
      const sim = await openDataset(recent('hydrology-cases', name, 'SubdomainAll.IN'), { outputDir });
      sim.run();
      const [ours, theirs] = [outputDir, recent('hydrology-cases', name, 'SubdomainAll.REF')].map((dir) =>
        read(dir, 'OUT.csv'),
      );
      const [heading] = theirs.split('\n');
      expect(ours.split('\n')[0]).toBe(heading);
      const { dates, columns } = columnsOf(ours);
      expect(dates).toEqual(columnsOf(theirs).dates);
      heading
        .split(';')
        .slice(1)
        .forEach((text, i) => {
          const [unitClass, id, variable] = text.split(/[#:]/);
          const { values } = sim.unit(unitClass, Number(id)).series(variable);
          expect(
            values.filter((x, row) => Math.abs(x - columns[i][row]) > 1e-13 * Math.abs(x)),
            text,
          ).toEqual([]);
        });
    }
  });

  it.each(['OutputsDefaultBuffers', 'OutputsModifiedBuffers'])('%s gives the 1.6 reference outputs', async (name) => {
    const classes = ['UnitsA', 'UnitsB'];
    const out = await runTo(old(name), (sim) =>
      sim.register({
        id: 'tests.outputs',
        produces: Object.fromEntries(
          classes.flatMap((unitClass) =>
            Object.entries(both).map(([key, each]) => [key + unitClass, { ...each, unitClass }]),
          ),
        ),
        runStep({ landscape, step, warn }, handles) {
          for (const u of classes.flatMap((unitClass) => landscape.units(unitClass))) {
            handles[`scalar${u.unitClass}`].set(u, u.id);
            handles[`cells${u.unitClass}`].set(u, Array(step % 40).fill(u.id));
            warn(`[${u.unitClass}|${u.id}|${step}] Message from tests.outputs function`);
          }
        },
      }),
    );
    // The original function signs its warnings with another name than its id.
    const lasting = (dir: string) =>
      Object.entries(contents(dir))
        .filter(([file]) => file !== 'siminfo.out')
        .map(([file, text]) => [
          file,
          text.replace(/% (simulation ID|date):.*/g, '').replaceAll('by tests.messages', 'by tests.outputs'),
        ]);
    expect(lasting(out)).toEqual(lasting(shared('openfluid', '1.6', 'OPENFLUID.REF.Outputs')));
  });

  it.each([
    ['PrimitivesExample', 345],
    ['Primitives', 6],
    ['Vector', 6],
    ['Events', 6],
    ['FluidXWriter', 6],
    ['GlobalParams', 2],
    ['Generators', 60],
    ['V15', 41],
  ])('1.6 %s runs', async (name, steps) => {
    const sim = await withStandIns(old(name));
    sim.run();
    expect(sim.stepsDone).toBe(steps);
  });

  it.each([
    ['NoModel', 'no-model'],
    ['NoRun', 'no-run'],
    ['MissingFunc', 'missing-function'],
    ['MissingClass', 'unknown-class'],
    ['MissingVar', 'missing-variable'],
    ['MissingData', 'missing-attribute'],
    ['DuplicateVar', 'duplicate-variable'],
    ['WrongProd', 'missing-value'],
    ['FluidXReader/wrong-twomodels', 'duplicate-section'],
    ['FluidXReader/wrong-tworuns', 'duplicate-section'],
  ])('1.6 %s fails', async (name, code) => {
    await expect(withStandIns(old(name)).then((sim) => sim.run())).rejects.toMatchObject({ code });
  });

  it.each(['manyfiles1', 'singlefile1', 'singlefile2'])('1.6 %s loads', async (name) => {
    const sim = await openDataset(old(`FluidXReader/${name}`));
    expect([sim.functions.length, sim.unitCount(), sim.units().flatMap((u) => u.events()).length, sim.steps]).toEqual([
      5, 14, 9, 59148,
    ]);
  });

  it('every other 2.2 dataset loads, unless its name says that it is wrong', async () => {
    const cases = readdirSync(recent('format-cases')).filter((name) => !name.endsWith('FluidXIO'));
    const dirs = [
      recent('Firespread'),
      recent('Manhattan'),
      ...cases.map((name) => recent('format-cases', name)),
      ...readdirSync(formatCase('FluidXIO')).map((name) => formatCase(`FluidXIO/${name}`)),
    ];
    for (const dir of dirs) {
      // One has an empty model, which is an error.
      const opening = openDataset(dir, { model: !dir.endsWith('manyattrdescs') });
      if (/wrong[^/\\]*$/.test(dir)) await expect(opening, dir).rejects.toThrow(/line \d+/);
      else expect((await opening).unitCount(), dir).toBeGreaterThan(0);
    }
  });
});
