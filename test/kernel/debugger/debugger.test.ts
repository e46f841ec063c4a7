import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, it } from 'vitest';
import { MODEL, debuggedKernel } from './client.js';

const { kernel, client } = debuggedKernel();

const TWICE = `interface Erased { x: number }
function twice(x: number): number {
  // A comment.
  const y = x * 2;
  return y;
}`;

describe('breakpoints', () => {
  it('pauses in a cell that was marked before it ran, each time that it runs', async () => {
    const code = 'const a = 1;\nconst b = a + 1;\nb * 10';
    const path = await client.mark(code, 2);
    for (let run = 0; run < 2; run++) {
      const id = kernel.start(code);
      expect(await client.stopped()).toBe('(cell):2');
      expect(await client.ask('debugInfo')).toMatchObject({
        isStarted: true,
        stoppedThreads: [1],
        breakpoints: [{ source: path, breakpoints: [{ line: 2 }] }],
      });
      expect((await client.ask('stackTrace')).stackFrames[0].source.path).toBe(path);
      expect((await client.finish(id)).result).toBe('20');
    }
    expect((await client.ask('source', { source: { path } })).content).toBe(code);
    await client.mark(code);
    expect(await kernel.value(code)).toBe('20');
  });

  it('pauses in a cell that ran before the debugger was on, at the next line that runs, until it is off', async () => {
    await client.ask('disconnect');
    await kernel.value(TWICE, 'for (let i = 0; i < 1e6; i++) twice(i);');
    await client.ask('attach');
    await client.mark(TWICE, 3);
    const id = kernel.start('twice(1) + twice(2)');
    expect(await client.stopped()).toBe('twice:4 (cell):1');
    await client.ask('disconnect');
    expect((await kernel.finish(id)).result).toBe('6');
    expect(await kernel.value('debugger; twice(4)')).toBe('8');
  });

  it('pauses in a function of one line, but not in each call of a callback on the marked line', async () => {
    const code = 'const half = (x: number) => x / 2;\nconst all = [1, 2, 3].map((x) => x + 1);\nhalf(all[0])';
    await client.mark(code, 1, 2);
    const id = kernel.start(code);
    expect(await client.stopped()).toBe('(cell):1');
    expect(await client.press('continue', 'continue')).toEqual(['(cell):2', 'half:1 (cell):3']);
    expect((await client.finish(id)).result).toBe('1');
  });

  it('does not pause in the replays of rewind and why, but in the step that follows', async () => {
    await kernel.value(MODEL, 'sim.step(30)');
    await client.mark(MODEL, 11);
    const id = kernel.start("debugger;\nsim.why(sim.unit('SU', 2), 'q', 20);\nsim.rewind(9);\nsim.step();");
    await client.stopped();
    expect(await client.press('next', 'next', 'continue')).toEqual(['(cell):2', '(cell):3', 'runStep:11 (cell):4']);
    expect(await client.evaluate('[context.step, context.state.calls]')).toBe('[ 21, 21 ]');
    expect((await client.finish(id)).reply.status).toBe('ok');
  });
});

