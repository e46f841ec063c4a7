// For a long run: THALWEG_RUNS=20000 npm test -- test/kernel/protocol/fuzz
import fc from 'fast-check';
import { describe, expect, it, vi } from 'vitest';
import { Codec } from '../../../kernel/node/wire.js';
import { sharedKernel } from '../../support/kernel.js';

const kernel = sharedKernel();
const numRuns = Number(process.env.THALWEG_RUNS ?? 250);
const timeout = 60_000 + 200 * numRuns;

const odd = fc.oneof(fc.jsonValue({ maxDepth: 2 }), fc.constantFrom(-1, 1.5, 1e300, '', [], { toString: 1 }, '😀'));
const mostly = (...sound: unknown[]) => fc.oneof({ arbitrary: fc.constantFrom(...sound), weight: 2 }, odd);
const some = (fields: Record<string, fc.Arbitrary<unknown>>) => fc.record(fields, { requiredKeys: [] });

const code = mostly('1 + 1', 'Math.', '`${', '/*', '"😀".', ')', '\0', 'import "', 'throw null');
const cursor = some({ code, cursor_pos: mostly(0, 2, 99), detail_level: odd });
const comm = some({ comm_id: mostly('a', 'b'), target_name: mostly('echo'), data: mostly({}) });
const COMMANDS = `debugInfo attach attach disconnect dumpCell setBreakpoints source stackTrace scopes variables
  inspectVariables evaluate continue next stepOut pause constructor`.split(/\s+/);

const CONTENTS = {
  execute_request: some({ code, silent: odd, store_history: odd, user_expressions: mostly({ a: '1' }, { a: [] }) }),
  complete_request: cursor,
  inspect_request: cursor,
  is_complete_request: cursor,
  history_request: some({
    hist_access_type: mostly('tail', 'range', 'search'),
    pattern: mostly('*', '[(*\\', '-?/*1*2'),
    n: odd,
    start: odd,
    session: odd,
  }),
  comm_info_request: comm,
  comm_open: comm,
  comm_msg: comm,
  comm_close: comm,
  debug_request: fc.record({
    seq: odd,
    command: mostly(...COMMANDS),
    arguments: fc.oneof(
      odd,
      some({
        code,
        expression: code,
        source: mostly({ path: 'nowhere' }),
        breakpoints: mostly([{ line: 1 }], [{ line: -1 }], [null]),
        frameId: mostly(1),
        variablesReference: mostly(1, 2 ** 30),
      }),
    ),
  }),
  nonsense: some({ code }),
};

const message = fc.oneof(
  ...Object.entries(CONTENTS).map(([type, content]) => ({
    arbitrary: content.map((fields) => ({ type, content: fields as object })),
    weight: type === 'debug_request' ? 6 : 1,
  })),
);

it('answers any message with a result or a clear error, and keeps its variables', { timeout }, async () => {
  await kernel.value("const kept = 42; comms.register('echo', (comm) => (comm.onMessage = (data) => comm.send(data)))");
  const refusals = new Set<string>();
  for (const { type, content } of fc.sample(message, { seed: 8, numRuns })) {
    const isDebug = type === 'debug_request';
    const sent = type === 'execute_request' ? { ...content, stop_on_error: false } : content;
    const id = kernel.send(type, sent, { channel: isDebug ? 'control' : 'shell' });
    await kernel.published(id);
    if (!type.endsWith('_request')) continue;
    const reply = await kernel.reply(id);
    kernel.received.length = 0;
    const about = JSON.stringify({ type, content, reply });
    if (isDebug && !reply.success) expect(reply.message, about).toMatch(/^(The|This|nowhere) .*\.$/s);
    if (reply.ename === 'BadMessage') refusals.add(reply.evalue);
    else if (type === 'execute_request') expect(reply.status, about).toMatch(/^(ok|error)$/);
    else if (!isDebug) expect(reply.status, about).toMatch(/^(ok|complete|incomplete|invalid)$/);
  }
  expect(refusals).toContain('In execute_request, code must be of type string, not object.');
  expect(kernel.log).not.toMatch(/\n\s+at /);
  expect(await kernel.value('kept')).toBe('42');
});

it('lives through bursts of messages on any channel, with interrupts among them', { timeout }, async () => {
  await kernel.request('debug_request', { command: 'disconnect' }, 'control');
  await kernel.value('const still = 43');
  const interrupt = fc.constant({ type: 'interrupt_request', content: {} });
  const sending = fc.tuple(
    fc.oneof({ arbitrary: message, weight: 9 }, interrupt),
    fc.constantFrom('shell', 'shell', 'control', 'stdin'),
  );
  for (const burst of fc.sample(fc.array(sending, { minLength: 10, maxLength: 10 }), {
    seed: 8,
    numRuns: numRuns / 25,
  })) {
    const ids = burst.map(([{ type, content }, channel]) => kernel.send(type, content, { channel }));
    const waiting = new Set(ids.filter((_, i) => burst[i][1] !== 'stdin'));
    const allServed = () => {
      for (const { parent, content } of kernel.received.splice(0)) {
        if (content.execution_state === 'idle') waiting.delete(parent!);
        // A cell that the debugger was asked to pause rightly waits.
        if (content.event === 'stopped') kernel.send('debug_request', { command: 'continue' }, { channel: 'control' });
      }
      expect(
        [...waiting].map((id) => ids.indexOf(id)),
        JSON.stringify(burst),
      ).toEqual([]);
    };
    await vi.waitFor(allServed, { timeout: 50_000, interval: 5 });
  }
  expect(kernel.log).not.toMatch(/\n\s+at /);
  expect(await kernel.value('still')).toBe('43');
});

