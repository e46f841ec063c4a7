import fc from 'fast-check';
import { expect, it, vi } from 'vitest';
import { sharedKernel } from '../../support/kernel.js';

const kernel = sharedKernel();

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

it('answers any message with a result or a clear error, and keeps its variables', async () => {
  await kernel.value("const kept = 42; comms.register('echo', (comm) => (comm.onMessage = (data) => comm.send(data)))");
  const refusals = new Set<string>();
  for (const { type, content } of fc.sample(message, { seed: 8, numRuns: 250 })) {
    const isDebug = type === 'debug_request';
    const sent = type === 'execute_request' ? { ...content, stop_on_error: false } : content;
    const id = kernel.send(type, sent, { channel: isDebug ? 'control' : 'shell' });
    await kernel.published(id);
    if (!type.endsWith('_request')) continue;
    const reply = await kernel.reply(id);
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
