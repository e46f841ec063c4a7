import { once } from 'node:events';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { nodeHost } from '../../../engine/node/host.js';
import { Kernel, sharedKernel } from '../../support/kernel.js';

const kernel = sharedKernel();

describe('requests', () => {
  it('tells what it is, and beats, even while a cell is busy', async () => {
    const id = kernel.start("console.log('going'); for (;;);");
    await kernel.until(({ parent, type }) => parent === id && type === 'stream');
    expect(await kernel.request('kernel_info_request', {}, 'control')).toMatchObject({
      status: 'ok',
      implementation: 'thalweg',
      language_info: { name: 'typescript', file_extension: '.ts' },
    });
    kernel.command({ action: 'heartbeat' });
    expect((await kernel.until(({ type }) => type === 'heartbeat')).content.beating).toBe(true);
    kernel.command({ action: 'interrupt' });
    await kernel.finish(id);
  });

  it('counts cells, but not silent or unstored ones', async () => {
    const count = (await kernel.run('1')).reply.execution_count;
    const silent = await kernel.run("const hushed = 2; console.log('no'); hushed", { silent: true });
    expect(silent.messages.map(({ type }) => type)).toEqual(['status', 'status']);
    expect((await kernel.run('hushed', { store_history: false })).result).toBe('2');
    expect((await kernel.run('3')).reply.execution_count).toBe(count + 1);
  });

  it('evaluates user expressions', async () => {
    const { reply } = await kernel.run('const four = 4', { user_expressions: { good: 'four * 2', bad: 'five' } });
    expect(reply.user_expressions).toMatchObject({
      good: { status: 'ok', data: { 'text/plain': '8' } },
      bad: { status: 'error', ename: 'TypeCheckError' },
    });
  });

  it.each([
    [true, 'aborted', '0'],
    [false, 'ok', '1'],
  ])('with stop_on_error %s, the cell behind an error is %s', async (stop, status, ran) => {
    await kernel.value('let ran = 0');
    kernel.start("await new Promise((r) => setTimeout(r, 300)); throw new Error('no')", { stop_on_error: stop });
    expect((await kernel.run('ran++')).reply.status).toBe(status);
    expect(await kernel.value('ran')).toBe(ran);
  });

  it('gives history by tail, range and search', async () => {
    const first = (await kernel.run('1 + 100')).reply.execution_count;
    await kernel.value('2 + 100', '1 + 100');
    const history = async (request: object) => (await kernel.request('history_request', request)).history;
    expect(await history({ hist_access_type: 'tail', n: 1, output: true })).toEqual([
      [1, first + 2, ['1 + 100', '101']],
    ]);
    expect(await history({ hist_access_type: 'range', session: 0, start: first, stop: first + 2 })).toEqual([
      [1, first, '1 + 100'],
      [1, first + 1, '2 + 100'],
    ]);
    expect(await history({ hist_access_type: 'search', pattern: '? + 1*' })).toHaveLength(3);
    expect(await history({ hist_access_type: 'search', pattern: '? + 1*', unique: true })).toEqual([
      [1, first + 1, '2 + 100'],
      [1, first + 2, '1 + 100'],
    ]);
  });

  it("is not held to Node's default heap", async () => {
    const limit = await kernel.value("import v8 from 'node:v8'; v8.getHeapStatistics().heap_size_limit");
    expect(Number(limit)).toBeGreaterThan(0.99 * nodeHost.memory());
  });
});

describe('bad messages', () => {
  it('drops one with a wrong signature, or with none', async () => {
    await kernel.value('let forged = false');
    const ids = ['wrong', ''].map((key) => kernel.send('execute_request', { code: 'forged = true' }, { key }));
    expect(await kernel.value('forged')).toBe('false');
    expect(kernel.received.filter(({ parent }) => ids.includes(parent!))).toEqual([]);
    await vi.waitFor(() => expect(kernel.log).toContain('its signature is wrong'), 10_000);
  });

  it('lives through broken frames, unknown types and missing fields', async () => {
    kernel.command({ action: 'frames', frames: ['nonsense'] });
    kernel.command({ action: 'frames', frames: ['<IDS|MSG>', 'x', '{'] });
    await kernel.published(kernel.send('weather_request'));
    for (const type of ['execute', 'complete', 'inspect', 'history', 'comm_info']) {
      expect((await kernel.request(`${type}_request`)).status, type).toBe('ok');
    }
  });
});

