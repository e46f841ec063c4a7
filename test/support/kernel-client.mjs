// A small Jupyter client for plain Node scripts, such as benchmarks. It needs a build, and neither Python nor Vitest.
//
//   const kernel = await startKernel();
//   const { result, stdout } = await kernel.run('1 + 1');   // result is '2'; throws if the cell fails
//   await kernel.stop();
import { spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Dealer, Subscriber } from 'zeromq';
import { kernelCommand } from '../../dist/kernel/node/cli/registration.js';
import { Codec } from '../../dist/kernel/node/wire.js';

async function freePorts(names) {
  const servers = names.map(() => createServer().listen(0, '127.0.0.1'));
  await Promise.all(servers.map((server) => once(server, 'listening')));
  const ports = Object.fromEntries(names.map((name, i) => [`${name}_port`, servers[i].address().port]));
  await Promise.all(servers.map((server) => once(server.close(), 'close')));
  return ports;
}

/**
 * Starts a kernel in `cwd`. `command` makes its command line from a connection file, to start another than ours.
 * `runtime` is a folder for that file, to start a kernel again as Jupyter does.
 */
export async function startKernel({ cwd = process.cwd(), command = kernelCommand, runtime } = {}) {
  const folder = runtime ?? mkdtempSync(join(tmpdir(), 'thalweg-client-'));
  const file = join(folder, 'connection.json');
  const ports = await freePorts(['shell', 'iopub', 'stdin', 'control', 'hb']);
  const key = randomUUID();
  writeFileSync(
    file,
    JSON.stringify({ ...ports, key, ip: '127.0.0.1', transport: 'tcp', signature_scheme: 'hmac-sha256' }),
  );
  const [program, ...args] = command(file);
  const child = spawn(program, args, { cwd, stdio: ['ignore', 'inherit', 'inherit'] });
  const exited = once(child, 'exit');

  const codec = new Codec(key);
  const shell = new Dealer({ linger: 0, reconnectInterval: 10 });
  const iopub = new Subscriber({ linger: 0, reconnectInterval: 10 });
  shell.connect(`tcp://127.0.0.1:${ports.shell_port}`);
  iopub.connect(`tcp://127.0.0.1:${ports.iopub_port}`);
  iopub.subscribe();

  const exchanges = new Map();
  async function listen(socket) {
    for await (const frames of socket) {
      const { header, content, identities } = codec.decode(frames);
      const exchange = exchanges.get(JSON.parse(frames[identities.length + 3]).msg_id);
      if (!exchange) continue;
      if (socket === shell) exchange.reply = content;
      else if (header.msg_type === 'status') exchange.idle ||= content.execution_state === 'idle';
      else exchange.outputs.push({ type: header.msg_type, ...content });
      if (exchange.reply && exchange.idle) exchange.resolve(exchange);
    }
  }
  void listen(shell);
  void listen(iopub);

  /** Sends a request, and gives its `reply` and `outputs` once the kernel is idle. One at a time. */
  async function request(type, content = {}) {
    const frames = codec.encode({ type, json: JSON.stringify(content) });
    // A comm's message gets no reply.
    const reply = type.endsWith('_request') ? undefined : {};
    const answered = new Promise((resolve) =>
      exchanges.set(JSON.parse(frames[2]).msg_id, { outputs: [], resolve, reply }),
    );
    await shell.send(frames);
    const exchange = await Promise.race([answered, exited.then(() => undefined)]);
    exchanges.delete(JSON.parse(frames[2]).msg_id);
    if (!exchange) throw new Error(`The kernel ended during ${type}.`);
    return exchange;
  }

  async function run(code) {
    const { reply, outputs } = await request('execute_request', { code, silent: false, allow_stdin: false });
    if (reply.status !== 'ok') throw new Error(`The cell failed:\n${reply.traceback?.join('\n')}`);
    const printed = outputs.filter(({ name }) => name === 'stdout').map(({ text }) => text);
    const result = outputs.find(({ type }) => type === 'execute_result')?.data['text/plain'];
    return { result, stdout: printed.join(''), outputs };
  }

  async function stop() {
    child.kill();
    await exited;
    shell.close();
    iopub.close();
    if (!runtime) rmSync(folder, { recursive: true, force: true });
  }

  // IOPub loses what is sent before our subscription arrives, so ask until a whole exchange gets through.
  // Ask again only after a reply: stock tslab, which benchmarks start too, hangs if requests pile up.
  for (let heard = false; !heard;) {
    const probe = request('kernel_info_request');
    const exchange = [...exchanges.values()].at(-1);
    const missed = async () => {
      while (!exchange.reply && child.exitCode === null && child.signalCode === null) await sleep(10);
      await sleep(50);
    };
    probe.catch(() => {});
    heard = Boolean(await Promise.race([probe, missed()]));
  }
  return { run, request, stop, pid: child.pid };
}