describe('stepping', () => {
  it('goes over, in and out by lines, across an await, and not into the next cell', async () => {
    await kernel.value(TWICE);
    const code = `const one = twice(1);
await new Promise((resolve) => setTimeout(resolve, 5));
console.log(one);
const two = twice(one);
let three = two;`;
    await client.mark(code, 1);
    const id = kernel.start(code);
    await client.stopped();
    expect(await client.press('next', 'next', 'stepIn', 'stepIn', 'next', 'stepOut')).toEqual([
      '(cell):2',
      '(cell):3',
      '(cell):4',
      'twice:4 (cell):4',
      'twice:5 (cell):4',
      '(cell):5',
    ]);
    await client.ask('next');
    await kernel.finish(id);
    expect(await kernel.value('three')).toBe('4');
  });

  it("goes through the engine to a runStep, past the handles' code, and back to the cell", async () => {
    await kernel.value(MODEL);
    const id = kernel.start('debugger;\nsim.step(2);\nsim.stepsDone');
    await client.stopped();
    const stacks = await client.press('next', ...Array(7).fill('stepIn'));
    expect(stacks.filter((stack) => !/^((state|runStep):\d+ )?\(cell\):2$/.test(stack))).toEqual([]);
    expect(stacks.join()).toContain('runStep:7 (cell):2,runStep:8 (cell):2,runStep:9 (cell):2');
    expect(await client.press('stepOut')).toEqual(['(cell):3']);
    expect((await client.finish(id)).result).toBe('2');
  });

  it('follows an error to its catch, and lets one that nobody catches end the cell', async () => {
    const id = kernel.start(
      "debugger;\ntry {\n  JSON.parse('{');\n} catch {\n  console.log('caught');\n}\nJSON.parse('[')",
    );
    await client.stopped();
    expect(await client.press('next', 'next', 'next')).toEqual(['(cell):3', '(cell):5', '(cell):7']);
    await client.ask('next');
    expect((await kernel.finish(id)).reply.ename).toBe('SyntaxError');
  });

  it('goes into an imported file', async () => {
    const text = 'type Depth = number;\n\nexport function routed(x: Depth) {\n  return x + 1;\n}\n';
    kernel.write('routing.ts', text);
    const id = kernel.start("import { routed } from './routing.ts';\ndebugger;\nrouted(1)");
    await client.stopped();
    expect(await client.press('next', 'stepIn')).toEqual(['(cell):3', 'routed:4 (cell):3']);
    const [{ source }] = (await client.ask('stackTrace')).stackFrames;
    expect((await client.ask('source', { source })).content).toBe(text);
    expect((await client.ask('modules')).modules).toMatchObject([source]);
    await client.ask('setBreakpoints', { source, breakpoints: [{ line: 4 }] });
    expect((await client.finish(id)).result).toBe('2');
    const again = kernel.start('routed(2)');
    expect(await client.stopped()).toBe('routed:4 (cell):1');
    await client.finish(again);
  });
});

describe('variables', () => {
  it('shows units, handles and the context in a runStep', async () => {
    await kernel.value(MODEL, 'sim.step(2)');
    await client.mark(MODEL, 9);
    const id = kernel.start('sim.step()');
    await client.stopped();
    expect(await client.press('continue')).toEqual(['runStep:9 (cell):1']);
    expect(await client.rows('Locals')).toMatchObject({
      u: 'SU#2',
      flow: '45',
      q: '[produces q on SU, m3/s]',
      context: 'Context of step 2, 2024-06-01 00:20:00',
    });
    expect(await client.rows('Locals', 'q')).toMatchObject({ 'SU#1': '30', 'SU#2': '(no value yet)' });
    expect(await client.rows('Locals', 'q', 'previous')).toEqual({ 'SU#1': '20', 'SU#2': '30' });
    expect(await client.rows('Locals', 'area')).toEqual({ 'SU#1': '20', 'SU#2': '30' });
    expect(await client.rows('Locals', 'u')).toMatchObject({ q: '30', attributes: '{ area: 30 }', from: '[ SU#1 ]' });
    expect(await client.rows('Locals', 'context')).toMatchObject({ params: '{ k: 0.5 }', state: '{ calls: 2 }' });
    expect(await client.rows('Globals', 'sim')).toMatchObject({ stepsDone: '2', units: '[ SU#1, SU#2 ]' });
    expect(await client.evaluate('q.previous(u) as number + flow')).toBe('75');
    await client.finish(id);
  });

  it('shows globals under the names that were typed, long lists by ranges, and runs no getter', async () => {
    await kernel.value(
      MODEL,
      `sim.step(2); const graph = sim.unit('SU', 1).series('q'); const depths = new Float64Array(250).fill(1.5);
       let reads = 0; const lazy = { get value() { return ++reads; } };`,
    );
    const globals = await client.rows('Globals');
    expect(globals.graph).toBe('Series q of SU#1 in m3/s, 2 values from 2024-06-01 00:00:00');
    expect(Object.keys(globals).filter((name) => /\$|^plot$|^process$/.test(name))).toEqual([]);
    expect(await client.rows('Globals', 'graph')).toEqual({ '2024-06-01 00:00:00': '10', '2024-06-01 00:10:00': '20' });
    expect(Object.keys(await client.rows('Globals', 'depths'))).toEqual(['0 to 99', '100 to 199', '200 to 249']);
    expect((await client.rows('Globals', 'depths', '200 to 249'))[249]).toBe('1.5');
    expect(await client.rows('Globals', 'lazy')).toEqual({ value: '(getter)' });
    expect(await client.evaluate('{ length: graph.values.length, reads }')).toBe('{ length: 2, reads: 0 }');
  });

  it('reads and changes the variables of a top-level loop', async () => {
    const id = kernel.start(
      'let total = 0;\nfor (const n of [1, 2]) {\n  total += n;\n  if (n > 1) debugger;\n}\ntotal',
    );
    await client.stopped();
    expect(await client.rows('Locals')).toEqual({ n: '2', total: '3' });
    expect((await client.rows('Globals')).total).toBe('3');
    await client.evaluate('total = 100');
    expect((await client.rows('Locals')).total).toBe('100');
    expect((await client.finish(id)).result).toBe('100');
  });

  it('evaluates in an outer frame, tells what is wrong, and ends an endless expression', async () => {
    const id = kernel.start('function inner(v: number) { debugger; }\n{ const v = 7; inner(1); }');
    await client.stopped();
    expect([await client.evaluate('v'), await client.evaluate('v', 2)]).toEqual(['1', '7']);
    expect(await client.evaluate('missing')).toBe('ReferenceError: missing is not defined');
    expect(await client.evaluate('1 +')).toBe('SyntaxError: Expression expected.');
    expect(await client.evaluate('for (;;);')).toMatch(/^Stopped after 5 seconds/);
    expect((await client.finish(id)).reply.status).toBe('ok');
  });
});

