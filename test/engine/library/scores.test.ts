import { inspect } from 'node:util';
import { expect, it } from 'vitest';
import { bias, kge, nse, rmse } from '../../../engine/index.js';
import { faultOf } from '../support.js';

const series = (values, { hours = values.map((_, i) => i), ...labels } = {} as Record<string, never>) => ({
  times: hours.map((hour) => new Date(Date.UTC(2024, 0, 1) + hour * 3_600_000)),
  values,
  ...labels,
});

it('gives the values worked out by hand', () => {
  const [simulated, observed] = [series([2, 4, 6, 8]), series([1, 2, 3, 4])];
  expect([nse, kge, rmse, bias].map((score) => score(simulated, observed).value)).toEqual(
    [1 - 30 / 5, 1 - Math.SQRT2, Math.sqrt(7.5), 2.5].map((value) => expect.closeTo(value, 12)),
  );
  expect(kge(series([2.5, 2.5, 2.5, 2.5]), observed).value).toBeCloseTo(1 - Math.SQRT2, 12);
  expect(kge(series([4, 3, 2, 1]), observed).value).toBeCloseTo(-1, 12);
});

it('pairs by date in any order, and says what it used and left out', () => {
  const observed = series([9, 3, NaN, 1, 9, null, 9], { hours: [7, 2, 1, 0, -1, 3, 0.5] });
  const score = bias(series([2, 4, 6, 8]), observed);
  expect([score + 0, score > 1, score.toFixed(1), JSON.stringify(score)]).toEqual([2, true, '2.0', '2']);
  expect(inspect(score)).toBe('2 (bias of 2 pairs; left out: 2 in gaps, 2 outside the period, 1 between steps)');
  expect(bias(series([2, 4, 6, 8]), observed, { interpolate: true }).value).toBe((1 + 3 - 6) / 3);
  expect(bias(series([2, 4, 6, 8]), observed, { from: '2024-01-01 01:00' })).toMatchObject({ value: 3, pairs: 1 });
});

it('converts measures, and refuses what has no score', () => {
  const [cubic, litres] = [series([1, 2], { measure: 'm3/s' }), series([1000, 2000], { measure: 'L/s' })];
  expect(nse(cubic, litres).value).toBe(1);
  const refused = [
    [series([1, 2], { measure: 'mm' }), 'measure-clash'],
    [series([1, 2], { hours: [5, 6] }), 'no-pairs'],
    [series([3, 3]), 'no-score'],
    [series([1, '2']), 'bad-series'],
    [series([1, Infinity]), 'bad-series'],
    [[1, 2], 'bad-series'],
  ];
  for (const [observed, code] of refused) expect(faultOf(() => nse(cubic, observed as never)).code).toBe(code);
  expect(faultOf(() => rmse(cubic, series([1], { hours: [0.5] }))).message).toContain('interpolate: true');
});
