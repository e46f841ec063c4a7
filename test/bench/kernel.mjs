import { createRequire } from 'node:module';
import { startKernel } from '../support/kernel-client.mjs';
import { cascade } from './cascade.mjs';
import { verified } from './engine.mjs';

const median = (numbers) => numbers.sort((a, b) => a - b)[numbers.length >> 1];

/** The cascade's own text, typed and checked like any cell. */
export async function cascadeInCell(size, steps) {
  const kernel = await startKernel();
  const body = String(cascade)
    .replace(/^.*\n/, '')
    .replace(/return (.*);\n}$/, 'console.log(JSON.stringify($1));');
  await kernel.run(`const size = ${size}, steps = ${steps};`);
  const { stdout } = await kernel.run(body);
  await kernel.stop();
  return verified(JSON.parse(stdout), size, steps);
}

/** How long a kernel takes to answer: at launch, for a cell and for a completion, early and after many cells. */
export async function latency(which, cells) {
  const tslab = (file) => [
    process.execPath,
    createRequire(import.meta.url).resolve('tslab/bin/tslab'),
    'kernel',
    '--config-path',
    file,
  ];
  const timed = async (work) => {
    const begun = performance.now();
    await work();
    return performance.now() - begun;
  };
  let kernel;
  const first = await timed(async () => {
    kernel = await startKernel(which === 'tslab' ? { command: tslab } : {});
    await kernel.run('1 + 1');
  });
  const [cell, completion] = [[], []];
  for (let i = 0; i < cells; i++) {
    cell.push(await timed(() => kernel.run(`const x${i} = ${i ? `x${i - 1} + 1` : 0}; x${i}`)));
    completion.push(
      await timed(() => kernel.request('complete_request', { code: `x${i}.to`, cursor_pos: `x${i}.to`.length })),
    );
  }
  await kernel.stop();
  const [early, late] = [(times) => median(times.slice(20, 100)), (times) => median(times.slice(-80))];
  return {
    first,
    cell: early(cell),
    completion: early(completion),
    lateCell: late(cell),
    lateCompletion: late(completion),
  };
}