describe('Pause and Stop', () => {
  it('pauses a running loop, and stops it there', async () => {
    const id = kernel.start("console.log('going');\nfor (let i = 0; ; i++) Math.sqrt(i);");
    await kernel.until(({ parent, type }) => parent === id && type === 'stream');
    expect(await client.press('pause')).toEqual(['(cell):2']);
    kernel.command({ action: 'interrupt' });
    expect((await kernel.finish(id)).reply.ename).toBe('Interrupted');
  });

  it('is turned on, and given a breakpoint, while a loop runs', async () => {
    await client.ask('disconnect');
    const code = "console.log('going');\nfor (let i = 0; ; i++) {\n  twice(i);\n}";
    await kernel.value(TWICE);
    const id = kernel.start(code);
    await kernel.until(({ parent, type }) => parent === id && type === 'stream');
    await client.ask('attach');
    await client.mark(TWICE, 5);
    expect(await client.stopped()).toBe('twice:5 (cell):3');
    kernel.command({ action: 'interrupt' });
    expect((await kernel.finish(id)).reply.ename).toBe('Interrupted');
  });

  it('stops at any moment of a replay, and still pauses afterwards', async () => {
    await kernel.value(MODEL, 'sim.step(30)');
    await client.mark(MODEL, 11);
    for (let wait = 0; wait < 80; wait += 10) {
      const id = kernel.start("debugger;\nfor (;;) sim.why(sim.unit('SU', 2), 'q', 20);");
      expect(await client.stopped()).toBe('(cell):1');
      await client.ask('continue');
      await sleep(wait);
      kernel.command({ action: 'interrupt' });
      expect((await kernel.finish(id)).reply.ename).toBe('Interrupted');
    }
    const id = kernel.start('sim.step()');
    expect(await client.stopped()).toBe('runStep:11 (cell):1');
    expect((await client.finish(id)).reply.status).toBe('ok');
  });

  it('stops in a paused step, which is taken back, and the run then ends as an unbroken one', async () => {
    const unbroken = await kernel.value(MODEL, 'sim.run(); sim.fingerprint()');
    await kernel.value(MODEL, 'sim.step(3)');
    await client.mark(MODEL, 11);
    const id = kernel.start('sim.run()');
    await client.stopped();
    kernel.command({ action: 'interrupt' });
    expect((await kernel.finish(id)).reply.ename).toBe('Interrupted');
    expect((await client.ask('debugInfo')).stoppedThreads).toEqual([]);
    await client.mark(MODEL);
    expect(await kernel.value('sim.stepsDone')).toBe('3');
    expect(await kernel.value('sim.run(); sim.fingerprint()')).toBe(unbroken);
    expect(client.unseenStops()).toEqual([]);
    expect(kernel.log).not.toContain('debugger');
  });
});
