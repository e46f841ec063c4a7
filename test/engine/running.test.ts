import { runInThisContext } from 'node:vm';
import { describe, expect, it } from 'vitest';
import { capturePrints, chain, codesOf, faultOf, reservoir, source, storm } from './support.js';

const printed = capturePrints();
const HOOKS = ['initParams', 'prepareData', 'checkConsistency', 'initializeRun', 'runStep', 'finalizeRun'];
const counter = (more = {}) =>
  source('n', (u, { state }) => ++state.count, '', { state: () => ({ count: 0 }), ...more });

describe('the stages', () => {
  it('go through all the functions in turn, once, also after a check', () => {
    const { sim } = chain(1, { steps: 2 });
    const calls = [];
    for (const id of 'ab')
      sim.register({ id, ...Object.fromEntries(HOOKS.map((hook) => [hook, () => calls.push(`${id}.${hook}`)])) });
    expect([sim.check(), sim.check(), calls.length]).toEqual([[], [], 6]);
    sim.run();
    sim.run();
    expect(calls).toEqual([...HOOKS.slice(0, 5), ...HOOKS.slice(4)].flatMap((hook) => [`a.${hook}`, `b.${hook}`]));
  });

  it.each(HOOKS)('fail when %s returns false, throws or is async, and go on once it is mended', (hook) => {
    const { sim } = chain();
    for (const [body, text] of [
      [() => false, 'returned false'],
      [() => [].x.y, 'TypeError'],
      [async () => undefined, 'is async'],
    ]) {
      sim.register({ id: 'f', runStep() {}, [hook]: body });
      expect(faultOf(() => sim.run())).toMatchObject({
        functionId: 'f',
        stage: hook,
        message: expect.stringContaining(text),
      });
    }
    sim.register({ id: 'f', runStep() {} });
    expect(sim.run().reason).toBe('end');
  });

  it('list all the faults of a model, and refuse an empty one', () => {
    const { sim } = chain();
    expect(codesOf(sim)).toEqual(['empty-model']);
    sim.register({ ...reservoir, attributes: { aera: '' } });
    expect(codesOf(sim)).toEqual(['missing-attribute', 'missing-variable']);
    expect(faultOf(() => sim.step()).message).toMatch(/^The model has 2 faults:\n1\. .*Did you mean 'area'\?.*\n2\. /);
  });

  it('name the variable and the units that a function left out', () => {
    const { sim } = chain();
    const lazy = (x) => ({
      id: 'lazy',
      unitClass: 'SU',
      produces: { x },
      runStep: ({ units }, { x }) => x.set(units[0], 1),
    });
    sim.register(lazy(''));
    expect(faultOf(() => sim.step()).message).toContain('lazy did not write x of SU#2 and SU#3 at step 0');
    sim.register(lazy({ sparse: true }));
    expect([sim.run().reason, sim.unit('SU', 2).hasValue('x')]).toEqual(['end', false]);
  });

  it('allow no value before the first step under the 1.6 rule', () => {
    const { sim } = chain();
    sim.register(source('x', () => 1, '', { initializeRun: ({ units }, { x }) => x.set(units[0], 0) }));
    expect(faultOf(() => sim.step()).message).toContain('initial');
  });

  it('refuse a handle or a step that is used out of turn', () => {
    const { sim, units } = chain();
    let kept;
    sim.register(source('x', (_, __, x) => ((kept = x), 1)));
    sim.step();
    expect(faultOf(() => kept.set(units[0], 5)).code).toBe('closed-handle');
    sim.register(source('x', () => sim.step()));
    expect([faultOf(() => sim.step()).code, sim.stepsDone]).toEqual(['busy', 1]);
  });
});

