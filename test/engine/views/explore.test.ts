import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { describe, expect, it, vi } from 'vitest';
import type { Simulation } from '../../../engine/index.js';
import { connectViews } from '../../../kernel/cells/views.js';
import { receiveComm } from '../../../kernel/protocol/comms.js';
import { attachFrontend } from '../../../kernel/protocol/frontend.js';
import type { ExploreState } from '../../../engine/views/explore/protocol.js';
import { explore } from '../../../engine/views/index.js';
import { fromPayload, fromStored } from '../../../labextension/draw/map/codec.js';
import { empty, ran, scripted, tree, twoFields } from './landscapes.js';
import { EXPLORE, explorerOf, namesOf, valley } from './maps.js';
import { bundles, readSvg } from './shown.js';

connectViews();

const hours = (values: number[], measure?: string) => ({
  times: values.map((_, i) => new Date(Date.UTC(2024, 5, 1, i))),
  values,
  measure,
});

describe('the copy that explore stores', () => {
  it('opens a finished run on the peak of the discharge at the outlet', async () => {
    const sim = ran(twoFields());
    const { start, fields, choices, links } = await explorerOf(() => explore(sim));
    const { times, values } = sim.unit('SU', 2).series('q');
    expect(start).toMatchObject({ units: [{ id: 2 }], time: +times[values.indexOf(Math.max(...values))] });
    expect(choices.map(({ label }) => label)).toEqual(['q (m3/s)', 'rain (mm)', 'storage (m3)', 'area (m2)', 'crop']);
    expect([fields[0].total, fields[0].times.length, links]).toEqual([144, 144, true]);
    values.forEach((value, step) => expect(fields[0].frames[2 * step + 1] / value).toBeCloseTo(1, 4));
  });

  it('keeps a peak that falls between its frames on the scale and the chart', async () => {
    const sim = scripted(2, 5000, 'kg', (id, step) => (id === 1 && step === 1234 ? 90 : id));
    const [field] = (await explorerOf(() => explore(sim, { step: 0, units: sim.unit('SU', 1) }))).fields;
    expect([field.total, field.times.length <= 240, Math.max(...field.frames)]).toEqual([5000, true, 2]);
    expect(Math.max(...field.traces[0].values)).toBe(90);
    expect(field.scale.bounds.at(-1)).toBeGreaterThan(80);
  });

  it('converts what was observed, for the variables that it fits, and averages the rain', async () => {
    const sim = ran(twoFields());
    const { fields, rain } = await explorerOf(() => explore(sim, { observed: hours([10, 20], 'L/s'), rain: 'rain' }));
    expect([...fields[0].observed[0].values]).toEqual([0.01, 0.02]);
    expect(fields.map(({ observed }) => observed.length)).toEqual([1, 0, 0, 0, 0]);
    expect([rain!.name, ...rain!.values.slice(4, 8)]).toEqual(['mean rain (mm)', 2, 2, 0, 0]);
  });

  it('colours text and booleans by their levels', async () => {
    const sim = scripted(2, 3, { type: 'boolean' }, (id, step) => step >= id);
    const [{ scale, frames }] = (await explorerOf(() => explore(sim))).fields;
    expect(Array.from(frames, (code) => scale.levels![code]).join()).toBe('false,false,true,false,true,true');
  });

  it('draws a units matrix as a grid, and bears an empty simulation', async () => {
    const sim = empty();
    expect((await explorerOf(() => explore(sim))).sheet.notes[0]).toContain('no units yet');
    sim.buildUnitsMatrix('cell', 70, 50);
    expect((await explorerOf(() => explore(sim))).sheet.layers[0].raster).toMatchObject({ across: 70, down: 50 });
  });

  it('stays under 2 MB', { timeout: 60_000 }, async () => {
    const sim = ran(await valley(200, 100));
    const [bundle] = bundles(() => explore(sim));
    expect(JSON.stringify(bundle, null, 1).length).toBeLessThan(2_000_000);
    expect((await fromStored(bundle[EXPLORE])).fields[0].times.length).toBeGreaterThan(20);
    expect(readSvg(bundle['image/svg+xml']).texts).toContain('q (m3/s), log scale');
  });

  it.each([
    [{ color: 'qq' }, 'unknown-variable'],
    [{ color: ['q', 'rain'] }, 'measure-clash'],
    [{ color: 3 }, 'bad-option'],
    [{ step: 144 }, 'bad-step'],
    [{ observed: [1, 2] }, 'bad-series'],
    [{ observed: hours([1], 'kg') }, 'measure-clash'],
    [{ rain: 'snow' }, 'unknown-variable'],
  ])('refuses %j', (options, code) => {
    expect(() => explore(ran(twoFields()), options as never)).toThrow(expect.objectContaining({ code }));
  });
});

