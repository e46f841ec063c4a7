// Cells that are edited and run again, in a real kernel.
import { expect, it } from 'vitest';
import { sharedKernel } from '../../support/kernel.js';

const kernel = sharedKernel();
const NEW = `const sim = simulation({ steps: 10, deltaT: 60 }); const field = sim.addUnit('SU', 1);`;
const VALUES = `field.series('x').values.join(' ')`;

/** Runs cells that must warn of nothing, and gives the last one's value. */
async function quietly(...cells: string[]) {
  for (const cell of cells.slice(0, -1)) expect(await kernel.run(cell)).toMatchObject({ traceback: '', stderr: '' });
  return kernel.value(cells.at(-1));
}

it('keeps the constants and classes in a state true, when their cells are run again and when it is loaded', async () => {
  const constants = `const VINE = { kc: 1 }; class Tank { level = 0; fill = (x: number) => { this.level += x; }; }`;
  const register = (name) => `${name}.register({
    id: 'crop', unitClass: 'SU', produces: { x: '' }, state: () => ({ crop: VINE, tank: new Tank() }),
    runStep({ units, state: { crop, tank } }, { x }) {
      tank.fill(crop === VINE && tank instanceof Tank ? 1 : 100);
      for (const u of units) x.set(u, tank.level);
    } });`;
  const straight = `'1 2 3 4 5 6 7 8 9 10'`;
  const cells = [NEW, constants, register('sim'), 'sim.step(3)', constants, 'sim.step(2); sim.why(field, "x")'];
  cells.push(
    register('sim'),
    `sim.rewind(3); sim.step(4); sim.fork().run(); await saveSimulation(sim, 'crop.thalweg')`,
  );
  expect(await quietly(...cells, 'sim.run()', VALUES)).toBe(straight);
  const load = `const again = await loadSimulation('crop.thalweg');`;
  const values = `again.unit('SU', 1).series('x').values.join(' ')`;
  expect(await quietly(load, constants, register('again'), 'again.run()', values)).toBe(straight);
  expect((await kernel.run('sim.run()')).stderr).toMatch(/over already.*\[run-over\]/);
});

it('applies a mended helper from the step that failed, and explains earlier steps with the old one', async () => {
  await quietly(
    NEW,
    `function dose(step: number): number { if (step === 6) throw new Error('No dose.'); return 1; }`,
    `sim.register({ id: 'delay', unitClass: 'SU', produces: { x: '' }, state: () => ({ line: new Float64Array(50_000) }),
      runStep({ state, step }, { x }) { state.line[step + 3] = dose(step); x.set(field, state.line[step]); } });`,
  );
  expect((await kernel.run('sim.run()')).reply.status).toBe('error');
  const mended = `function dose(step: number): number { return 10; }`;
  expect(await quietly(mended, 'sim.run()', VALUES)).toBe(`'0 0 0 1 1 1 1 1 1 10'`);
  expect(await quietly(`[sim.why(field, 'x', 4).reproduced, dose(0)]`)).toBe('[ true, 10 ]');
  expect(JSON.stringify(await kernel.run(`plot(sim, 'x')`))).toContain('dose changed in delay');
});

it('says that a finished run is from before the edit of a constant', async () => {
  const storm = (depth) => `const depth: number = ${depth};
    sim.register({ id: 'storm', unitClass: 'SU', produces: { x: '' }, runStep(_, { x }) { x.set(field, depth); } });`;
  await quietly(NEW, storm(2), 'sim.run()', storm(2), '0');
  expect(JSON.stringify(await kernel.run(`plot(sim, 'x')`))).not.toContain('storm replaced');
  await quietly(storm(20), '0');
  expect((await kernel.run('sim.run()')).stderr).toMatch(
    /model has changed since \(storm replaced with another depth\)/,
  );
  expect(JSON.stringify(await kernel.run(`plot(sim, 'x')`))).toContain('storm replaced');
});

it("leaves a notebook's variable as it was after why, and names it at a rewind", async () => {
  const counter = `let total = 0;
    sim.register({ id: 'sum', unitClass: 'SU', produces: { x: '' }, runStep(_, { x }) { x.set(field, ++total); } });`;
  expect(await quietly(NEW, counter, 'sim.step(4)', `[sim.why(field, 'x').reproduced, total]`)).toBe('[ false, 4 ]');
  expect((await kernel.run('sim.rewind(2)')).stderr).toMatch(/sum changes total, .*\[outside-state\]/);
});