describe('a failed step', () => {
  it.each([
    ['small', 1],
    ['large', 100_000],
  ])('leaves nothing behind, with a %s state', (_, size) => {
    const build = (failAt) => {
      const { sim, units } = chain(3, { steps: 50 });
      sim.register(counter({ state: () => ({ count: 0, bulk: new Float64Array(size) }) }));
      sim.register({
        id: 'meddler',
        unitClass: 'SU',
        updates: { n: '' },
        runStep({ step, landscape, warn, date, random }, { n }) {
          if (step > 0) n.overwrite(units[0], step - 1, random());
          landscape.addUnit('RS', step).connectTo(units[0]);
          units[1].addEvent(date);
          warn('hm');
          if (failAt.delete(step)) throw new Error('boom');
        },
      });
      return {
        sim,
        look: () => [
          sim.stepsDone,
          sim.fingerprint(),
          sim.toDot(),
          units[1].events().length,
          sim.messages,
          sim.stateOf('make-n'),
        ],
      };
    };
    const [broken, straight] = [build(new Set([40])), build(new Set())];
    expect(faultOf(() => broken.sim.run())).toMatchObject({
      functionId: 'meddler',
      step: 40,
      date: new Date('2024-06-01T00:40Z'),
      cause: { message: 'boom' },
    });
    straight.sim.step(40);
    expect(broken.look()).toEqual(straight.look());
    for (const { sim } of [broken, straight]) sim.run();
    expect(broken.look()).toEqual(straight.look());
  });

  it(`names the unit, and keeps the user's line in the stack`, () => {
    const { sim } = chain();
    sim.register(source('x', (u) => (u.id === 2 ? u.nothing.there : 1)));
    const error = faultOf(() => sim.step());
    expect([String(error.unit), error.message.split('\n')[0]]).toEqual([
      'SU#2',
      'make-x failed at step 0 (2024-06-01 00:00), before it wrote x of SU#2.',
    ]);
    expect(error.stack.split('\n').find((line) => /^\s+at /.test(line))).toContain('running.test.ts');
  });

  it('is taken back after a termination that skips every finally', () => {
    const { sim, units } = chain();
    let hang = true;
    sim.register(counter());
    sim.register({
      id: 'stuck',
      runStep({ step }) {
        while (hang && step === 3) Math.random();
      },
    });
    sim.step(3);
    globalThis.interrupted = sim;
    expect(() => runInThisContext('interrupted.run()', { timeout: 200 })).toThrow('timed out');
    hang = false;
    sim.run();
    expect(units[2].series('n').values).toEqual([3, 6, 9, 12, 15, 18]);
  });

  it('refuses a state that could not be taken back', () => {
    class Secret {
      #n = 0;
      next = () => this.#n++;
    }
    const { sim } = chain();
    sim.register(counter({ state: () => ({ secret: new Secret() }) }));
    expect(sim.check()).toMatchObject([
      { code: 'bad-state', message: expect.stringContaining('Secret with #private fields') },
    ]);
  });
});

