import { runInThisContext } from 'node:vm';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { compare } from '../../engine/index.js';
import { build, look, messagesOf, plans } from './random-model.js';
import { capturePrints, chain, faultOf, reservoir, source, storm } from './support.js';

const printed = capturePrints();

describe('over random models', () => {
  const moves = fc.array(
    fc.tuple(
      fc.constantFrom('step', 'step', 'rewind', 'rewind', 'fork', 'function', 'fail', 'reset', 'check'),
      fc.nat(45),
      fc.nat(),
    ),
    { maxLength: 14 },
  );

  it('any mix of moves gives the bits of a straight run, and forks never touch each other', () => {
    const property = fc.property(plans, moves, (plan, list) => {
      const straight = build(plan);
      const expected = [look(straight)];
      while (!straight.finished) expected[straight.step().stepsDone] = look(straight);
      let fuse = Infinity;
      const sims = [build(plan, () => (--fuse === 0 ? [].boom() : undefined))];
      const half = new Set();
      for (const [move, n, which] of list) {
        const sim = sims[which % sims.length];
        const others = sims.filter((each) => each !== sim);
        const before = others.map(look);
        try {
          if (move === 'step') sim.step(n + 1);
          if (move === 'rewind') sim.rewind(n % 3 ? n % 5 : n);
          if (move === 'reset') sim.reset();
          if (move === 'fork') sims.push(sim.fork());
          if (move === 'function') for (let i = 0; i <= n % 5; i++) sim.stepFunction();
          if (move === 'check' && sim.stepsDone > 0) expect(sim.check()).toEqual([]);
          if (move === 'fail') {
            fuse = 1 + n * plan.size;
            sim.run();
          }
          if (move === 'function' || (move === 'fork' && half.has(sim))) half.add(move === 'fork' ? sims.at(-1) : sim);
          else if (move !== 'check' && move !== 'fork') half.delete(sim);
        } catch (error) {
          expect(error.code).toBe(move === 'fail' ? 'hook-failed' : 'too-far');
          if (move === 'fail') half.delete(sim);
        }
        fuse = Infinity;
        if (!half.has(sim)) expect(look(sim)).toBe(expected[sim.stepsDone]);
        expect(others.map(look)).toEqual(before);
      }
      for (const sim of sims) {
        sim.run();
        expect([look(sim), messagesOf(sim)]).toEqual([expected.at(-1), straight.messages]);
      }
    });
    fc.assert(property, { seed: 4, numRuns: Number(process.env.THALWEG_RUNS ?? 120) });
  }, 600_000);

  it('why gives back every value', () => {
    const property = fc.property(plans, fc.nat(), (plan, n) => {
      const sim = build(plan);
      sim.run();
      const [unit, before] = [sim.units()[n % sim.unitCount()], look(sim)];
      for (const name of unit.variables) {
        const { times, values } = unit.series(name);
        if (values.length === 0) continue;
        const answer = sim.why(unit, name, times[n % times.length]);
        expect(answer).toMatchObject({ reproduced: true, value: values[n % times.length] });
        for (const input of plan.keep || plan.parts.includes('graph') ? [] : answer.inputs.filter(({ why }) => why)) {
          expect(input.why()).toMatchObject({ reproduced: true, value: input.value });
        }
      }
      expect(look(sim)).toBe(before);
    });
    fc.assert(property, { seed: 5, numRuns: Number(process.env.THALWEG_RUNS ?? 80) });
  }, 600_000);

  it.each([
    ['1.6', 30],
    ['2.x', undefined],
  ])('100 interrupts under the %s rule change no bit', (timeRule, keep) => {
    const parts = ['memory', 'bulk', 'events', 'graph', 'vectors', 'rewrite', 'irregular', 'builder'];
    const plan = { size: 60, steps: 1e5, timeRule, keep, randomSeed: 7, parts, periods: [45, undefined, 180] };
    const sim = (globalThis.interrupted = build(plan));
    // On a slow machine it takes more than 100 to get past the first checkpoints.
    for (let i = 0, patience = 1; i < 100 || sim.stepsDone < 70; i++) {
      const before = sim.stepsDone;
      expect(() => runInThisContext('interrupted.run()', { timeout: patience + (i % 4) })).toThrow('timed out');
      patience = sim.stepsDone > before ? 1 : 2 * patience;
    }
    sim.step();
    const straight = build(plan);
    straight.step(sim.stepsDone);

    expect(look(sim)).toBe(look(straight));
  });
});