describe('a live explorer', () => {
  let opened = 0;
  /** Plays the page's part on a comm. */
  function connect(token: string) {
    const id = `comm-${++opened}`;
    const heard = [];
    attachFrontend({
      publish(type, content, buffers = []) {
        if (content['comm_id'] === id)
          heard.push({ type, ...content['data'], buffers: buffers.map(({ buffer }) => buffer) });
      },
    } as never);
    const send = (type: string, data = {}) =>
      receiveComm({ type, content: { comm_id: id, target_name: 'thalweg.output', data }, buffers: [] } as never);
    send('comm_open', { token });
    const ask = (request: object) => (send('comm_msg', { id: 1, request }), heard.at(-1));
    return {
      heard,
      ask,
      show: (wish: object) => fromPayload<ExploreState>(ask({ kind: 'show', ...wish })),
      close: () => send('comm_close'),
    };
  }
  const viewOf = (sim: Simulation) => bundles(() => explore(sim))[0][EXPLORE];

  it('sends each cell of any frame exactly, and nothing twice', async () => {
    const sim = ran(await valley(150));
    const { token, start, sheet: stored } = viewOf(sim);
    const page = connect(token);
    const { sheet } = page.show(start);
    expect([stored.layers[0].raster.stride, sheet.layers[0].raster!.stride]).toEqual([2, 1]);
    const patch = page.show({ ...start, time: +sim.dateOf(3) });
    expect(Object.keys(patch)).toEqual(['frame']);
    expect([...patch.frame.values]).toEqual(
      Array.from(sheet.layers[0].ids, (id) => sim.unit('cell', id).value('q', 3)),
    );
  });

  it('pushes few updates from a tight loop, the last among them, and a changed landscape', async () => {
    const sim = tree(3);
    const { token, start } = viewOf(sim);
    const page = connect(token);
    page.show(start);
    const now = vi.spyOn(performance, 'now').mockReturnValue(1e6);
    for (let i = 0; i < 100; i++) sim.step();
    now.mockRestore();
    expect(page.heard.filter(({ kind }) => kind === 'update')).toHaveLength(1);
    sim.addUnit('RS', 7);
    await vi.waitFor(() => expect(fromPayload<ExploreState>(page.heard.at(-1)).frame.index).toBe(99), {
      timeout: 10_000,
    });
    expect(namesOf(fromPayload<ExploreState>(page.heard.at(-1)).sheet)).toContain('RS#7');
    page.close();
    expect(sim.world.listeners).toEqual([]);
  });

  it('tells why, or why it cannot', () => {
    const sim = ran(twoFields());
    const { token, start } = viewOf(sim);
    const ask = (id: number) =>
      connect(token).ask({ kind: 'why', key: start.key, time: +sim.dateOf(3), unit: { unitClass: 'SU', id } });
    expect(ask(2).data).toMatchObject({ subtitle: expect.stringContaining('step 3'), root: { name: 'q' } });
    expect(ask(9)).toMatchObject({ kind: 'error', message: expect.stringContaining('SU#9') });
  });

  it('is refused by a kernel that did not make it', () => {
    expect(connect('another').heard.map(({ type }) => type)).toEqual(['comm_close']);
  });

  it('keeps no simulation alive', async () => {
    setFlagsFromString('--expose-gc');
    const collect = runInNewContext('gc');
    const { page, weak } = (() => {
      const sim = ran(twoFields());
      const { token, start } = viewOf(sim);
      const page = connect(token);
      page.show(start);
      return { page, weak: new WeakRef(sim.world) };
    })();
    await vi.waitFor(() => (collect(), expect(page.heard.at(-1).type).toBe('comm_close')), { timeout: 10_000 });
    expect(weak.deref()).toBeUndefined();
  });
});
