import fc from 'fast-check';
import { expect, it } from 'vitest';
import { route, toKernels, transitWith } from '../../../engine/library/mhydas/transit.js';

// Whole numbers add up exactly in any order.
const each = (item) => fc.tuple(item, item, item);
const kernels = each(fc.array(fc.integer({ min: 0, max: 9 }), { minLength: 1, maxLength: 14 }));
const inflows = fc.oneof(fc.constant([0, 0, 0]), each(fc.constantFrom(0, 0, 1, 7)));

// Unit 2 flows into unit 0. Unit 1, whose cells lie between theirs, may be deleted.
const upstream = { sources: Int32Array.of(2), targets: Int32Array.of(0) };

function check(lists, steps, deletedAt) {
  let transit = transitWith(toKernels(lists), undefined);
  const expected = [0, 1, 2].map(() => new Float64Array(steps.length + 60));
  const outflow = new Float64Array(3);
  const faults = [];
  [...steps, ...Array(40).fill({ inflows: [0, 0, 0] })].forEach(({ inflows, kernels }, n) => {
    if (kernels) transit = transitWith(toKernels((lists = kernels)), transit);
    const cells = n < deletedAt ? Int32Array.of(2, 1, 0) : Int32Array.of(2, 0);
    for (const u of cells) {
      const q = inflows[u] + (u === 0 ? expected[2][n] : 0);
      lists[u].forEach((share, i) => (expected[u][n + i] += share * q));
    }
    const stopped = route(transit, cells, upstream, Float64Array.from(inflows), outflow);
    for (const u of cells) if (stopped !== -1 || outflow[u] !== expected[u][n]) faults.push({ n, u });
  });
  expect(faults).toEqual([]);
  expect(transit.due.every((cell) => cell === 0)).toBe(true);
  expect(transit.lasting).toBe(0);
}

it('gives the plain convolution, with the kernel of the step in which each inflow came', () => {
  const step = fc.record({ inflows, kernels: fc.oneof(kernels, { arbitrary: fc.constant(undefined), weight: 3 }) });
  const steps = fc.array(step, { maxLength: 40, size: 'max' });
  fc.assert(fc.property(kernels, steps, fc.nat(80), check), { seed: 3, numRuns: 300 });
});

it('does so over hundreds of steps, in which the water due is moved back to the start of its array', () => {
  const steps = fc.array(fc.record({ inflows }), { minLength: 600, maxLength: 620 });
  fc.assert(fc.property(kernels, steps, fc.nat(900), check), { seed: 4, numRuns: 10 });
});