describe('the comms of the extension', () => {
  const unit = mostly({ unitClass: 'SU', id: 1 }, { unitClass: 'SU', id: 7 }, { unitClass: [], id: {} });
  const [name, number] = [mostly('q', 'k', 'f', '__proto__'), mostly(0, 1, 2, 60)];
  const SET_UP = `const sim = simulation({ steps: 9, deltaT: 60 });
    const foot = sim.addUnit('SU', 1);
    sim.register({ id: 'f', unitClass: 'SU', params: { k: 1 }, produces: { q: '' },
      runStep({ params }, { q }) { q.set(foot, params.k); } });
    sim.step(3);`;

  /** Gives the one answer that a message must get. */
  async function ask(comm_id: string, data: object) {
    const sent = await kernel.published(kernel.send('comm_msg', { comm_id, data }));
    kernel.received.length = 0;
    const said = sent.filter(({ type, content }) => type !== 'status' && content.data?.kind !== 'changed');
    expect(said, JSON.stringify(data)).toMatchObject([{ type: 'comm_msg' }]);
    return said[0].content.data;
  }

  it('tell the panel what is wrong with an action, in our own words', { timeout }, async () => {
    await kernel.value(SET_UP);
    kernel.send('comm_open', { comm_id: 'panel', target_name: 'thalweg.inspector' });
    const action = fc.record({
      type: mostly(...'reset back step run stepFunction setParam breakOnValue removeBreakpoint why forget'.split(' ')),
      ...{ steps: number, stepsDone: number, id: number, functionId: name, name, variable: name, unit },
      ...{ side: mostly('above'), text: mostly('0.5', 'x') },
    });
    const focus = fc.record({ simulation: mostly('sim'), search: name, unit });
    const request = fc.record({
      focus: fc.oneof(focus, focus, odd),
      action: fc.oneof(action, action, odd),
      after: odd,
    });
    const notices = new Set<string>();
    for (const data of fc.sample(request, { seed: 8, numRuns })) {
      const { notice } = await ask('panel', data);
      if (notice) notices.add(notice.text);
    }
    // Our messages are sentences, and JavaScript's have no full stop.
    expect([...notices].filter((text) => !/[.?]$/.test(text))).toEqual([]);
    expect(notices.size).toBeGreaterThan(10);
  });

  it('answer each request of a live output, and leave its simulation alone', { timeout }, async () => {
    const { of, result } = await kernel.run(`${SET_UP} explore(sim); display(sim.why(foot, 'q')); sim.fingerprint()`);
    const views = of('display_data').flatMap(({ data }) => Object.values<Record<string, string>>(data));
    const tokens = views.flatMap((view) => view.live ?? view.token ?? []);
    expect(tokens).toHaveLength(2);
    for (const token of tokens)
      kernel.send('comm_open', { comm_id: token, target_name: 'thalweg.output', data: { token } });
    const units = fc.oneof(fc.array(unit, { maxLength: 2 }), odd);
    const request = fc.record({
      kind: mostly('show', 'copy', 'why'),
      key: name,
      unit,
      units,
      time: number,
      ask: number,
    });
    const asking = fc.tuple(fc.constantFrom(...tokens), some({ id: odd, request: fc.oneof(request, request, odd) }));
    const kinds = new Set<string>();
    for (const [token, data] of fc.sample(asking, { seed: 8, numRuns })) {
      const { kind, message } = await ask(token, data);
      kinds.add(kind);
      if (kind === 'error') expect(message, JSON.stringify(data)).toMatch(/\w\.$/);
    }
    expect([kinds, await kernel.value('sim.fingerprint()')]).toEqual([new Set(['answer', 'error']), result]);
  });
});

it('refuses a message whose signed frames were changed in any way', { timeout }, () => {
  const codec = new Codec('key');
  const frames = codec.encode({ type: 'execute_request', json: '{"code":"1"}' }).map((frame) => Buffer.from(frame));
  const property = fc.property(
    fc.nat(5),
    fc.nat(),
    fc.nat(3),
    fc.uint8Array({ maxLength: 3 }),
    (at, from, cut, put) => {
      const [frame, start] = [frames[at], from % frames[at].length];
      const changed = Buffer.concat([frame.subarray(0, start), put, frame.subarray(start + cut)]);
      fc.pre(!changed.equals(frame));
      expect(() => codec.decode(frames.with(at, changed))).toThrow(/^(parts are missing|its signature is wrong)$/);
    },
  );
  fc.assert(property, { seed: 8, numRuns });
});

it('drops a message that is nested too deep', async () => {
  const seq = JSON.parse('['.repeat(300) + ']'.repeat(300));
  kernel.send('debug_request', { seq, command: 'debugInfo' }, { channel: 'control' });
  await vi.waitFor(() => expect(kernel.log).toContain('nested more than 200 deep'), { timeout: 20_000 });
  expect(await kernel.value('1')).toBe('1');
});

it('searches history by a pattern of many stars', async () => {
  const code = `'${'a'.repeat(200)}1'`;
  await kernel.value(code);
  const search = async (end: string) =>
    (await kernel.request('history_request', { hist_access_type: 'search', pattern: '*a'.repeat(30) + end })).history;
  expect(await search('*b')).toEqual([]);
  expect(await search("*1'")).toEqual([[1, expect.any(Number), code]]);
});

it('goes on waiting for input after an answer that is not text', async () => {
  const id = kernel.start('input()');
  await kernel.until(({ parent, type }) => parent === id && type === 'input_request');
  for (const value of [{ toString: 1 }, 'yes']) kernel.send('input_reply', { value }, { channel: 'stdin' });
  expect((await kernel.finish(id)).result).toBe("'yes'");
});
