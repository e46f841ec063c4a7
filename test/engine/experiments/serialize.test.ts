import { execFileSync } from 'node:child_process';
import { expect, it } from 'vitest';
import { REFUSED, SERIALIZABLE } from './closures.mjs';
import * as support from './support.mjs';

const { model, lastX, valuesOf } = support;
const { sweep, simulation } = support.thalweg;

it('gives each member what the functions see here, whatever the member before did to it', async () => {
  const all = Object.entries(SERIALIZABLE);
  const collect = () => Object.fromEntries(all.map(([name, fn]) => [name, fn()]));
  const rows = await sweep(
    model(() => 1),
    { replicates: 3, collect, workers: 1 },
  );
  const here = collect();
  expect(here.variables).toEqual([1, 2, 2, 10, 11]);
  expect(valuesOf(rows)).toEqual([here, here, here]);
});

it.each(REFUSED)('names what cannot be serialized: %s', async (collect, text) => {
  await expect(
    sweep(
      model(() => 1),
      { collect },
    ),
  ).rejects.toMatchObject({
    code: 'cannot-travel',
    message: expect.stringContaining(text),
  });
});

it('takes values as they are at the call, and a function as it was registered', async () => {
  let gain = 2;
  const params = { k: 1 };
  const sim = model((context) => gain * context.params.k, { params });
  params.k = 100;
  const first = sweep(sim, { collect: lastX });
  gain = 3;
  sim.setParams('f', { k: 5 });
  const second = sweep(sim, { collect: lastX });
  expect([valuesOf(await first), valuesOf(await second)]).toEqual([[2], [15]]);
});

it('has the simulation and its units answer for the member, and refuses any other', async () => {
  const sim = simulation({ steps: 3, deltaT: 60 });
  const [top, foot] = [sim.addUnit('SU', 1), sim.addUnit('SU', 2)];
  const weights = new Map([[top, 10]]);
  class Base {
    weigh(u) {
      return weights.get(u) ?? sim.stepsDone;
    }
  }
  class Rain extends Base {
    id = 'f';
    unitClass = 'SU';
    params = { k: 1 };
    produces = { x: '' };
    runStep({ units, params }, { x }) {
      for (const u of units) x.set(u, params.k * super.weigh(u));
    }
  }
  sim.register(new Rain());
  const options = { vary: { f: { k: [3] } }, collect: () => [top.value('x'), foot.value('x')] };
  const fork = sim.fork();
  for (const start of [sim, fork]) expect(valuesOf(await sweep(start, options))).toEqual([[30, 6]]);
  await expect(sweep(sim, { collect: () => lastX(fork) })).rejects.toThrow('uses fork, which is another simulation');
  const stale = model(() => 1).unit('SU', 1);
  await expect(
    sweep(
      model(() => stale.id),
      { collect: lastX },
    ),
  ).rejects.toThrow('f uses runStep → compute → stale, which is SU#1 of another simulation');
});

it('works in a script, which is not run again and ends by itself', () => {
  const script = `
    import { thalweg, model, lastX } from ${JSON.stringify(new URL('support.mjs', import.meta.url).href)};
    console.log('once');
    const offset = 40;
    const rows = await thalweg.sweep(model(({ params }) => offset + params.k), { vary: { f: { k: [2] } }, collect: lastX });
    console.log(String(rows[0].value));`;
  expect(execFileSync(process.execPath, ['--input-type=module', '-e', script], { encoding: 'utf8' })).toBe(
    'once\n42\n',
  );
});
