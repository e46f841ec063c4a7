// Loading a FluidX landscape, against a bare XML parse of the same files.
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { SaxesParser } from 'saxes';

/** Writes the cascade's landscape, with `n` units, as a 2.2 dataset. */
export function writeLandscape(dir, n) {
  const ids = Array.from({ length: n }, (_, i) => i + 1);
  const order = (id) => 1 + Math.clz32(id) - Math.clz32(n);
  const link = (id) => (id > 1 ? `\n    <to class="SU" ID="${id >> 1}"/>` : '');
  const units = ids.map((id) => `   <unit class="SU" ID="${id}" pcsorder="${order(id)}">${link(id)}\n   </unit>`);
  const rows = ids.map((id) => `${id}\t${1 + (id % 7)}\t${(0.1 + 0.05 * (id % 5)).toFixed(2)}`);
  const write = (name, lines) =>
    writeFileSync(join(dir, name), ['<?xml version="1.0"?>', '<openfluid>', ...lines, '</openfluid>', ''].join('\n'));
  mkdirSync(dir, { recursive: true });
  write('domain.fluidx', [
    ' <domain>',
    '  <definition>',
    ...units,
    '  </definition>',
    '  <attributes unitsclass="SU" colorder="area;k">',
    ...rows,
    '  </attributes>',
    ' </domain>',
  ]);
  write('run.fluidx', [
    '<run><scheduling deltat="60"/><period begin="2000-01-01 00:00:00" end="2000-01-01 01:00:00"/></run>',
  ]);
}

/** The milliseconds that `openDataset` takes. It fails unless it finds the `n` units with their links and attributes. */
export async function timeOpenDataset(openDataset, dir, n) {
  const start = performance.now();
  const sim = await openDataset(dir, { model: false });
  const ms = performance.now() - start;
  const last = sim.unit('SU', n);
  if (sim.unitCount() !== n || last.to[0].id !== n >> 1 || last.attribute('area') !== 1 + (n % 7)) {
    throw new Error(`The landscape of ${n} units did not load as it was written.`);
  }
  return ms;
}

/** The milliseconds that it takes to read the same files and have saxes count their units. */
export function timeBareParse(dir, n) {
  const start = performance.now();
  let units = 0;
  for (const name of readdirSync(dir)) {
    const parser = new SaxesParser();
    parser.on('opentag', (tag) => (units += Number(tag.name === 'unit')));
    parser.write(readFileSync(join(dir, name), 'utf8')).close();
  }
  const ms = performance.now() - start;
  if (units !== n) throw new Error(`The bare parse found ${units} units of ${n}.`);
  return ms;
}
