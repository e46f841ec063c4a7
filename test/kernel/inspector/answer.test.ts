import { describe, expect, it } from 'vitest';
import fc from 'fast-check';
import { answer } from '../../../kernel/inspector/answer.js';
import { key, literal } from '../../../kernel/inspector/script.js';
import { findSimulations } from '../../../kernel/inspector/simulations.js';
import { empty, ran, scripted, tree, twoFields } from '../../engine/views/landscapes.js';

const panel =
  (sim) =>
  (action?, focus = {}, after?) =>
    answer({ focus: { simulation: 'sim', search: '', ...focus }, action, after }, new Map([['sim', sim]]));
const setK = (text) => ({ type: 'setParam', functionId: 'reservoir SU', name: 'k', text });
const threshold = { type: 'breakOnValue', variable: 'q', side: 'above', text: '0.1' };

describe("the inspector's kernel side", () => {
  it('writes code that does what its actions did', () => {
    const action = fc.oneof(
      fc.constantFrom('back', 'stepFunction', 'run', 'reset', 'breakOnWarning').map((type) => ({ type })),
      fc.integer({ min: 1, max: 6 }).map((steps) => ({ type: 'step', steps })),
      fc.integer({ min: 0, max: 14 }).map((stepsDone) => ({ type: 'run', stepsDone })),
      fc.constantFrom(setK('0.1'), setK('0.45'), setK('x'), threshold, { type: 'removeBreakpoint', id: 1 }),
      fc.constant({ ...threshold, side: 'below', text: '0.02', unit: { unitClass: 'SU', id: 2 } }),
    );
    const standing = (sim) => [sim.stepsDone, sim.finished, sim.world.stepOpen, sim.fingerprint(), sim.breakpoints];
    const property = fc.property(fc.array(action, { maxLength: 25, size: 'max' }), (actions) => {
      const [sim, twin] = [tree(3, undefined, 14), tree(3, undefined, 14)];
      for (const each of actions) panel(sim)(each);
      new Function('sim', panel(sim)().shown.script[0]?.code ?? '')(twin);
      expect(standing(twin)).toEqual(standing(sim));
    });
    fc.assert(property, { seed: 4, numRuns: 80 });
  });

  it('joins steps into one line, and parts the code where a cell was run', () => {
    const ask = panel(twoFields());
    for (const each of [{ type: 'step', steps: 1 }, { type: 'step', steps: 2 }, setK(' .5 ')]) ask(each, {}, 'a');
    expect(ask({ type: 'run' }, {}, 'b').shown.script).toEqual([
      { after: 'a', code: "sim.step(3);\nsim.setParams('reservoir SU', { k: 0.5 });" },
      { after: 'b', code: 'sim.run();' },
    ]);
  });

  it('quotes any text so that it stays text', () => {
    const text = fc.oneof(
      fc.string({ unit: 'binary' }),
      fc.constantFrom("'); harm(); ('", '\\', '__proto__', '\ud800'),
    );
    const property = fc.property(text, (given) => {
      expect(Object.entries(new Function(`return { ${key(given)}: ${literal(given)} }`)())).toEqual([[given, given]]);
    });
    fc.assert(property, { seed: 4, numRuns: 300 });
  });

  it('takes back each kind of parameter as it shows it', () => {
    const sim = empty();
    const params = { list: [1, 2.5], one: [3], words: ['a b', 'c'], on: true, name: ' x ', small: 1e-7 };
    sim.register({ id: 'f', params, runStep() {} });
    for (const { name, text } of panel(sim)().shown.functions[0].params) {
      expect(panel(sim)({ type: 'setParam', functionId: 'f', name, text }).notice).toBeUndefined();
    }
    expect(sim.functions[0].params).toEqual(params);
  });

  it.each([
    [null, /no action/],
    [{ type: 'eval', code: '1' }, /no action 'eval'/],
    [{ type: 'step', steps: '3' }, /whole number/],
    [{ type: 'run', stepsDone: -1 }, /whole number/],
    [setK('0,5'), /decimal point/],
    [setK(''), /must be a number/],
    [setK({}), /no value/],
    [{ ...threshold, text: '' }, /must be a number/],
    [{ ...threshold, side: 'unit' }, /no side/],
    [{ ...threshold, variable: 'Q' }, /Did you mean 'q'/],
    [{ type: 'why', variable: 'q', unit: { unitClass: 'SU', id: 9 } }, /no unit 'SU#9'/],
  ])('refuses %j and changes nothing', (action, message) => {
    const ask = panel(ran(twoFields(), 2));
    const before = ask().shown;
    const { notice, shown } = ask(action);
    expect(notice.text).toMatch(message);
    expect(shown).toEqual(before);
  });

  it('never acts on another simulation than the one named', () => {
    const { notice, shown } = panel(twoFields())({ type: 'run' }, { simulation: 'gone' });
    expect([notice.text, shown.clock.stepsDone]).toEqual(["The notebook has no simulation 'gone'.", 0]);
  });

  it('finds units by class and id, the exact one first, and lists a bounded number', () => {
    const sim = scripted(2000, 1, '', () => 0);
    const found = (search) => panel(sim)(undefined, { search }).shown.units;
    expect([found('').matching, found('').first.length]).toEqual([2000, 60]);
    for (const search of ['su 12', 'SU#12', '12']) expect(found(search).matching).toBe(111);
    expect(found('rs').matching).toBe(0);
    sim.addUnit('RS', 12);
    expect(found('rs').matching).toBe(1);
    expect(found('12').first.slice(0, 2)).toEqual(['SU', 'RS'].map((unitClass) => ({ unitClass, id: 12 })));
  });

  it('lists simulations under the names that hold them, and runs no getter', () => {
    const [sim, fork] = [empty(), empty()];
    Object.assign(globalThis, { graph$own: sim, runs: [sim, fork] });
    Object.defineProperty(globalThis, 'trap', {
      enumerable: true,
      configurable: true,
      get: () => expect.unreachable(),
    });
    const names = [...findSimulations().keys()];
    for (const name of ['graph$own', 'runs', 'trap']) delete globalThis[name];
    expect(names).toEqual(['graph', 'runs[1]']);
    expect(findSimulations().size).toBe(0);
  });
});

describe("the inspector's timeline and messages", () => {
  const edits = ({ shown }) => shown.clock.marks.filter(({ kind }) => kind === 'edit');

  it('marks a change once, before and after the run goes on from it', () => {
    const ask = panel(ran(twoFields(), 2));
    expect(edits(ask(setK('0.5')))).toMatchObject([{ stepsDone: 2, text: expect.stringMatching(/applies from here/) }]);
    expect(edits(ask({ type: 'step', steps: 1 }))).toMatchObject([
      { stepsDone: 2, text: expect.stringMatching(/^reservoir SU/) },
    ]);
  });

  it('says that a change after the end needs a reset', () => {
    const sim = twoFields();
    sim.run();
    expect(edits(panel(sim)(setK('0.5')))[0].text).toMatch(/run was over before your change.*Reset/);
  });
});
