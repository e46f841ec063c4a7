import assert from 'node:assert';
import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { morelSeytoux, openDataset, sweep } from '../../dist/engine/index.js';
import { NO_DATA, ROUJAN } from './datasets.mjs';

const MEASURE = fileURLToPath(new URL('measure.mjs', import.meta.url));
const factors = (members) => Array.from({ length: members }, (_, i) => 0.5 + (4.5 * i) / members);
const peakOf = (sim) => Math.max(...sim.unit('RS', 372).series('water.surf.Q.downstream-rs').values);

function checkPeaks(peaks, members) {
  assert.equal(peaks.filter((peak) => peak > 0).length, members);
  assert(peaks[0] > 2 * peaks.at(-1), 'A soil that takes more water must lower the peak.');
}

/** Timed from the start of its process, as the baseline's processes are. */
export async function sweeping(members) {
  if (NO_DATA) return NO_DATA;
  console.warn = () => undefined;
  const vary = { [morelSeytoux.id]: { CoeffMultiKs: factors(members) } };
  const rows = await sweep(await openDataset(ROUJAN), { vary, collect: peakOf, workers: 2 });
  checkPeaks(
    rows.map(({ value }) => value),
    members,
  );
  return { ms: performance.now() };
}

/** Every second member, in a plain loop. */
export async function half(members, parity) {
  console.warn = () => undefined;
  const sim = await openDataset(ROUJAN);
  const own = factors(members).filter((_, i) => i % 2 === parity);
  const peaks = own.map((CoeffMultiKs) => {
    const member = sim.fork();
    member.setParams(morelSeytoux.id, { CoeffMultiKs });
    member.run();
    return peakOf(member);
  });
  checkPeaks(peaks, own.length);
  return { ms: performance.now() };
}

export async function sideBySide(members) {
  if (NO_DATA) return NO_DATA;
  const start = (parity) =>
    promisify(execFile)(process.execPath, [
      ...process.execArgv,
      MEASURE,
      JSON.stringify(['experiments', 'half', members, parity]),
    ]);
  const halves = await Promise.all([0, 1].map(start));
  return { ms: Math.max(...halves.map(({ stdout }) => JSON.parse(stdout).ms)) };
}
