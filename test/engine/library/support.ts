import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, vi } from 'vitest';
import { gaugeRain, hayamiField, hayamiReach, morelSeytoux, simulation } from '../../../engine/index.js';

export const BEGIN = '2024-06-01';
export const TIME_RULES = ['1.6', '2.x'] as const;
export const NAMES = {
  P: 'water.atm-surf.H.rain',
  R: 'water.surf.H.runoff',
  I: 'water.surf.H.infiltration',
  Qsu: 'water.surf.Q.downstream-su',
  Qrs: 'water.surf.Q.downstream-rs',
  h: 'water.surf.H.level-rs',
};

/** A series from pairs of minutes since the begin date and values. */
export const seriesOf = (pairs, more = {}) => ({
  times: pairs.map(([minutes]) => new Date(Date.parse(BEGIN) + minutes * 60_000)),
  values: pairs.map(([, value]) => value),
  ...more,
});

export const sum = (values) => values.reduce((total, value) => total + value, 0);
export const valuesOf = (unit, name) => unit.series(name).values;
export const totalOf = (units, name, weight?) => sum(units.map((u) => sum(valuesOf(u, name)) * (weight?.(u) ?? 1)));

/** The largest difference between two lists, divided by the peak of the second. */
export function relativeError(actual, expected) {
  expect(actual.length).toBe(expected.length);
  const peak = Math.max(...expected.map(Math.abs));
  return Math.max(...expected.map((value, i) => Math.abs(actual[i] - value))) / (peak || 1);
}

export const silenceWarnings = () => void vi.spyOn(console, 'warn').mockImplementation(() => {});
export const checkMessages = (sim) =>
  sim
    .check()
    .map(({ message }) => message)
    .join('\n');

/** Two bursts of rain, in mm, with a dry spell between them and a long one after. */
export const STORM = [
  [-30, 0],
  [7.5, 0.4],
  [19, 3],
  [31.25, 11],
  [44, 6],
  [80, 0.1],
  [95, 9],
  [110, 1],
  [6000, 0],
];

const SOIL = { Hc: 0.1, betaMS: 1.3, thetaini: 0.3, thetares: 0.02, thetasat: 0.36 };
export const FIELD = { ...SOIL, area: 5000, Ks: 2e-6, slope: 0.04, nmanning: 0.05, flowdist: 30 };
export const REACH = { length: 80, width: 0.8, height: 0.6, slope: 0.01, nmanning: 0.1 };

/** Upstream first. */
export const CATCHMENT = [
  { unitClass: 'SU', id: 1, to: 'SU3', ...FIELD },
  { unitClass: 'SU', id: 2, to: 'SU3', ...FIELD, area: 9000, Ks: 7e-6, slope: 0.1, flowdist: 0.1 },
  { unitClass: 'SU', id: 3, to: 'RS1', ...FIELD, area: 12_000, Ks: 1e-6, nmanning: 0.08, thetaini: 0.15 },
  { unitClass: 'SU', id: 4, to: 'RS2', ...FIELD, area: 700, Ks: 0, slope: 0.02, flowdist: 55 },
  { unitClass: 'RS', id: 1, to: 'RS3', ...REACH },
  { unitClass: 'RS', id: 2, to: 'RS3', ...REACH, length: 1.5, slope: 0.05 },
  { unitClass: 'RS', id: 3, ...REACH, length: 240, width: 1.2, height: 0.155, nmanning: 0.06 },
];

export function addCatchment(sim) {
  const units = new Map();
  for (const { unitClass, id, ...attributes } of CATCHMENT) {
    delete attributes.to;
    units.set(unitClass + id, sim.addUnit(unitClass, id, { attributes }));
  }
  for (const { unitClass, id, to } of CATCHMENT) if (to) units.get(unitClass + id).connectTo(units.get(to));
}

export function catchment(options = {}) {
  const sim = simulation({ begin: BEGIN, steps: 400, deltaT: 60, ...options });
  addCatchment(sim);
  for (const fn of [gaugeRain(seriesOf(STORM)), morelSeytoux, hayamiField, hayamiReach]) sim.register(fn);
  return sim;
}

/** An empty folder that is deleted when the test ends. */
export function tempFolder() {
  const dir = mkdtempSync(join(tmpdir(), 'thalweg-library-'));
  onTestFinished(() => rmSync(dir, { recursive: true }));
  return dir;
}
