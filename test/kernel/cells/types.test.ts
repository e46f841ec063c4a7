import { describe, expect, it } from 'vitest';
import * as api from '../../../engine/index.js';
import { sharedKernel } from '../../support/kernel.js';

const kernel = sharedKernel();

/** A request at the place of the `|`, counted in code points. */
const at = (type: string, marked: string) =>
  kernel.request(type, { code: marked.replace('|', ''), cursor_pos: [...marked.split('|')[0]].length });
const hover = async (marked: string) => (await at('inspect_request', marked)).data['text/plain'];
const matches = async (marked: string) => (await at('complete_request', marked)).matches;

const MODEL = `const sim = simulation({ begin: '2024-01-01', steps: 2, deltaT: 60 }), unit = sim.addUnit('SU', 1);`;

describe('checking', () => {
  it('refuses a cell with a type error, points at it, and runs none of it', async () => {
    const { traceback, stdout, reply } = await kernel.run("console.log('ran');\nconst e = '🌧é'; Math.abs('x');");
    expect(stdout).toBe('');
    expect(traceback.split('\n')).toEqual([
      "TypeCheckError: Argument of type 'string' is not assignable to parameter of type 'number'.",
      `  at In[${reply.execution_count}]:2:27`,
      "   2 | const e = '🌧é'; Math.abs('x');",
      '     |                          ^^^',
      'Nothing in this cell was run.',
    ]);
  });

  it('is strict', async () => {
    expect(await kernel.error('function f(x) {}')).toContain("implicitly has an 'any' type");
    expect(await kernel.error('[1].find((x) => x > 1).toFixed()')).toContain("possibly 'undefined'");
    expect(await kernel.error('for (const [, v] of new Map([[1, 2]])) v.trim()')).toContain("type 'number'");
  });

  it('points at a slip of syntax, also at the very end', async () => {
    expect(await kernel.error('const a = (1;')).toMatch(/^SyntaxError: '\)' expected/);
    expect(await kernel.error('if (true) {\n  1\n')).toMatch(/SyntaxError: '}' expected.*\n.*:2:4\n/);
    expect(await kernel.error('return 1')).toContain("'return' statement can only be used within a function");
  });

  it('makes a misspelt handle, or a write to a required one, a compile error', async () => {
    const register = (body: string) =>
      `sim.register({ id: 'f', unitClass: 'SU', requires: { rain: 'mm' }, runStep(_, handles) { ${body} } })`;
    await kernel.value(MODEL);
    expect(await kernel.error(register('handles.rian.get(unit)'))).toContain("Property 'rian' does not exist");
    expect(await kernel.error(register('handles.rain.set(unit, 1)'))).toContain("Property 'set' does not exist");
  });

  it('has every export of the package as a global that is not `any` and has its documentation', async () => {
    const names = Object.keys(api);
    expect(names).toContain('simulation');
    const typed = names.map((name) => `sound<0 extends 1 & typeof ${name} ? never : true>(true);`);
    await kernel.value(`const sound = <T>(x: T) => x; ${typed.join('\n')}`);
    for (const name of [...names, 'input', 'comms']) expect(await hover(`${name}|`), name).toMatch(/\n\n\S/);
  });

  it('has the types of the package as globals, and none of its results is `any`', async () => {
    await kernel.value(MODEL, 'const same: Simulation = sim, units: readonly Unit[] = sim.units()');
    for (const code of ["unit.series('q').values", "unit.series('q').times", 'sim.check()', 'new Float64Array(1)']) {
      expect(await kernel.error(`const wrong: symbol = ${code}`), code).toContain("not assignable to type 'symbol'");
    }
  });

  it('takes in a global declaration', async () => {
    const cell = 'declare global { var basin: string } globalThis.basin = "Orb"';
    expect(await kernel.value(cell, cell, 'basin.length')).toBe('3');
  });
});

describe('completion', () => {
  it("offers members, globals and earlier cells' names", async () => {
    await kernel.value(MODEL, 'const rainfall = 1');
    expect(await matches('sim.|')).toEqual(expect.arrayContaining(['register', 'run', 'step']));
    expect((await matches('sim.reg|'))[0]).toBe('register');
    expect((await matches('simul|'))[0]).toBe('simulation');
    expect((await matches('[...rainf|'))[0]).toBe('rainfall');
    expect(await matches('|')).toEqual(expect.arrayContaining(['rainfall', 'plot', 'console']));
    expect(await matches('simulation({ del| })')).toContain('deltaT');
  });

  it('counts code points', async () => {
    const reply = await at('complete_request', "'🌧️🌊é'; Math.flo|");
    expect(reply).toMatchObject({ matches: ['floor'], cursor_start: 13, cursor_end: 16 });
  });

  it('completes inside quotes', async () => {
    await kernel.value("function sow(crop: 'vine' | 'wheat') {}");
    expect(await at('complete_request', "sow('vi|')")).toMatchObject({ matches: ['vine'], cursor_start: 5 });
  });

  it('answers wherever the cursor is', async () => {
    for (const code of ["import {} from './|'", "import {} from '|", '// a comm|ent', '}{ )|', '/** @| */', '1.|']) {
      expect((await at('complete_request', code)).status, code).toBe('ok');
      expect((await at('inspect_request', code)).status, code).toBe('ok');
    }
  });
});

describe('hover', () => {
  it("gives the type and comment of an earlier cell's name", async () => {
    await kernel.value('/** Roughness of the bed. */\nconst manning: number = 0.03');
    expect(await hover("'🌊🌊🌊🌊🌊🌊🌊🌊'; m|anning")).toBe('const manning: number\n\nRoughness of the bed.');
  });

  it('describes the function whose arguments are being typed', async () => {
    expect(await hover('simulation(|')).toMatch(/^simulation\(options: /);
    expect(await hover('Math.max(1, |)')).toContain('Math.max(');
  });

  it('finds nothing where there is nothing', async () => {
    expect(await at('inspect_request', '  |  ')).toMatchObject({ status: 'ok', found: false, data: {} });
  });
});

describe('is_complete', () => {
  it.each([
    ['1 + 1', { status: 'complete' }],
    ['', { status: 'complete' }],
    ['if (true) {', { status: 'incomplete', indent: '  ' }],
    ['const a = `one', { status: 'incomplete', indent: '' }],
    ['1 +', { status: 'incomplete', indent: '' }],
    ['const = 3', { status: 'invalid' }],
  ])('%j', async (code, expected) => {
    expect(await kernel.request('is_complete_request', { code })).toEqual(expected);
  });
});
