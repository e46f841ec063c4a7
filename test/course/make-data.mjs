// Writes the generated part of the course's data into notebooks/data, from seeded formulas.
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { randomStream } from '../../dist/engine/run/random.js';
import * as thalweg from '../../dist/engine/index.js';

process.chdir(fileURLToPath(new URL('../../notebooks/data', import.meta.url)));
const random = randomStream(1, 'course', 0);
const write = (file, lines) => writeFileSync(file, `${lines.join('\n')}\n`);
const stamp = (date, length) => date.toISOString().slice(0, length).replace('T', ' ');

// A mountain year: wet days come in spells, and the temperature wanders about a sine.
const days = ['date,precipitation (mm),temperature (degC)'];
for (let day = 0, wet = false, anomaly = 0; day <= 366; day++) {
  wet = random() < (wet ? 0.6 : 0.22);
  anomaly = 0.75 * anomaly + 6 * (random() - 0.5);
  const temperature = 4 - 11 * Math.cos((2 * Math.PI * (day - 108)) / 366) + anomaly;
  const precipitation = wet ? -9 * Math.log(1 - random()) : 0;
  days.push(`${stamp(new Date(Date.UTC(2023, 9, 1 + day)), 10)},${precipitation.toFixed(1)},${temperature.toFixed(1)}`);
}
write('weather.csv', days);

// A storm of two bursts, as the depth fallen in the five minutes before each date.
const bell = (minute, middle, width) => Math.exp(-(((minute - middle) / width) ** 2));
const storm = Array.from({ length: 74 }, (_, i) => {
  const minute = 5 * (i - 1);
  const depth = (2.2 * bell(minute, 40, 14) + 4.5 * bell(minute, 95, 16)) * (0.8 + 0.4 * random());
  return `${stamp(new Date(Date.UTC(2024, 5, 1, 12, minute)), 16)},${depth.toFixed(1)}`;
});
write('storm.csv', ['date,rain (mm)', ...storm]);

// Vineyards on both sides of a ditch of six reaches, for MHYDAS.
const sim = thalweg.simulation({ begin: '2024-06-01 12:00', end: '2024-06-01 17:00', deltaT: '2min', timeRule: '2.x' });
const corners = Array.from({ length: 7 }, (_, row) =>
  [-2, -1, 0, 1, 2].map((side) => [
    Math.round(side * (150 - 9 * row) + 35 * Math.sin(row) + 24 * random()),
    Math.round(700 - 110 * row + 22 * Math.abs(side) + 24 * random()),
  ]),
);
for (let row = 0; row < 6; row++) {
  const line = { type: 'LineString', coordinates: [corners[row][2], corners[row + 1][2]] };
  const ditch = { length: 115, width: 0.8 + 0.2 * row, height: 1, slope: 0.012, nmanning: 0.05 };
  const reach = sim.addUnit('RS', row + 1, { attributes: ditch, geometry: line });
  if (row > 0) sim.unit('RS', row).connectTo(reach);
  const fields = [0, 1, 2, 3].map((col) => {
    const ring = [
      [row, col],
      [row + 1, col],
      [row + 1, col + 1],
      [row, col + 1],
      [row, col],
    ].map(([r, c]) => corners[r][c]);
    const area = Math.abs(ring.slice(1).reduce((sum, [x, y], i) => sum + ring[i][0] * y - x * ring[i][1], 0)) / 2;
    const soil = {
      Ks: random() < 0.4 ? 6e-6 : 1.5e-6,
      Hc: 0.08,
      betaMS: 1.3,
      thetaini: 0.28,
      thetares: 0.02,
      thetasat: 0.38,
    };
    const attributes = { area, slope: col % 3 ? 0.04 : 0.09, flowdist: 60, nmanning: 0.05, ...soil };
    return sim.addUnit('SU', 4 * row + col + 1, { attributes, geometry: { type: 'Polygon', coordinates: [ring] } });
  });
  fields[0].connectTo(fields[1]).connectTo(reach);
  fields[3].connectTo(fields[2]).connectTo(reach);
}
sim.coordinates = 'metres';
for (const fn of [
  thalweg.gaugeRain(await thalweg.readSeries('storm.csv')),
  thalweg.morelSeytoux,
  thalweg.hayamiField,
  thalweg.hayamiReach,
]) {
  sim.register(fn);
}
rmSync('vineyard', { recursive: true, force: true });
mkdirSync('vineyard');
await thalweg.saveDataset(sim, 'vineyard');
