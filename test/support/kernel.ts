import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { stripVTControlCharacters } from 'node:util';
import { afterAll, beforeAll } from 'vitest';
import { temporaryJupyter } from './jupyter.js';

export interface Received {
  channel?: string;
  type: string;
  parent?: string;
  // eslint-disable-next-line @typescript-eslint/no-explicit-any -- JSON from the wire, which the tests are there to check
  content: any;
  buffers: number[][];
}

/** The kernel, in an empty folder, driven over the wire by jupyter_client. */
export class Kernel {
  readonly jupyter = temporaryJupyter({ extension: false });
  readonly received: Received[] = [];
  /** What the kernel has written to Jupyter's log. */
  log = '';
  readonly bridge = spawn(this.jupyter.python, [fileURLToPath(new URL('bridge.py', import.meta.url))], {
    cwd: this.jupyter.work,
    env: this.jupyter.env,
  });
  private readonly closed = once(this.bridge, 'exit');
  private readonly waiting = new Set<(message: Received) => void>();
  private sent = 0;

  constructor() {
    this.bridge.stderr.on('data', (chunk) => (this.log += chunk));
    createInterface(this.bridge.stdout).on('line', (line) => {
      const message = JSON.parse(line);
      this.received.push(message);
      for (const check of this.waiting) check(message);
    });
  }

  /** The first message that matches, whether it has come or is to come. */
  async until(matches: (message: Received) => boolean): Promise<Received> {
    const coming = (resolve: (message: Received) => void) => {
      const check = (message: Received) => matches(message) && this.waiting.delete(check) && resolve(message);
      this.waiting.add(check);
    };
    const found = this.received.find(matches) ?? (await Promise.race([new Promise(coming), this.closed]));
    if (Array.isArray(found)) throw new Error(`Jupyter's client has ended:\n${this.log}`);
    return found;
  }

  /** Gives the process id, once the kernel answers. */
  async ready(): Promise<number> {
    return (await this.until(({ type }) => type === 'ready')).content.pid;
  }

  command(command: object) {
    this.bridge.stdin.write(`${JSON.stringify(command)}\n`);
  }

  /** Sends a message, and gives its id. */
  send(
    type: string,
    content: object = {},
    more: { channel?: string; key?: string; buffers?: number[][]; metadata?: object } = {},
  ) {
    const id = `message-${++this.sent}`;
    this.command({ id, type, content, channel: 'shell', ...more });
    return id;
  }

  /** Waits until a message has been dealt with, and gives what was published for it. */
  async published(id: string) {
    await this.until(({ parent, content }) => parent === id && content.execution_state === 'idle');
    return this.received.filter(({ parent, channel }) => parent === id && channel === 'iopub');
  }

  async reply(id: string) {
    return (await this.until(({ parent, type }) => parent === id && type.endsWith('_reply'))).content;
  }

  request(type: string, content: object = {}, channel = 'shell') {
    return this.reply(this.send(type, content, { channel }));
  }

  /** Sends a cell without waiting for it. */
  start(code: string, options: object = {}) {
    return this.send('execute_request', { code, silent: false, store_history: true, allow_stdin: true, ...options });
  }

  /** Waits for a cell, and gives what it showed. */
  async finish(id: string) {
    const [reply, messages] = await Promise.all([this.reply(id), this.published(id)]);
    const of = (wanted: string) => messages.filter(({ type }) => type === wanted).map(({ content }) => content);
    const printed = (stream: string) =>
      of('stream')
        .map(({ name, text }) => (name === stream ? text : ''))
        .join('');
    return {
      reply,
      messages,
      of,
      stdout: printed('stdout'),
      stderr: printed('stderr'),
      result: of('execute_result')[0]?.data['text/plain'] as string | undefined,
      traceback: stripVTControlCharacters(of('error')[0]?.traceback.join('\n') ?? ''),
    };
  }

  run(code: string, options: object = {}) {
    return this.finish(this.start(code, options));
  }

  /** Runs cells that must succeed, and gives the text of the last one's result. */
  async value(...cells: string[]) {
    let result;
    for (const code of cells) {
      const done = await this.run(code);
      if (done.reply.status !== 'ok') throw new Error(`${code}\n${done.traceback}`);
      result = done.result;
    }
    return result;
  }

  /** Runs a cell that must fail, and gives its traceback. */
  async error(code: string) {
    const { reply, traceback } = await this.run(code);
    if (reply.status !== 'error') throw new Error(`This cell should have failed: ${code}`);
    return traceback;
  }

  /** Writes a file in the notebook's folder. */
  write(name: string, text: string | Uint8Array) {
    const path = join(this.jupyter.work, name);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, text);
  }

  async stop() {
    this.bridge.stdin.end();
    await this.closed;
    this.jupyter.remove();
  }
}

/** One kernel for all the tests of a file. */
export function sharedKernel(): Kernel {
  const kernel = new Kernel();
  beforeAll(async () => void (await kernel.ready()));
  afterAll(() => kernel.stop());
  return kernel;
}
