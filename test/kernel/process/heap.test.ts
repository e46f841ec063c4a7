import { join } from 'node:path';
import { expect, it, onTestFinished, vi } from 'vitest';
import { registerKernel } from '../../../kernel/node/cli/registration.js';
import { machineMemory } from '../../../kernel/node/heap.js';
import { folder } from '../../engine/formats/support.js';
import { startKernel } from '../../support/kernel-client.mjs';
import { readJson } from '../notebook/support.js';

/** Starts the kernel as kernel.json says, with any more options for Node. */
async function installed(...options: string[]) {
  const data = folder();
  registerKernel(data);
  const { argv } = readJson(join(data, 'kernels', 'thalweg', 'kernel.json'));
  expect(argv.join(' ')).not.toContain('space-size');
  const command = (file) => [argv[0], ...options, ...argv.slice(1, -1), file];
  const kernel = await startKernel({ cwd: folder(), command });
  onTestFinished(kernel.stop);
  const number = async (code) => Number((await kernel.run(code)).result);
  return {
    kernel,
    pid: await number('process.pid'),
    heap: await number(`require('node:v8').getHeapStatistics().heap_size_limit`),
  };
}

it('sizes its heap for the machine that it runs on, and does not outlive the process that Jupyter knows', async () => {
  const { kernel, pid, heap } = await installed();
  expect(heap / machineMemory()).toBeCloseTo(1, 1);
  process.kill(kernel.pid, 'SIGKILL');
  await vi.waitFor(() => expect(() => process.kill(pid, 0)).toThrow(), { timeout: 30_000 });
});

it('keeps the size that an earlier kernel.json gives', async () => {
  const { kernel, pid, heap } = await installed('--max-old-space-size=1000');
  expect([pid, Math.round(heap / 2 ** 30)]).toEqual([kernel.pid, 1]);
});
