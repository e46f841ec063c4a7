import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeEach, expect, it, vi } from 'vitest';
import { hayamiField, hayamiReach, morelSeytoux, openDataset, readSeries } from '../../../engine/index.js';
import { describeWithData, shared } from '../../support/needs.js';
import { directMhydas } from './direct-mhydas.js';
import { relativeError, NAMES, tempFolder, silenceWarnings, sum, valuesOf } from './support.js';

beforeEach(silenceWarnings);
// The direct equations take seconds on Roujan, and far longer on a busy machine.
vi.setConfig({ testTimeout: 240_000 });

const data = (...parts) => shared('openfluid', '2.2', ...parts);
const rowsOf = (path, separator) =>
  readFileSync(path, 'utf8')
    .trim()
    .split('\n')
    .map((line) => line.split(separator));
const digitsOf = (text) => text.replace(/\D/g, '').slice(0, 14);
const columnOf = (path) =>
  rowsOf(path, '\t')
    .slice(1)
    .map(([, text]) => Number(text));

async function runDataset(dir) {
  const sim = await openDataset(dir);
  sim.run();
  return sim;
}

const OUTLETS = [
  ['RS', 372, NAMES.Qrs],
  ['SU', 34, NAMES.Qsu],
  ['SU', 133, NAMES.Qsu],
];
const expectedAt = ([unitClass, id, name]) =>
  columnOf(data('MHYDAS_Roujan', 'expected', `${unitClass}_${unitClass}${id}_${name}.csv`));

function expectSameFlood(actual, expected) {
  expect(relativeError(actual, expected)).toBeLessThan(5e-3);
  expect(Math.abs(Math.max(...actual) / Math.max(...expected) - 1)).toBeLessThan(2e-4);
  expect(Math.abs(sum(actual) / sum(expected) - 1)).toBeLessThan(2e-4);
}

/** The direct equations on a simulation's landscape and parameters. */
async function directRoujan(sim, round?) {
  const units = sim
    .units()
    .map((u) => ({ ...u.attributes, unitClass: u.unitClass, id: u.id, to: u.to.map((v) => v.unitClass + v.id) }));
  const { times, values } = await readSeries(data('MHYDAS_Roujan', 'IN', 'raingauge_3_1997_06_05.txt'));
  const gauge = times.map((time, k) => [(time - sim.begin) / 1000, values[k]]);
  const [rain, soil, field, reach] = sim.functions.map(({ params }) => params);
  const all = directMhydas(units, gauge, sim.deltaT, sim.steps, { rain, soil, field, reach }, round);
  return (unitClass, id) => all.find((u) => u.unitClass === unitClass && u.id === id);
}

