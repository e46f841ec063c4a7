import fc from 'fast-check';
import { expect, it } from 'vitest';
import { convolve, emptyTransit, holdsWater, packLists } from '../../../engine/library/unit-hydrograph.js';

it('spreads an inflow over the steps by the ordinates', () => {
  const [hydrographs, transit] = [packLists([undefined, [0.25, 0.5, 0.25]]), emptyTransit()];
  const outflows = [8, 4, 0, 0, 0].map((inflow) => convolve(hydrographs, transit, 1, inflow));
  expect(outflows).toEqual([2, 5, 4, 1, 0]);
});

it('gives the convolution, with the hydrograph of the step in which each inflow came', () => {
  const forThreeUnits = (item) => fc.tuple(item, item, item);
  // Whole numbers add up exactly in any order.
  const ordinates = forThreeUnits(fc.array(fc.integer({ min: 0, max: 9 }), { minLength: 1, maxLength: 14 }));
  const step = fc.record({
    inflows: fc.oneof(fc.constant([0, 0, 0]), forThreeUnits(fc.constantFrom(0, 0, 1, 7, -2))),
    newOrdinates: fc.oneof(ordinates, { arbitrary: fc.constant(undefined), weight: 3 }),
  });
  const property = fc.property(ordinates, fc.array(step, { maxLength: 40, size: 'max' }), (lists, wetSteps) => {
    const steps = [...wetSteps, ...Array(14).fill({ inflows: [0, 0, 0] })];
    const transit = emptyTransit();
    const expected = [0, 1, 2].map(() => Array(steps.length + 14).fill(0));
    const actual = [[], [], []];
    steps.forEach(({ inflows, newOrdinates }, n) => {
      lists = newOrdinates ?? lists;
      for (const index of [2, 0, 1]) {
        lists[index].forEach((ordinate, i) => (expected[index][n + i] += ordinate * inflows[index]));
        actual[index].push(convolve(packLists(lists), transit, index, inflows[index]));
      }
    });
    expect(actual).toEqual(expected.map((outflows) => outflows.slice(0, steps.length)));
    expect([0, 1, 2].filter((index) => holdsWater(transit, index))).toEqual([]);
  });
  fc.assert(property, { seed: 3, numRuns: 300 });
});
