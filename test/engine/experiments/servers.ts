// The servers that the queue's tests start, all on the loopback address.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { connect, createServer, type AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { afterAll, onTestFinished } from 'vitest';
import { COMMAND } from '../../support/jupyter.js';

export const secret = 'the secret of this test';
export const HAS_REDIS = spawnSync('redis-server', ['--version']).status === 0;

export async function listen(server) {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return (server.address() as AddressInfo).port;
}

export async function freePort() {
  const server = createServer();
  const port = await listen(server);
  await new Promise((resolve) => server.close(resolve));
  return port;
}

/** Starts processes in a folder of their own, and ends them after the calling suite. */
export function processes() {
  const dir = mkdtempSync(join(tmpdir(), 'thalweg-queue-'));
  const children = [];
  afterAll(async () => {
    await Promise.all(children.map((child) => child.kill()));
    rmSync(dir, { recursive: true });
  });

  async function start(command, args, ready) {
    const running = spawn(command, args, { cwd: dir, env: { ...process.env, THALWEG_SECRET: secret, TMPDIR: dir } });
    const exited = once(running, 'exit').then(() => undefined);
    const child = { log: '', exited, kill: () => (running.kill('SIGKILL'), exited) };
    children.push(child);
    for (const stream of [running.stdout, running.stderr]) stream.on('data', (chunk) => (child.log += chunk));
    while (!child.log.includes(ready)) {
      if (running.exitCode !== null) throw new Error(child.log);
      await sleep(50);
    }
    return child;
  }

  return {
    dir,
    startRedis: (port, ...more) =>
      start('redis-server', ['--port', `${port}`, '--bind', '127.0.0.1', '--save', '', ...more], 'Ready to accept'),
    startWorker: (queue) => start(process.execPath, [COMMAND, 'worker', '--queue', queue, '--workers', '1'], 'Serving'),
  };
}

/** A link to a local port that carries `bytesPerSecond` each way, shared by all its connections. Gives its own port. */
export function slowLink(port, bytesPerSecond) {
  const freeAt = [0, 0];
  const server = createServer((near) => {
    const ends = [near, connect(port, '127.0.0.1')];
    ends.forEach(async (from, way) => {
      const to = ends[1 - way];
      to.on('error', () => undefined);
      try {
        for await (const chunk of from) {
          freeAt[way] = Math.max(freeAt[way], Date.now()) + (1000 * chunk.length) / bytesPerSecond;
          await sleep(freeAt[way] - Date.now());
          to.write(chunk);
        }
        to.end();
      } catch {
        to.destroy();
      }
    });
  });
  onTestFinished(() => void server.close());
  return listen(server);
}