describe('a change in mid-run', () => {
  it('replaces a function in its place, and leaves the past', () => {
    const { sim, foot } = storm();
    sim.step(2);
    sim.register({ ...source('rain', () => 5, 'mm'), id: 'storm' });
    sim.step();
    expect([sim.functions.map(({ id }) => id), foot.series('rain').values]).toEqual([
      ['storm', 'reservoir'],
      [2, 2, 5],
    ]);
  });

  it('keeps what the run changed in the state, and sets the rest up afresh', () => {
    const { sim, units } = chain(1);
    const adder = (stride) =>
      source('n', (_, { state }) => (state.count += state.stride), '', { state: () => ({ count: 0, stride }) });
    sim.register(adder(1));
    sim.step(2);
    sim.register(adder(10));
    sim.step(2);
    expect(units[0].series('n').values).toEqual([1, 2, 12, 22]);
  });

  it('converts the past to a new measure, and refuses a new dimension', () => {
    const { sim, units } = chain(1);
    sim.register(source('x', () => 2000, 'mm'));
    sim.step(2);
    sim.register(source('x', () => 1, 'kg'));
    expect(codesOf(sim)).toEqual(['changed-variable']);
    sim.register(source('x', (u, _, x) => x.previous(u) + 1, 'm'));
    sim.step();
    expect(units[0].series('x')).toMatchObject({ values: [2, 2, 3], measure: 'm' });
  });

  it('takes whichever came last of setParams and an edited default', () => {
    const { sim } = storm();
    const k = () => sim.functions[1].params.k;
    sim.setParams('reservoir', { k: 0.5 });
    sim.register({ ...reservoir });
    expect(k()).toBe(0.5);
    sim.register({ ...reservoir, params: { k: 0.3 } });
    expect(k()).toBe(0.3);
  });

  it('hands over new parameters, and warns if the start had used the old ones', () => {
    const { sim, units } = chain(1);
    const calls = [];
    const initializeRun = ({ params }) => calls.push(`start ${params.k}`);
    sim.register(
      source('x', (_, { params }) => params.k, '', {
        params: { k: 1 },
        initializeRun,
        initParams: ({ params }) => calls.push(params.k),
      }),
    );
    sim.step();
    sim.setParams('make-x', { k: 2 });
    sim.step();
    expect([units[0].series('x').values, calls, printed]).toEqual([
      [1, 2],
      [1, 'start 1', 2],
      [expect.stringContaining('sim.reset()')],
    ]);
  });

  it('brings in a new unit and a new function from their initial values', () => {
    const { sim, foot } = storm();
    sim.step(3);
    const pond = foot.connectTo(sim.addUnit('SU', 3));
    expect([faultOf(() => sim.step()).code, sim.stepsDone]).toEqual(['missing-attribute', 3]);
    pond.setAttribute('area', 0);
    sim.register(source('total', (u, _, total) => total.previous(u) + 1, { initial: (u) => 10 * u.id }));
    sim.step();
    expect([pond.series('q').values, pond.series('total').values]).toEqual([[0.2 * foot.value('q')], [31]]);
  });

  it('does not run a prepareData twice, until a reset undoes it', () => {
    const { sim } = chain(0);
    const builder = () =>
      source('x', () => 1, '', { prepareData: ({ landscape }) => landscape.buildUnitsMatrix('SU', 2, 2) });
    sim.register(builder());
    sim.step();
    sim.register(builder());
    sim.step();
    sim.reset();
    expect([sim.unitCount(), sim.unitClasses, sim.variables]).toEqual([0, [], []]);
    sim.run();
    expect([sim.unitCount(), printed]).toEqual([4, []]);
  });
});

describe('random draws', () => {
  const draws = (randomSeed, others = []) => {
    const { sim, units } = chain(500, { randomSeed });
    for (const name of [...others, 'x']) sim.register(source(name, (_, { random }) => random()));
    sim.run();
    return units.flatMap((u) => u.series('x').values);
  };

  it('depend on the seed, and not on the other functions', () => {
    expect(draws(1, ['y'])).toEqual(draws(1));
    expect(new Set([...draws(1), ...draws(2)]).size).toBe(6000);
    expect(draws(0).slice(0, 2)).toMatchInlineSnapshot(`
      [
        0.928647923766293,
        0.6061327230384216,
      ]
    `);
  });

  it('are uniform', () => {
    const sorted = draws(3).sort((a, b) => a - b);
    // The 1% bound of the Kolmogorov-Smirnov test.
    expect(Math.max(...sorted.map((x, i) => Math.abs(x - (i + 0.5) / sorted.length)))).toBeLessThan(
      1.63 / Math.sqrt(sorted.length),
    );
  });
});

describe('keep', () => {
  it.each([1, 2, 9])('of %i holds the same latest values as a whole history', (keep) => {
    const [short, whole] = [storm({ keep }), storm()];
    for (const { sim } of [short, whole]) sim.run();
    expect(short.foot.series('q').values).toEqual(whole.foot.series('q').values.slice(-keep));
    expect(faultOf(() => short.foot.value('q', 143 - keep)).message).toContain('Raise keep');
  });

  it('is named as the cure for a history that cannot fit, before any step', () => {
    const { sim } = chain(10_000, { steps: 1e9, deltaT: 1 });
    sim.register(source('x', () => 1));
    expect([faultOf(() => sim.run()).message, sim.stepsDone]).toEqual([
      expect.stringMatching(/would take 80000 GB.*keep: \d+/),
      0,
    ]);
    expect(sim.step(2).stepsDone).toBe(2);
  });

  it('still knows the last value of a variable that is seldom written', () => {
    const { sim, units } = chain(2, { keep: 2, steps: 200 });
    sim.register({
      id: 'rare',
      unitClass: 'SU',
      produces: { x: { sparse: true } },
      runStep: ({ step }, { x }) => x.set(units[Math.sign(step)], step + 1),
    });
    sim.run();
    sim.rewind();
    expect([units[0].value('x'), units[0].series('x').values]).toEqual([1, []]);
  });
});