describe('input', () => {
  it('asks, after what was printed, and returns the answer', async () => {
    const id = kernel.start("console.log('first'); [input('Name? '), input('Key? ', { password: true })]");
    for (const [prompt, password, value] of [
      ['Name? ', false, 'Hérault'],
      ['Key? ', true, ''],
    ]) {
      const asked = await kernel.until(({ parent, content }) => parent === id && content.prompt === prompt);
      expect(asked).toMatchObject({ channel: 'stdin', type: 'input_request', content: { password } });
      await kernel.until(({ parent, content }) => parent === id && content.text === 'first\n');
      kernel.send('input_reply', { value }, { channel: 'stdin' });
    }
    expect((await kernel.finish(id)).result).toBe("[ 'Hérault', '' ]");
  });

  it('fails at once where nobody can answer', async () => {
    expect((await kernel.run('input()', { allow_stdin: false })).traceback).toContain('nobody to ask');
  });
});

describe('comms', () => {
  const listed = async (target_name: string) => (await kernel.request('comm_info_request', { target_name })).comms;

  it('accepts one from the browser, with binary data both ways', async () => {
    await kernel.value(`const heard: unknown[] = [];
      comms.register('echo', (comm, data) => {
        heard.push(data);
        comm.onMessage = (data, [bytes]) => comm.send({ got: data }, [bytes.subarray(1)]);
        comm.onClose = (data) => heard.push(data);
      });`);
    kernel.send('comm_open', { comm_id: 'c1', target_name: 'echo', data: { a: 1 } });
    const [, echo] = await kernel.published(
      kernel.send('comm_msg', { comm_id: 'c1', data: { b: 2 } }, { buffers: [[1, 2, 3]] }),
    );
    expect(echo).toMatchObject({
      type: 'comm_msg',
      content: { comm_id: 'c1', data: { got: { b: 2 } } },
      buffers: [[2, 3]],
    });
    expect(await listed('echo')).toEqual({ c1: { target_name: 'echo' } });
    expect(await listed('other')).toEqual({});
    kernel.send('comm_close', { comm_id: 'c1', data: { c: 3 } });
    expect(await listed('echo')).toEqual({});
    expect(await kernel.value('heard')).toBe('[ { a: 1 }, { c: 3 } ]');
  });

  it('opens one to the browser', async () => {
    const { of } = await kernel.run("const c = comms.open('panel', { n: 1 }); c.send({ n: 2 }); c.close(); c.send({})");
    const [{ comm_id, ...opened }] = of('comm_open');
    expect(opened).toEqual({ target_name: 'panel', data: { n: 1 } });
    expect(of('comm_msg')).toEqual([{ comm_id, data: { n: 2 } }]);
    expect(of('comm_close')).toEqual([{ comm_id, data: {} }]);
  });

  it('closes one that nobody listens to, or whose handler throws', async () => {
    await kernel.value("comms.register('faulty', () => { throw new Error('oops'); })");
    for (const target_name of ['nobody', 'faulty']) {
      const messages = await kernel.published(kernel.send('comm_open', { comm_id: 'c2', target_name, data: {} }));
      expect(messages[1]).toMatchObject({ type: 'comm_close', content: { comm_id: 'c2' } });
    }
  });
});

describe('the end of the kernel', () => {
  async function busyKernel() {
    const own = new Kernel();
    onTestFinished(() => own.stop());
    await own.ready();
    own.start("console.log('going'); for (;;);");
    await own.until(({ type }) => type === 'stream');
    return own;
  }

  it('comes cleanly on request, even in a loop', async () => {
    const own = await busyKernel();
    expect(await own.request('shutdown_request', { restart: true }, 'control')).toEqual({
      status: 'ok',
      restart: true,
    });
    own.command({ action: 'wait' });
    expect((await own.until(({ type }) => type === 'exit')).content.status).toBe(0);
  });

  it('comes when its parent dies, even in a loop', async () => {
    const own = await busyKernel();
    // The kernel shares this pipe, which closes only when both have ended.
    const closed = once(own.bridge.stderr, 'close');
    own.bridge.kill('SIGKILL');
    await expect(closed).resolves.toBeDefined();
  });
});
