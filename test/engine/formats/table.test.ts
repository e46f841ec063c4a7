import { join } from 'node:path';
import { tableFromIPC } from '@uwdata/flechette';
import { describe, expect, it } from 'vitest';
import { simulation, table } from '../../../engine/index.js';
import { resultBundle } from '../../../engine/views/display.js';
import { folder, openFilled, read, VALLEY } from './support.js';

function small(steps = 2, keep?: number) {
  const sim = simulation({ begin: '2024-06-01', steps, deltaT: '10min', keep });
  for (const id of [2, 1]) sim.addUnit('SU', id, { attributes: { crop: id === 1 ? '=1+1' : '<script>, "x"' } });
  sim.register({
    id: 'f',
    unitClass: 'SU',
    produces: { q: 'm3/s', depths: { type: 'vector' }, wet: { type: 'boolean' } },
    runStep({ units, step }, { q, depths, wet }) {
      for (const u of units) {
        q.set(u, -u.id / 3 + step);
        depths.set(u, [step, 0.5]);
        wet.set(u, step > 0);
      }
    },
  });
  sim.run();
  return sim;
}

describe('table', () => {
  it('writes tidy CSV with every digit and no formula', async () => {
    const path = join(folder(), 'new', 'q.csv');
    await table(small(), ['q', 'crop', 'depths'], { step: 1 }).save(path);
    expect(read(path)).toBe(
      'step,date,unitClass,id,q,crop,depths\n' +
        `1,2024-06-01 00:10:00,SU,1,${-1 / 3 + 1},'=1+1,"[1,0.5]"\n` +
        `1,2024-06-01 00:10:00,SU,2,${-2 / 3 + 1},"<script>, ""x""","[1,0.5]"\n`,
    );
  });

  it('has no row for a unit that had no value yet, or was left without one', async () => {
    const sim = simulation({ steps: 3, deltaT: 60 });
    sim.addUnit('SU', 1);
    sim.register({
      id: 'f',
      unitClass: 'SU',
      produces: { q: { sparse: true } },
      runStep: ({ units, step }, { q }) => units.forEach((u) => (step === 2 && u.id === 1) || q.set(u, 1)),
    });
    sim.step();
    sim.addUnit('SU', 2);
    sim.run();
    const rows = tableFromIPC(await table(sim).toArrow()).toArray();
    expect(rows.map(({ step, id }) => `${step}:${id}`)).toEqual(['0:1', '1:1', '1:2', '2:2']);
  });

  it('writes Arrow with the types and the measures', async () => {
    const arrow = tableFromIPC(await table(small()).toArrow(), { useDate: true });
    expect(arrow.toArray().at(-1)).toEqual({
      step: 1,
      date: new Date('2024-06-01T00:10Z'),
      unitClass: 'SU',
      id: 2,
      q: -2 / 3 + 1,
      depths: Float64Array.of(1, 0.5),
      wet: true,
    });
    expect(arrow.schema.fields[4].metadata).toEqual(new Map([['measure', 'm3/s']]));
  });

  it('has a row only where a unit has a value, also between steps', async () => {
    const sim = await openFilled(VALLEY);
    sim.run();
    const rows = table(sim, ['level', 'rain'], { from: '2020-03-01 01:00', to: 2 }).rows();
    expect(rows.map(({ step, unitClass, id, level, rain }) => [step, `${unitClass}#${id}`, level, rain])).toEqual([
      [1, 'Field#1', undefined, 1.5],
      [1, 'Field#2', undefined, 1.5],
      [2, 'Ditch#1', 0.75, undefined],
      [2, 'Field#1', undefined, 100],
      [2, 'Field#2', undefined, 100],
    ]);
  });

  it('holds the kept steps as they were when it was made', () => {
    const sim = small(5, 2);
    const made = table(sim.unit('SU', 1), 'q');
    sim.reset();
    sim.step();
    expect(made.rows().map(({ step }) => step)).toEqual([3, 4]);
  });

  it('takes attributes, series and plain objects', () => {
    const sim = small();
    expect(table(sim, 'crop').rows()[0]).toEqual({ unitClass: 'SU', id: 1, crop: '=1+1' });
    const observed = { times: [sim.dateOf(1)], values: [7], name: 'seen' };
    expect(table([sim.unit('SU', 1).series('wet'), observed]).toCSV()).toBe(
      'date,wet SU#1,seen\n2024-06-01 00:00:00,false,\n2024-06-01 00:10:00,true,7\n',
    );
    expect(
      table([
        { params: { k: 1 }, value: 2 },
        { params: { k: 2 }, error: new Error('dry') },
      ]).toCSV(),
    ).toBe('params.k,value,error\n1,2,\n2,,dry\n');
  });

  it('shows its first and last rows, with text as text', () => {
    const { 'text/html': html, 'text/plain': text } = resultBundle(table(small(5000), ['q', 'crop']))!;
    expect(text).toMatch(
      /10,000 rows[^]*q \(m3\/s\)[^]*\n4999 {2}2024-07-05 17:10 +SU +2 +4998.33 .*\n9,984 rows not shown/,
    );
    expect(html).not.toContain('<script>');
    expect(String(html).match(/<tr>/g)).toHaveLength(18);
  });

  it('names what is wrong', async () => {
    const sim = small();
    expect(() => table(sim, 'depth')).toThrow(/Did you mean 'depths'/);
    expect(() => table(sim, 'q', { units: sim.unit('SU', 9) })).toThrow(/undefined, which is not a unit/);
    expect(() => table(sim, 'q', { unit: 1 } as never)).toThrow(/Did you mean 'units'/);
    await expect(table(sim).save('q.xlsx')).rejects.toThrow(/\.csv or \.arrow/);
  });
});
