import { describe, expect, it } from 'vitest';
import { sharedKernel } from '../../support/kernel.js';

const kernel = sharedKernel();

describe('names across cells', () => {
  it('keeps every kind of declaration, with its type', async () => {
    await kernel.value(`
      const one = 1, { two, rest: [three, ...more] = [3] } = { two: 2, rest: [3, 4] };
      let unset: string | undefined; var old = 5; const __hidden = 6, débit = 7;
      function double(x: number) { return 2 * x; }
      class Reach { constructor(public length: number) {} }
      enum Cover { Vine, Wheat } const enum Side { Left = 8 }
      namespace Soil { export const depth = 9; }
      interface Point { x: number } type Id = number;
      for (var i = 0; i < 3; i++) { var inner = i; }
      export const pasted = 10;`);
    expect(
      await kernel.value(`const p: Point = { x: 0 as Id };
        [one, two, three, more, unset, old, __hidden, débit, double(2), new Reach(1).length, Cover[1], Side.Left,
         Soil.depth, i, inner!, pasted, p.x].join()`),
    ).toBe("'1,2,3,4,,5,6,7,4,1,Wheat,8,9,3,2,10,0'");
    expect(await kernel.error("double('2')")).toContain("'string' is not assignable to parameter of type 'number'");
    expect(await kernel.error('one = 2')).toContain('constant');
  });

  it('lets a function be called above its declaration', async () => {
    expect(await kernel.value('const early = later(); function later() { return 1; } early')).toBe('1');
  });

  it("shows an earlier cell's function the latest value of a name", async () => {
    await kernel.value('let level = 1; const rate = 2; const flow = () => level * rate; const fill = () => level++;');
    expect(await kernel.value('level = 5', 'const rate = 3', 'flow()')).toBe('15');
    expect(await kernel.value('fill(); ({ level })')).toBe('{ level: 6 }');
  });

  it('lets a name be declared again with another type', async () => {
    await kernel.value('const thing = 1', "const thing = 'text'");
    expect(await kernel.value('thing.toUpperCase()')).toBe("'TEXT'");
    expect(await kernel.value('function thing() { return 2; }', 'thing()')).toBe('2');
    expect(await kernel.value('class thing { x = 3 }', 'new thing().x')).toBe('3');
    expect(await kernel.value('enum thing { A }', 'enum thing { B }', 'Object.keys(thing)')).toBe("[ '0', 'B' ]");
  });

  it('keeps a type and a value of the same name apart', async () => {
    await kernel.value('type Depth = number', 'const Depth = 3');
    expect(await kernel.value('const d: Depth = Depth; d')).toBe('3');
  });

  it('has earlier functions accept a class that is run again', async () => {
    const cell = 'class Tank { private level = 1; read() { return this.level; } }';
    await kernel.value(cell, 'const gauge = (tank: Tank) => tank.read()', cell);
    expect(await kernel.value('gauge(new Tank())')).toBe('1');
  });

  it('keeps the type of a value whose function or class was replaced by something else', async () => {
    await kernel.value('function half(x: number) { return x / 2; } class Pond { area = 1 }');
    await kernel.value('const halve = half, pond = new Pond()', 'const half = 0.5, Pond = 2');
    expect(await kernel.value('halve(pond.area)')).toBe('0.5');
    expect(await kernel.error('pond.volume')).toContain("Property 'volume' does not exist");
  });

  it('keeps what a cell declared before it threw, and nothing after', async () => {
    await kernel.value("const kept = 'old'");
    await kernel.error(`const before = 1, during = JSON.parse('{'); const kept = 2, after = 3; type Made = number;`);
    expect(await kernel.value('[before as Made, kept.toUpperCase()]')).toBe("[ 1, 'OLD' ]");
    expect(await kernel.error('after')).toContain("Cannot find name 'after'");
    expect(await kernel.error('during')).toContain("Cannot find name 'during'");
  });

  it('awaits at the top level', async () => {
    await kernel.value('async function* count() { yield 1; yield await Promise.resolve(2); }');
    const cell = 'let total = await Promise.resolve(10); for await (const n of count()) total += n;';
    expect(await kernel.value(cell, 'total')).toBe('13');
    expect(
      await kernel.value("let got = ''; try { await Promise.reject('no'); } catch (e) { got = `${e}`; } got"),
    ).toBe("'no'");
  });

  it('reads a cell in braces as an object where it can be one', async () => {
    expect(await kernel.value('let width = 2', '{ width, depth: 1 }')).toBe('{ width: 2, depth: 1 }');
    expect(await kernel.value('{ width = 3 }', '{ const width = 4; }', '{ width }')).toBe('{ width: 3 }');
  });

  it('shows a last expression, and nothing for a last declaration', async () => {
    expect(await kernel.value("'only text' // and a comment")).toBe("'only text'");
    expect(await kernel.value('1; const quiet = 2')).toBeUndefined();
    expect(await kernel.value('1; enum Quiet { A }')).toBeUndefined();
    expect(await kernel.value('1; type Silent = 1')).toBeUndefined();
    expect(await kernel.value('// nothing')).toBeUndefined();
    expect(await kernel.value('')).toBeUndefined();
  });
});

