import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { simulation } from '../../engine/index.js';
import { ROOT } from '../support/needs.js';
import { capturePrints, chain, codesOf, faultOf, names, source } from './support.js';

const printed = capturePrints();

function scratch() {
  const dir = mkdtempSync(join(tmpdir(), 'thalweg '));
  onTestFinished(() => rmSync(dir, { recursive: true }));
  return dir;
}

/** Runs `look` inside a function, at step 3 of a chain whose x is 10·step + id, and gives what it returns. */
function inside(look, { declare = {}, options = {}, before = () => undefined } = {}) {
  const { sim, units } = chain(3, options);
  let seen;
  sim.register(source('x', (u, { step }) => 10 * step + u.id));
  sim.register(source('v', (u, { step }) => Array(step).fill(u.id), { type: 'vector' }));
  sim.register({
    id: 'probe',
    unitClass: 'SU',
    updates: { x: '' },
    requires: { v: { type: 'vector' } },
    ...declare,
    runStep(context, handles) {
      if (context.step === 3) seen = look({ context, ...handles, units, u: units[0], landscape: context.landscape });
    },
  });
  before(sim, units);
  sim.run();
  return { seen, sim, units };
}
const see = (...args) => inside(...args).seen;
const refusal = (...args) => faultOf(() => inside(...args));
const idle = (more) => ({ id: 'idle', unitClass: 'SU', runStep() {}, ...more });

function ordered() {
  const sim = simulation({ steps: 1, deltaT: 1 });
  [1, 2, 1, 3, 1, 2, 1].forEach((order, i) => sim.addUnit('SU', i + 1, { order }));
  return sim;
}

const withEvents = (_, [u]) => {
  for (const [minute, tag] of [
    [4, 'd'],
    [2, 'a'],
    [3, 'b'],
    [3, 'c'],
  ])
    u.addEvent(`2024-06-01 00:0${minute}`, { tag });
  u.addEvent('2024-06-01 00:03:59', { tag: 'late' });
};
const tags = (events) => events.map((event) => event.text('tag'));