describe('the 2.x rule', () => {
  const modern = (options) => chain(2, { timeRule: '2.x', steps: 4, ...options });

  it('runs those due together in model order, and lets a requirement come from a later function', () => {
    const { sim } = modern({ steps: 2 });
    const calls = [];
    sim.register({
      id: 'a',
      unitClass: 'SU',
      requires: { x: '' },
      runStep: ({ time, units }, { x }) => calls.push(`a${time}:${x.latest(units[0]).value}`),
    });
    sim.register(source('x', (_, { time }) => time, { initial: -1 }, { period: 40 }));
    sim.run();
    expect(calls).toEqual(['a60:40', 'a120:80']);
  });

  it('holds no value between the runs of a slower function', () => {
    const { sim } = modern();
    sim.register(source('x', () => 1, { initial: 0 }, { period: 120 }));
    sim.register({ id: 'b', unitClass: 'SU', requires: { x: '' }, runStep: ({ units }, { x }) => x.get(units[0]) });
    expect(faultOf(() => sim.run()).message).toContain('make-x, which produces it, does not run at this date');
  });

  it('wants an initial value on every unit', () => {
    const { sim } = modern();
    sim.register(source('x', () => 1, '', { initializeRun: ({ units }, { x }) => x.set(units[0], 0) }));
    expect(faultOf(() => sim.run()).message).toContain('make-x gave x of SU#2 no initial value');
  });

  it('applies the three constraints', () => {
    const lengthWith = (constraint, more) => {
      const { sim, units } = modern({ constraint });
      sim.register(source('x', (_, { nextRun }) => (more.wait && nextRun(more.wait), 1), { initial: 0 }, more));
      sim.run();
      return units[0].series('x').values.length;
    };
    expect([
      lengthWith('none', { period: 120 }),
      lengthWith('dt-forced', { period: 120, wait: 'never' }),
      lengthWith('dt-checked', { wait: '1min' }),
    ]).toEqual([3, 5, 5]);
    for (const more of [{ period: 120 }, { wait: 30 }, { wait: 'never' }])
      expect(faultOf(() => lengthWith('dt-checked', more)).message).toContain('dt-checked');
    expect(faultOf(() => lengthWith('none', { wait: 'end' })).message).toContain('is there already');
    expect(faultOf(() => lengthWith('none', { wait: 0.5 })).message).toContain('at least 1');
  });

  it('checks declared types', () => {
    const codes = (made, wanted) => {
      const { sim } = modern();
      sim.register(source('x', () => 1, { type: made }));
      sim.register({ id: 'b', unitClass: 'SU', requires: { x: { type: wanted } }, runStep() {} });
      return codesOf(sim).join();
    };
    expect([
      codes('integer', 'double'),
      codes('string', undefined),
      codes('integer', undefined),
      codes('any', 'vector'),
      codes('vector', 'any'),
    ]).toEqual(['type-clash', 'type-clash', '', '', '']);
  });

  it('tells observers of every date, and lets them change nothing', () => {
    const { sim, units } = modern({ steps: 1 });
    const calls = [];
    sim.register(source('x', (_, { time }) => time, { initial: 5 }, { period: 30 }));
    const hooks = ['initParams', 'onPrepared', 'onInitializedRun', 'onStepCompleted', 'onFinalizedRun'];
    const note = (hook) => () => calls.push(`${hook}${hooks.indexOf(hook) > 1 ? ` ${units[0].value('x')}` : ''}`);
    sim.observe({ id: 'eye', ...Object.fromEntries(hooks.map((hook) => [hook, note(hook)])) });
    sim.run();
    expect(calls).toEqual([
      'initParams',
      'onPrepared',
      'onInitializedRun 5',
      'onStepCompleted 30',
      'onStepCompleted 60',
      'onFinalizedRun 60',
    ]);
    sim.reset();
    sim.observe({ id: 'eye', onStepCompleted: () => sim.addUnit('RS', 1) });
    expect([faultOf(() => sim.run()).code, sim.unitCount()]).toEqual(['observer-failed', 2]);
  });
});