describe('top-level loops', () => {
  it('leave their variables as plain JavaScript would', async () => {
    const cell = `
      let a = 0, b = 1, seen = [0], key = '', last = 0, text = '';
      outer: for (let i = 0; i < 9; i++) {
        [a, b = 2] = [b, a + b];
        seen.push(last++, --last, (last += 2));
        for (key in { x: 1, y: 2 }) { text ||= key; if (i === 2) continue outer; }
        ({ a } = { a: a + 1 });
        if (i === 5) break;
      }`;
    const all = 'JSON.stringify([a, b, seen, key, last, text])';
    expect(await kernel.value(cell, all)).toBe(`'${new Function(`${cell}; return ${all}`)()}'`);
  });

  it('share a variable with the functions that use it', async () => {
    await kernel.value('let stock = 0; const add = () => (stock += 10);');
    expect(await kernel.value('for (let i = 0; i < 3; i++) { stock++; add(); } stock')).toBe('33');
  });

  it('do not mistake an inner variable for an outer one', async () => {
    const cell = 'let n = 1; for (let i = 0; i < 2; i++) { n++; { let n = 50; n++; } }';
    expect(await kernel.value(cell, 'n')).toBe('3');
  });

  it('keep what they did before an error', async () => {
    await kernel.error("let sum = 0; for (;;) { sum += 0.5; if (sum > 2) throw new Error('full'); }");
    expect(await kernel.value('sum')).toBe('2.5');
  });
});

describe('names that are taken', () => {
  it("may be Node's, without harm to the engine or the kernel", async () => {
    await kernel.value(`const process = 'runoff', Float64Array = 1, performance = 0.8, Promise = 2;
      class Event { static first = new Event(); }`);
    expect(await kernel.value('const { performance: p } = { performance }; [{ process }, p, Event.first]')).toBe(
      "[ { process: 'runoff' }, 0.8, Event {} ]",
    );
    const model = `const sim = simulation({ begin: '2024-01-01', steps: 2, deltaT: 60 });
      const unit = sim.addUnit('SU', 1);
      sim.register({ id: 'f', unitClass: 'SU', produces: { q: '' }, runStep(_, { q }) { q.set(unit, Float64Array); } });
      sim.run(); unit.value('q')`;
    expect(await kernel.value(model)).toBe('1');
  });

  it('may be ours, which earlier functions still see and an import brings back', async () => {
    await kernel.value('const kind = () => typeof graph', 'const graph = [1, 2], input = 3');
    expect(await kernel.value('[graph.length, input, kind()]')).toBe("[ 2, 3, 'function' ]");
    expect(await kernel.value('(({ graph = 0 }) => graph)({ graph: 4 })')).toBe('4');
    expect(await kernel.value("import { graph } from 'thalweg'", 'typeof graph')).toBe("'function'");
  });

  it('may be those of types that earlier values have', async () => {
    await kernel.value("const index = new Map([['a', 1]])", 'interface Unit { symbol: string } type Map = string');
    expect(await kernel.value("[unit.id, index.get('a')]")).toBe('[ 1, 1 ]');
    expect(await kernel.error('unit.symbol')).toContain("Property 'symbol' does not exist");
  });
});