const ROWS = {
  OPENFLUID_GetVariable() {
    expect(
      see(({ x, v, u }) => [x.get(u), x.at(u, 1), x.at(u, '2024-06-01 00:02'), v.at(u, 0), v.get(u), v.cell(u, 2)]),
    ).toEqual([31, 11, 21, [], [1, 1, 1], 1]);
    expect(see(({ v, u }) => (v.get(u).push(9), v.get(u)))).toEqual([1, 1, 1]);
    expect(refusal(({ x, u }) => x.at(u, 4)).code).toBe('no-value');
    expect(refusal(({ v, u }) => v.cell(u, 3)).message).toContain('It has 3 cells');
    expect(refusal(({ x, u }) => x.at(u, 1), { options: { keep: 2 } }).message).toContain('has left the history');
  },
  OPENFLUID_AppendVariable() {
    const { sim, units } = chain(1);
    const reused = new Float64Array(2);
    sim.register(source('v', (_, { step }) => reused.fill(step), { type: 'vector' }));
    sim.step(2);
    expect(units[0].series('v').values).toEqual([
      [0, 0],
      [1, 1],
    ]);
  },
  OPENFLUID_SetVariable() {
    const { units } = inside(({ x, u }) => (x.overwrite(u, 1, -1), x.overwrite(u, 3, -3)));
    expect(units[0].series('x').values).toEqual([1, -1, 21, -3, 41, 51]);
    expect(see(({ x, u }) => (x.overwrite(u, 2, -2), x.previous(u)))).toBe(-2);
    expect(refusal(({ x, u }) => x.overwrite(u, 4, 0)).code).toBe('no-value');
    expect(refusal(({ x, u }) => x.overwrite(u, 1, 0), { options: { timeRule: '2.x' } }).code).toBe('read-only');
  },
  OPENFLUID_InitializeVariable() {
    const { sim, units } = chain(1, { timeRule: '2.x', steps: 2 });
    sim.register(source('a', () => 1, { initial: 7 }));
    sim.register(source('b', () => 1, '', { initializeRun: (_, { b }) => b.set(units[0], 8) }));
    sim.run();
    expect([units[0].series('a').values, units[0].series('b').values]).toEqual([
      [7, 1, 1],
      [8, 1, 1],
    ]);
  },
  OPENFLUID_GetLatestVariable() {
    const before = (sim) =>
      sim.register(
        source('slow', (_, { step }) => step, '', { period: 120 }),
        { before: 'probe' },
      );
    const seen = see(({ slow, u }) => slow.latest(u), { before, declare: { requires: { slow: '' } } });
    expect(seen).toEqual({ date: new Date('2024-06-01T00:02:00Z'), value: 2 });
  },
  OPENFLUID_GetLatestVariables() {
    expect(see(({ x, u }) => [x.between(u, 2).values, x.between(u, 0, 1).values])).toEqual([
      [21, 31],
      [1, 11],
    ]);
  },
  OPENFLUID_IsVariableExist() {
    const declare = { uses: { none: '' } };
    expect(
      see(({ x, none, u }) => [x.exists, none.exists, none.has(u), x.has(u), x.has(u, 0), x.has(u, 4)], { declare }),
    ).toEqual([true, false, false, true, true, false]);
    expect(see(({ x, u }) => [x.has(u, 1), x.has(u, 2)], { options: { keep: 2 } })).toEqual([false, true]);
  },
  OPENFLUID_IsScalarVariableExist() {
    const declare = { uses: { scalarV: { name: 'v' }, vectorX: { name: 'x', type: 'vector' } } };
    expect(see(({ x, v, scalarV, vectorX }) => [x, v, scalarV, vectorX].map((h) => h.exists), { declare })).toEqual([
      true,
      true,
      false,
      false,
    ]);
  },
  OPENFLUID_GetInputData() {
    const before = (_, units) => units.forEach((u) => u.setAttribute('code', '12'));
    const attributes = {
      area: '',
      n: { name: 'code' },
      i: { name: 'code', type: 'integer' },
      t: { name: 'code', type: 'string' },
    };
    expect(
      see(({ area, n, i, t, u }) => [area, n, i, t].map((h) => h.get(u)), { before, declare: { attributes } }),
    ).toEqual([10, 12, 12, '12']);
    for (const [text, type] of [
      ['12abc', 'double'],
      ['1,5', 'double'],
      ['', 'double'],
      ['1.9', 'integer'],
    ]) {
      const { sim, units } = chain(1);
      units[0].setAttribute('bad', text);
      sim.register(idle({ attributes: { bad: { type } } }));
      expect(sim.check()).toMatchObject([
        { code: 'bad-attribute', message: expect.stringContaining(`on SU#1 it is '${text}'`) },
      ]);
    }
  },
  OPENFLUID_SetInputData() {
    const { sim, units } = chain();
    sim.register(idle({ id: 'user', attributes: { third: '' } }));
    sim.register(idle({ prepareData: ({ units }) => units.forEach((u) => u.setAttribute('third', 1 / 3)) }));
    expect(sim.check()).toEqual([]);
    expect(units[2].attribute('third')).toBe(1 / 3);
    expect(refusal(({ u }) => u.setAttribute('area', 1)).code).toBe('duplicate-attribute');
  },
  OPENFLUID_IsInputDataExist() {
    const declare = { attributes: { area: '', depth: { optional: true } } };
    expect(
      see(({ area, depth, u }) => [area.has(u), depth.has(u), u.hasAttribute('area'), u.hasAttribute('toString')], {
        declare,
      }),
    ).toEqual([true, false, true, false]);
  },
  OPENFLUID_GetFunctionParameter() {
    const params = {
      k: 1,
      n: { type: 'integer' },
      on: false,
      words: { type: 'string[]' },
      list: [0],
      none: { type: 'integer[]' },
      kept: 'as is',
      g: 0,
      maybe: { optional: true },
    };
    const before = (sim) => {
      sim.setGlobalParams({ g: '2.5', k: '9' });
      sim.setParams('probe', { k: '0.5', n: '3', on: 'true', words: 'a;; b;', list: '1;2.5', none: [] });
    };
    expect(see(({ context }) => context.params, { declare: { params }, before })).toEqual({
      k: 0.5,
      n: 3,
      on: true,
      words: ['a', ' b'],
      list: [1, 2.5],
      none: [],
      kept: 'as is',
      g: 2.5,
      maybe: undefined,
    });
  },
  OPENFLUID_GetEvents() {
    expect(see(({ u }) => tags(u.events('2024-06-01 00:02', '2024-06-01 00:04')), { before: withEvents })).toEqual([
      'a',
      'b',
      'c',
      'late',
      'd',
    ]);
  },
  OPENFLUID_AppendEvent() {
    const info = { tag: 'new' };
    const seen = see(
      ({ u, context }) => (u.addEvent(context.date, info), (info.tag = 'changed'), tags(context.events(u))),
      { before: withEvents },
    );
    expect(seen).toEqual(['b', 'c', 'new', 'late']);
  },
  "An event's infos"() {
    const [u] = chain(1).units;
    u.addEvent('2024-06-01', { depth: '1.5', work: 'tillage' });
    const [event] = u.events();
    expect([Object.keys(event.info).length, event.text('depth'), event.number('depth'), event.number('none')]).toEqual([
      2,
      '1.5',
      1.5,
      undefined,
    ]);
    expect([
      event.is('depth', 1.500_01),
      event.is('depth', 1.5001),
      event.is('work', 'tillage'),
      event.is('work', 0),
    ]).toEqual([true, false, true, false]);
    expect(faultOf(() => event.number('depth', 'integer')).message).toContain('not a whole number');
  },
  OPENFLUID_IsUnitClassExist() {
    expect(see(({ landscape }) => (landscape.deleteUnit(landscape.addUnit('RS', 1)), landscape.unitClasses))).toEqual([
      'SU',
      'RS',
    ]);
  },
  OPENFLUID_IsUnitExist() {
    expect(see(({ landscape: l }) => [l.hasUnit('SU', 1), l.hasUnit('SU', 9), l.hasUnit('su', 1)])).toEqual([
      true,
      false,
      false,
    ]);
  },
  OPENFLUID_GetUnitsCount() {
    expect(
      see(({ landscape: l }) => (l.addUnit('RS', 1), [l.unitCount(), l.unitCount('SU'), l.unitCount('GU')])),
    ).toEqual([4, 3, 0]);
  },
  OPENFLUID_GetUnit() {
    expect(see(({ landscape: l, u }) => [l.unit('SU', 1) === u, l.unit('SU', 9)])).toEqual([true, undefined]);
  },
  OPENFLUID_AddUnit() {
    const { sim } = inside(({ landscape }) => landscape.addUnit('SU', 7, { order: -2 }));
    expect([sim.units()[0].id, sim.unit('SU', 7).order, sim.unit('SU', 7).series('x').values]).toEqual([
      7,
      -2,
      [47, 57],
    ]);
    expect(refusal(({ landscape }) => landscape.addUnit('SU', 1)).code).toBe('duplicate-unit');
  },
  OPENFLUID_DeleteUnit() {
    const before = (_, [a, b, c]) => (a.addParent(b), b.addParent(c), b.addEvent('2024-06-01'));
    const { sim, units } = inside(({ landscape, units }) => landscape.deleteUnit(units[1]), { before });
    expect([units[0].to, units[0].parents, units[2].from, units[2].children, sim.hasUnit('SU', 2)]).toEqual([
      [],
      [],
      [],
      [],
      false,
    ]);
    expect(faultOf(() => units[1].value('x')).code).toBe('deleted-unit');
    expect(faultOf(() => sim.deleteUnit(sim.unit('SU', 2))).code).toBe('unknown-unit');
    const again = sim.addUnit('SU', 2);
    expect([again.attributes, again.events(), again.from, again.series('x').values]).toEqual([{}, [], [], []]);
  },
  OPENFLUID_AddFromToConnection() {
    expect(
      see(
        ({ u, units, x }) => (
          u.connectTo(units[2]),
          u.connectTo(units[2]),
          [names(units[2].from), x.sumFrom(units[2])]
        ),
      ),
    ).toEqual([['SU#2', 'SU#1', 'SU#1'], 94]);
    expect(refusal(({ u, landscape }) => u.connectTo(landscape.unit('SU', 9))).code).toBe('unknown-unit');
  },
  OPENFLUID_RemoveFromToConnection() {
    expect(
      see(
        ({ u, units: [, b], x }) => (
          u.connectTo(b),
          [u.disconnect(b), x.sumFrom(b), u.disconnect(b), x.sumFrom(b), u.disconnect(b)]
        ),
      ),
    ).toEqual([true, 31, true, 0, false]);
  },
  OPENFLUID_AddChildParentConnection() {
    expect(
      see(
        ({ u, units: [, b, c] }) => (
          u.addParent(c),
          b.addParent(c),
          [names(c.children), names(u.parents), names(u.to)]
        ),
      ),
    ).toEqual([['SU#1', 'SU#2'], ['SU#3'], ['SU#2']]);
  },
  OPENFLUID_RemoveChildParentConnection() {
    expect(see(({ u, units: [, b] }) => [u.removeParent(b), u.addParent(b), u.removeParent(b), b.children])).toEqual([
      false,
      undefined,
      true,
      [],
    ]);
  },
  OPENFLUID_IsUnitConnectedTo() {
    expect(
      see(({ units: [a, b, c] }) => [a.to.includes(b), a.to.includes(c), b.from.includes(a), a.from.includes(b)]),
    ).toEqual([true, false, true, false]);
  },
  OPENFLUID_IsUnitChildOf() {
    expect(
      see(
        ({ units: [a, b] }) => (a.addParent(b), [a.parents.includes(b), b.parents.includes(a), b.children.includes(a)]),
      ),
    ).toEqual([true, false, true]);
  },
  OPENFLUID_BuildUnitsMatrix() {
    const links = (cols, rows) =>
      see(({ landscape }) => landscape.buildUnitsMatrix('C', cols, rows).map((u) => u.to.map(({ id }) => id)));
    expect(links(3, 2)).toEqual([
      [2, 4],
      [1, 3, 5],
      [2, 6],
      [5, 1],
      [4, 6, 2],
      [5, 3],
    ]);
    expect([links(1, 3), links(2, 1), links(0, 4)]).toEqual([[[2], [1, 3], [2]], [[2], [1]], []]);
    const { sim } = chain(0);
    sim.addUnit('C', 4);
    expect([faultOf(() => sim.buildUnitsMatrix('C', 2, 2)).code, sim.unitCount()]).toEqual(['duplicate-unit', 1]);
    expect(sim.buildUnitsMatrix('D', 2, 2).map((u) => u.order)).toEqual([1, 1, 1, 1]);
  },
  OPENFLUID_ExportUnitsGraphAsDotFile() {
    const outputDir = scratch();
    const before = (sim, [a]) => a.addParent(sim.addUnit('G"U', 4));
    inside(({ context, landscape }) => context.writeFile('graph.dot', landscape.toDot()), {
      options: { outputDir },
      before,
    });
    expect(readFileSync(join(outputDir, 'graph.dot'), 'utf8').split('\n')).toEqual([
      'digraph landscape {', '', 'label = "Graph representation of the landscape";', 'fontsize = 24;', '',
      '"G\\"U #4";', '"SU #1";', '"SU #2";', '"SU #3";', '',
      '"SU #1" -> "G\\"U #4"[arrowhead=odiamond,color=grey,style=dashed]', '"SU #1" -> "SU #2"', '"SU #2" -> "SU #3"', '', '}', '',
    ]); // prettier-ignore
    expect(refusal(({ context }) => context.writeFile('../graph.dot', ''), { options: { outputDir } }).code).toBe(
      'bad-path',
    );
  },
  OPENFLUID_RaiseWarning() {
    const { sim } = inside(({ context, units }) =>
      units.forEach((unit) => context.warn(`low by ${unit.id}`, { unit, source: 'soil' })),
    );
    expect(sim.messages[0]).toMatchObject({
      level: 'warning',
      text: 'low by 1',
      functionId: 'probe',
      step: 3,
      unit: 'SU#1',
      source: 'soil',
    });
    expect(printed).toEqual([
      'Warning from probe at step 3 (2024-06-01 00:03) on SU#1: low by 1 [3 such warnings, on 3 units]',
    ]);
  },
  OPENFLUID_RaiseError() {
    const error = refusal(({ context, u }) => context.fail('Too dry.', { unit: u, source: 'soil' }), {
      declare: { finalizeRun: () => expect.unreachable() },
    });
    expect(error.message).toBe('probe (soil) stopped the run at step 3 (2024-06-01 00:03) on SU#1.\nToo dry.');
  },
  OPENFLUID_GetRunEnvironment() {
    const [inputDir, outputDir] = [scratch(), scratch()];
    const seen = see(({ context }) => context.environment, { options: { inputDir, outputDir, writeReport: false } });
    expect(seen).toEqual({
      inputDir,
      outputDir,
      tempDir: tmpdir(),
      clearOutput: false,
      saveResults: true,
      writeReport: false,
    });
  },
  OPENFLUID_Logger() {
    const outputDir = scratch();
    const { sim } = inside(({ context, u }) => context.log('at', u, 1.5), { options: { outputDir } });
    const log = () => readFileSync(join(outputDir, 'probe.log'), 'utf8');
    expect([printed, log()]).toEqual([['at SU#1 1.5'], 'at SU#1 1.5\n']);
    sim.rewind(4);
    expect(log()).toBe('');
    sim.run();
    expect(log()).toBe('at SU#1 1.5\n');
  },
  OPENFLUID_GetPreviousRunTimeIndex() {
    expect(see(({ context }) => context.previousTime, { declare: { period: 180 } })).toBe(0);
    expect(see(({ context }) => context.previousTime)).toBe(120);
  },
  DefaultDeltaT() {
    const times = (request, more) => {
      const { sim } = chain(1, { timeRule: '2.x', steps: undefined, end: '2024-06-01 00:03:30' });
      const seen = [];
      const ask = ({ nextRun, time }) => request && nextRun(request === 'end' && time > 0 ? 'never' : request);
      sim.register(
        idle({ initializeRun: ask, runStep: (context) => void (seen.push(context.time), ask(context)), ...more }),
      );
      sim.run();
      return seen;
    };
    expect([
      times(),
      times(100),
      times(undefined, { period: '70s' }),
      times(1.51 * 60),
      times('end'),
      times('never'),
    ]).toEqual([[60, 120, 180], [100, 200], [70, 140, 210], [90, 180], [210], []]);
  },
  BEGIN_UNITS_ORDERED_LOOP() {
    const sim = ordered();
    const ids = () => sim.units('SU').map(({ id }) => id);
    expect(ids()).toEqual([7, 5, 3, 1, 6, 2, 4]);
    sim.deleteUnit(sim.addUnit('RS', 1));
    expect(ids()).toEqual([7, 5, 3, 1, 6, 2, 4]);
    expect(faultOf(() => sim.units('Su')).message).toContain(`Did you mean 'SU'?`);
  },
  BEGIN_GLOBAL_UNITS_ORDERED_LOOP() {
    const sim = ordered();
    sim.addUnit('RS', 1, { order: 2 });
    let seen;
    sim.register({ id: 'all', runStep: ({ units }) => void (seen = names(units)) });
    sim.run();
    expect(seen).toEqual(['SU#7', 'SU#5', 'SU#3', 'SU#1', 'RS#1', 'SU#6', 'SU#2', 'SU#4']);
    expect(names(sim.units())).toEqual(seen);
  },
  BEGIN_UNITS_LIST_LOOP() {
    const sim = ordered();
    for (const id of [4, 1, 6]) sim.unit('SU', id).connectTo(sim.unit('SU', 2));
    expect(names(sim.unit('SU', 2).from)).toEqual(['SU#4', 'SU#1', 'SU#6']);
  },
  BEGIN_EVENT_COLLECTION_LOOP() {
    expect(see(({ context, u }) => tags(context.events(u)), { before: withEvents })).toEqual(['b', 'c', 'late']);
    expect(
      see(({ context, u }) => tags(context.events(u)), { before: withEvents, options: { timeRule: '2.x' } }),
    ).toEqual(['b', 'c']);
  },
  'Simulation info and status'() {
    const status = ({ context: c }) => [
      c.begin,
      c.end,
      c.deltaT,
      c.steps,
      c.step,
      c.date,
      c.time,
      c.isFirstStep,
      c.isLastStep,
    ];
    const at = (clock) => new Date(`2024-06-01T${clock}Z`);
    expect(see(status, { options: { steps: undefined, end: '2024-06-01 00:03:01' } })).toEqual([
      at('00:00'),
      at('00:03:01'),
      60,
      4,
      3,
      at('00:03'),
      180,
      false,
      true,
    ]);
    const { sim, units } = chain(1, { steps: 1 });
    sim.register(source('both', (_, c) => c.isFirstStep && c.isLastStep, { type: 'boolean' }));
    sim.run();
    expect(units[0].value('both')).toBe(true);
  },
  DEFINE_FUNCTION_HOOK() {
    class Counter {
      id = 'counter';
      unitClass = 'SU';
      produces = { n: '' };
      version = '2';
      #start = 5;
      runStep({ units, step }, { n }) {
        for (const u of units) n.set(u, this.#start + step);
      }
    }
    const { sim, units } = chain(1);
    sim.register(new Counter());
    sim.run();
    expect([units[0].value('n'), sim.functions]).toMatchObject([
      10,
      [{ id: 'counter', version: '2', status: 'experimental' }],
    ]);
  },
  DECLARE_PRODUCED_VAR() {
    expect(codesWith(idle({ unitClass: 'RS', produces: { x: '' } }))).toEqual(['unknown-class']);
    expect(
      codesWith(
        source('x', () => 1),
        idle({ produces: { x: '' } }),
      ),
    ).toEqual(['duplicate-variable']);
  },
  DECLARE_UPDATED_VAR() {
    expect(
      codesWith(
        source('x', () => 1),
        idle({ updates: { x: '', created: '' } }),
      ),
    ).toEqual([]);
    expect(
      codesWith(
        idle({ updates: { x: '' } }),
        source('x', () => 1),
      ),
    ).toEqual(['duplicate-variable']);
  },
  DECLARE_REQUIRED_VAR() {
    expect(codesWith(idle({ requires: { x: '' } }))).toEqual(['missing-variable']);
    expect(
      codesWith(
        idle({ requires: { x: '' } }),
        source('x', () => 1),
      ),
    ).toEqual(['variable-order']);
    expect(
      codesWith(
        source('x', () => [], { type: 'vector' }),
        idle({ requires: { x: '' } }),
      ),
    ).toEqual(['missing-variable']);
  },
  DECLARE_REQUIRED_PREVVAR() {
    expect(
      codesWith(
        idle({ requires: { x: { previous: true } } }),
        source('x', () => 1),
      ),
    ).toEqual([]);
    expect(codesWith(idle({ requires: { x: { previous: true } } }))).toEqual(['missing-variable']);
  },
  DECLARE_USED_VAR() {
    expect(codesWith(idle({ uses: { x: '', far: { unitClass: 'GU' } } }))).toEqual([]);
    expect(refusal(({ none, u }) => none.get(u), { declare: { uses: { none: '' } } }).message).toContain(
      'Ask none.exists first',
    );
  },
  DECLARE_REQUIRED_INPUTDATA() {
    const { sim } = chain();
    sim.addUnit('SU', 9);
    sim.register(idle({ attributes: { area: '' } }));
    expect(sim.check()).toMatchObject([
      { code: 'missing-attribute', message: expect.stringContaining('SU#9 has none') },
    ]);
  },
  DECLARE_USED_INPUTDATA() {
    const declare = { attributes: { depth: { optional: true } } };
    expect(codesWith(idle(declare))).toEqual([]);
    expect(refusal(({ depth, u }) => depth.get(u), { declare }).code).toBe('missing-attribute');
  },
  DECLARE_FUNCTION_PARAM() {
    expect(codesWith(idle({ params: { k: { measure: 'm' } } }))).toEqual(['missing-parameter']);
  },
  DECLARE_REQUIRED_EXTRAFILE() {
    const inputDir = scratch();
    const { sim } = chain(1, { inputDir });
    sim.register(idle({ requiresFiles: ['rain.txt'] }));
    expect(codesOf(sim)).toEqual(['missing-file']);
    writeFileSync(join(inputDir, 'rain.txt'), '');
    expect(codesOf(sim)).toEqual([]);
  },
  DECLARE_USED_EXTRAFILE() {
    const about = {
      usesFiles: ['absent.txt'],
      usesEvents: ['GU'],
      updatesGraph: 'Adds ditches',
      updatesClasses: ['RS'],
    };
    const { sim } = chain();
    sim.register(idle(about));
    expect([sim.check(), sim.functions]).toMatchObject([[], [about]]);
  },
};

function codesWith(...functions) {
  const { sim } = chain();
  for (const fn of functions) sim.register(fn);
  return codesOf(sim);
}

for (const [name, test] of Object.entries(ROWS)) it(name, test);

it('has a test for each row of the manual, and a row for each test', () => {
  const [tables] = readFileSync(join(ROOT, 'docs', 'openfluid.md'), 'utf8').split('## Differences');
  const rows = [...tables.matchAll(/^\| `?([^`|]+?)(?:`| +\|)/gm)]
    .map(([, name]) => name)
    .filter((name) => !/^(OpenFLUID|-+)$/.test(name));
  expect(rows).toEqual(Object.keys(ROWS));
});