describe('rewind', () => {
  it('replays no more after a long run with keep than after a short one', () => {
    const { sim } = chain(1, { steps: 9000, keep: 40 });
    let calls = 0;
    sim.register(source('n', (_, { state }) => (calls++, state.count++), '', { state: () => ({ count: 0 }) }));
    for (const steps of [4000, 1100, 1100]) {
      sim.step(steps);
      calls = 0;
      sim.rewind(20);
      sim.step();
      expect(calls).toBeLessThanOrEqual(41);
    }
  });

  it('keeps what the user did, so that a mended function runs from there', () => {
    const [{ sim, foot }, { sim: wanted }] = [storm(), storm()];
    sim.step(60);
    sim.setParams('reservoir', { k: 0.5 });
    foot.setAttribute('area', 1);
    sim.step(10);
    sim.rewind(67);
    wanted.step(3);
    wanted.setParams('reservoir', { k: 0.5 });
    wanted.unit('SU', 2).setAttribute('area', 1);
    for (const each of [sim, wanted]) each.run();
    expect(sim.fingerprint()).toBe(wanted.fingerprint());
  });

  it('restores a state with the code then in force, and prints nothing again', () => {
    const { sim, units } = chain(1, { steps: 20 });
    const adder = (stride) =>
      source('n', (_, { state, log }) => (log('hi'), console.log('ho'), (state.count += stride)), '', {
        state: () => ({ count: 0 }),
      });
    sim.register(adder(1));
    sim.step(10);
    sim.register(adder(100));
    sim.step(5);
    sim.rewind(10);
    expect(printed.length).toBe(30);
    sim.step();
    expect(units[0].series('n').values).toEqual([1, 2, 3, 4, 5, 105]);
  });

  it('refuses to go beyond keep or the start, and changes nothing', () => {
    const { sim } = storm({ keep: 5 });
    sim.step(3);
    expect(faultOf(() => sim.rewind(4)).message).toContain('it has done 3');
    sim.step(17);
    const before = look(sim);
    expect(faultOf(() => sim.rewind(5)).message).toContain('keeps only 5 steps, so it can go back 4 at most');
    expect(look(sim)).toBe(before);
    sim.rewind(3);
    expect(faultOf(() => sim.rewind(2)).code).toBe('too-far');
  });

  it('goes to a step by number or date, either way', () => {
    const { sim } = storm();
    expect([20, 3, '2024-06-01 01:00'].map((when) => (sim.goTo(when), sim.latestStep))).toEqual([20, 3, 6]);
    expect(faultOf(() => sim.goTo(144)).message).toContain('from 0 to 143');
  });

  it('is exact past a function that calls Math.random, and says so where it cannot be', () => {
    const { sim, units } = chain(1, { steps: 20 });
    sim.register(source('x', () => Math.random()));
    const total = (extra) => ({
      ...source('total', () => 0),
      requires: { x: '' },
      state: () => ({ sum: 0 }),
      runStep: ({ state }, { x, total }) => total.set(units[0], (state.sum += x.get(units[0]) + extra())),
    });
    sim.register(total(() => 0));
    sim.step(10);
    sim.rewind(5);
    expect([sim.stateOf('make-total').sum, sim.messages]).toEqual([units[0].value('total'), []]);
    sim.register(total(Math.random));
    sim.step(10);
    sim.rewind(5);
    expect(printed).toEqual([expect.stringContaining('calls Math.random')]);
  });
});