describeWithData("OpenFLUID's own results", () => {
  it('are matched on Roujan', async () => {
    const sim = await runDataset(data('MHYDAS_Roujan'));
    for (const outlet of OUTLETS) {
      const [actual, expected] = [valuesOf(sim.unit(outlet[0], outlet[1]), outlet[2]), expectedAt(outlet)];
      expectSameFlood(actual, expected);
      expect(actual.indexOf(Math.max(...actual))).toBe(expected.indexOf(Math.max(...expected)));
    }
    const overflows = sim.messages.filter(({ text }) => text.includes('overflows'));
    expect(overflows.length).toBe(301);
    expect([...new Set(overflows.map(({ unit }) => unit))].sort()).toEqual(['RS#215', 'RS#326', 'RS#369', 'RS#372']);
  });

  it('are what the direct equations give in single precision, which can therefore stand in for them', async () => {
    const direct = await directRoujan(await openDataset(data('MHYDAS_Roujan')), Math.fround);
    for (const outlet of OUTLETS)
      expect(relativeError(direct(outlet[0], outlet[1]).Q, expectedAt(outlet))).toBeLessThan(1e-7);
  });

  it.each([
    [150, { CoeffMultiKs: 1.4, CoeffMultiThetaIni: 0.9 }, { meancel: 0.5 }, { meancel: 0.53 }],
    [300, { CoeffMultiKs: 0.5, resstep: 5e-6 }, { meansigma: 0.2, maxsteps: 40 }, { meansigma: 3, meancel: 1.2 }],
  ])('are matched on Roujan with steps of %i s and other parameters', async (deltaT, soil, field, reach) => {
    const sim = await roujanWithStep(deltaT);
    [morelSeytoux, hayamiField, hayamiReach].forEach(({ id }, i) => sim.setParams(id, [soil, field, reach][i]));
    sim.run();
    const [double, single] = [await directRoujan(sim), await directRoujan(sim, Math.fround)];
    for (const u of sim.units('SU'))
      expect(relativeError(valuesOf(u, NAMES.Qsu), double('SU', u.id).Q)).toBeLessThan(1e-9);
    for (const u of sim.units('RS'))
      expect(relativeError(valuesOf(u, NAMES.h), double('RS', u.id).h)).toBeLessThan(1e-9);
    for (const [unitClass, id, name] of OUTLETS)
      expectSameFlood(valuesOf(sim.unit(unitClass, id), name), single(unitClass, id).Q);
  });

  it.each([
    ['water.atm-surf.rain-su.files', 1e-13],
    // The references add up 100 terms in single precision, each good to 6e-8.
    [hayamiField.id, 6e-6],
    [hayamiReach.id, 6e-6],
  ])('are matched in the isolated case of %s', async (id, tolerance) => {
    const sim = await runDataset(data('hydrology-cases', id, 'SubdomainAll.IN'));
    const [headings, ...rows] = rowsOf(data('hydrology-cases', id, 'SubdomainAll.REF', 'OUT.csv'), ';');
    headings.slice(1).forEach((heading, i) => {
      const [unitClass, unit, name] = heading.split(/[#:]/);
      const expected = rows.map((row) => Number(row[i + 1]));
      expect(relativeError(valuesOf(sim.unit(unitClass, Number(unit)), name), expected), heading).toBeLessThan(
        tolerance,
      );
    });
  });

  it('are matched within one resstep in the isolated case of Morel-Seytoux', async () => {
    const sim = await runDataset(data('hydrology-cases', morelSeytoux.id, 'SubdomainAll.IN'));
    const [headings, ...rows] = rowsOf(data('hydrology-cases', morelSeytoux.id, 'SubdomainAll.REF', 'OUT.csv'), ';');
    // In single precision the multiples of resstep drift, so a depth of one resstep now and then moves to the next step.
    const tolerance = 1.01 * sim.functions[1].params.resstep;
    headings.slice(1).forEach((heading, i) => {
      const [unitClass, unit, name] = heading.split(/[#:]/);
      const [actual, expected] = [
        valuesOf(sim.unit(unitClass, Number(unit)), name),
        rows.map((row) => Number(row[i + 1])),
      ];
      expect(relativeError(actual, expected) * Math.max(...expected), heading).toBeLessThan(tolerance);
      expect(Math.abs(sum(actual) - sum(expected)), heading).toBeLessThan(tolerance);
    });
  });

  it.each([
    ['Primitives', 'Primitives', 45],
    ['Generators', 'Generators/IN', 75],
  ])('are matched to the printed digits in %s', async (project, dir, files) => {
    const sim = await runDataset(data(dir));
    const names = readdirSync(data(project, 'expected'));
    expect(names.length).toBe(files);
    for (const file of names) {
      const [, unitClass, id, name] = /^[^_]+_(\D+)(\d+)_(.+)\.csv$/.exec(file);
      const rows = readFileSync(data(project, 'expected', file), 'utf8')
        .split('\n')
        .filter((line) => /^\d/.test(line))
        .map((line) => /^(\S+(?: \d\d:\S+)?)\s(.*)$/.exec(line).slice(1));
      const { times, values } = sim.unit(unitClass, Number(id)).series(name);
      const printed = JSON.stringify(values, (_, x) => (typeof x === 'number' ? Number(x.toPrecision(8)) : x));
      expect(JSON.parse(printed), file).toEqual(rows.map((row) => JSON.parse(row.at(-1))));
      expect(
        times.map((time) => digitsOf(time.toISOString())),
        file,
      ).toEqual(rows.map(([date]) => digitsOf(date)));
    }
  });

  it('are matched by the Primitives and the generators of 1.6', async () => {
    const sim = await runDataset(shared('openfluid', '1.6', 'OPENFLUID.IN.PrimitivesExample'));
    const var5 = valuesOf(sim.unit('unitsB', 7), 'var5');
    expect(relativeError([...var5.slice(0, 4), var5[344]], [17.085, 26.885, 38.685, 52.735, 3462.735])).toBeLessThan(
      1e-12,
    );
    const generated = await openDataset(shared('openfluid', '1.6', 'OPENFLUID.IN.Generators'));
    generated.unregister('tests.generators');
    generated.run();
    expect(generated.unit('TestUnits', 1).value('tests.interp', 0)).toBeCloseTo(-11.66667, 5);
  });
});

/** Roujan with another time step. */
async function roujanWithStep(deltaT) {
  const dir = tempFolder();
  const source = data('MHYDAS_Roujan', 'IN');
  for (const name of readdirSync(source).filter((each) => each.includes('.')))
    writeFileSync(
      join(dir, name),
      readFileSync(join(source, name), 'utf8').replace('deltat="60"', `deltat="${deltaT}"`),
    );
  return openDataset(dir);
}
