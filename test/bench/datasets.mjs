import assert from 'node:assert';
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { openDataset } from '../../dist/engine/index.js';
import { timeBareParse, timeOpenDataset, writeLandscape } from './loading.mjs';

export const ROUJAN = fileURLToPath(new URL('../../../shared/openfluid/2.2/MHYDAS_Roujan', import.meta.url));
export const NO_DATA = existsSync(ROUJAN) ? undefined : { skipped: 'the Roujan project is missing' };

const DISCHARGE = 'water.surf.Q.downstream-rs';
/** The peak at RS 372 in OpenFLUID 2.2.0, and how far from it double precision may lie. */
const PEAK = 0.57642019;
const TOLERANCE = 2e-4;
/** A step in the flood that takes the longest replay to reach. */
const BEFORE_CHECKPOINT = 256;

function timed(work) {
  const begun = performance.now();
  work();
  return performance.now() - begun;
}

/** Roujan's run loop; then, from the end of that run, the first fork, why (of the peak) and rewind by one step. */
export async function roujan() {
  if (NO_DATA) return NO_DATA;
  const sim = await openDataset(ROUJAN);
  sim.check();
  // V8 goes on compiling the readers' code for a while, and would keep the run's waiting. A user's next cell comes later.
  await sleep(500);
  console.warn = () => undefined;
  const ms = timed(() => sim.run());
  const outlet = sim.unit('RS', 372);
  const { values } = outlet.series(DISCHARGE);
  const peak = Math.max(...values);
  assert(Math.abs(peak / PEAK - 1) < TOLERANCE, `Roujan peaked at ${peak}, not ${PEAK}.`);
  const fork = timed(() => sim.fork());
  const whyAt = (step) => timed(() => assert(sim.why(outlet, DISCHARGE, step).reproduced));
  const why = whyAt(values.indexOf(peak));
  const rewind = timed(() => sim.rewind());
  return { ms, fork, why, rewind, farWhy: whyAt(BEFORE_CHECKPOINT) };
}

export async function loading(size, bare) {
  const dir = mkdtempSync(join(tmpdir(), 'thalweg-bench-'));
  try {
    writeLandscape(dir, size);
    return { ms: bare ? timeBareParse(dir, size) : await timeOpenDataset(openDataset, dir, size) };
  } finally {
    rmSync(dir, { recursive: true });
  }
}