describe('a fork', () => {
  it('copies none of the past', () => {
    const { sim } = chain(1000, { steps: 2001 });
    sim.register(source('x', (u, { step }) => u.id + step));
    sim.step(2000);
    const before = process.memoryUsage().arrayBuffers;
    const forks = Array.from({ length: 20 }, () => sim.fork());
    for (const fork of forks) fork.step();
    expect(process.memoryUsage().arrayBuffers - before).toBeLessThan(1000 * 2000 * 8);
    expect(forks[19].unit('SU', 5).series('x').values.length).toBe(2001);
  });

  it(`answers for the units and the simulation in its functions' closures`, () => {
    const { sim, foot } = storm();
    sim.register(source('echo', (u) => (u === foot ? foot.value('q') + sim.stepsDone : 0)));
    sim.step(2);
    const fork = sim.fork('wet');
    fork.setParams('reservoir', { k: 0.9 });
    fork.step();
    const twin = fork.unit('SU', 2);
    expect([twin.value('echo'), twin.is(foot), twin.from[0].value('q') > 0, foot.series('q').values.length]).toEqual([
      twin.value('q') + 2,
      true,
      true,
      2,
    ]);
    sim.run();
    expect(compare(sim, fork)).toMatchObject({
      same: false,
      step: 2,
      variable: 'q',
      unit: sim.unit('SU', 1),
      message: expect.stringMatching(/^The runs part at step 2 .* q of SU#1 is .* in simulation and .* in wet\.$/),
    });
  });

  it('compares as the same as an unrelated simulation with the same values', () => {
    const [a, b] = [storm().sim, storm().sim];
    expect(faultOf(() => compare(a, b)).code).toBe('no-value');
    a.step(9);
    b.step(5);
    expect(compare(a, b)).toEqual({ same: true, message: 'The runs agree bit for bit from step 0 to step 4.' });
    b.addUnit('SU', 3, { attributes: { area: 1 } });
    b.step();
    expect(compare(a, b)).toMatchObject({ step: 5, variable: 'rain', values: [undefined, 2], unit: b.unit('SU', 3) });
  });
});

describe('stepFunction', () => {
  it('opens the half-done step to inspection, and begins it again after a change', () => {
    const { sim, foot } = storm();
    sim.step();
    expect(sim.stepFunction()).toMatchObject({ functionId: 'storm', next: 'reservoir', stepsDone: 1 });
    expect([foot.hasValue('rain', 1), foot.hasValue('q', 1), sim.why(foot, 'rain').step]).toEqual([true, false, 1]);
    sim.register({ ...reservoir });
    expect(sim.stepFunction()).toMatchObject({ functionId: 'storm', message: expect.stringContaining('began again') });
    expect(sim.stepFunction()).toMatchObject({ functionId: 'reservoir', next: undefined, stepsDone: 2 });
  });
});

describe('breakpoints', () => {
  const wave = () => {
    const made = chain(2, { steps: 12 });
    made.sim.register(
      source(
        'x',
        (u, { step, warn }) => (step === 7 && u.id === 2 && warn('odd value', { unit: u }), u.id * (step % 4)),
        'm',
      ),
    );
    return made;
  };
  const stops = (sim) => {
    const steps = [];
    while (sim.run().reason === 'breakpoint') steps.push(sim.latestStep);
    return steps;
  };

  it.each([
    [(sim) => sim.unit('SU', 1).value('x') >= 2, [2, 6, 10]],
    [{ variable: 'x', above: 2.5 }, [2, 3, 6, 7, 10, 11]],
    [{ variable: 'x', below: 1 }, [0, 4, 8]],
    [{ warning: true }, [7]],
    [{ warning: 'other' }, []],
  ])('%o stops the run each time it comes true, also after a rewind', (condition, expected) => {
    const { sim } = wave();
    sim.breakWhen(condition);
    expect([stops(sim), sim.finished]).toEqual([expected, true]);
    sim.goTo(1);
    expect(stops(sim)).toEqual(expected.filter((step) => step > 1));
  });

  it('say why, and can be removed', () => {
    const { sim, units } = wave();
    sim.breakWhen({ variable: 'x', above: 2.5, unit: units[0] });
    const breakpoint = sim.breakWhen({ variable: 'x', above: 2.5, unit: units[0] });
    expect(sim.breakpoints).toEqual([{ id: 1, description: 'x goes above 2.5 on SU#1' }]);
    expect(sim.run()).toMatchObject({
      breakpoint: 1,
      unit: units[0],
      message: expect.stringContaining('x of SU#1 went above 2.5, to 3 m'),
    });
    breakpoint.remove();
    expect(sim.run().reason).toBe('end');
  });

  it('refuse what could never stop the run, and survive a test that throws', () => {
    const { sim } = wave();
    for (const bad of [
      { variable: 'y', above: 1 },
      { variable: 'x' },
      { variable: 'x', above: 1, unitClass: 'RS' },
      'x',
    ]) {
      expect(faultOf(() => sim.breakWhen(bad)).code).toBe('bad-breakpoint');
    }
    sim.breakWhen(() => sim.unit('SU', 9).value('x') > 1);
    expect([faultOf(() => sim.run()).code, sim.stepsDone]).toEqual(['bad-breakpoint', 1]);
  });
});
