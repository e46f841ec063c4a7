import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { parseSeries } from '../../../engine/formats/series/read-series.js';
import { openDataset, ThalwegError } from '../../../engine/index.js';
import { edited, folder, HILLSIDE, read, VALLEY } from './support.js';

const PIECES = [
  ...'<>"\'&;,.:/#%*- \t\n\\019e=[{',
  '',
  '<!--',
  ']]>',
  '__proto__',
  'constructor',
  '1e999',
  '99999999999999999999',
];
const edits = fc.array(fc.tuple(fc.nat(5000), fc.nat(6), fc.constantFrom(...PIECES)), { minLength: 1, maxLength: 3 });
const spoil = (text: string, changes: [number, number, string][]) =>
  changes.reduce(
    (all, [at, cut, piece]) => all.slice(0, at % (all.length + 1)) + piece + all.slice((at % (all.length + 1)) + cut),
    text,
  );
const runs = (usual: number) => ({ seed: 3, numRuns: usual * Number(process.env.FUZZ_TIMES ?? 1) });

it.each([HILLSIDE, VALLEY])('a spoilt dataset opens or gives a clear error (%#)', async (source) => {
  const [dir, outputDir] = [edited(source), folder()];
  const names = fc.constantFrom(...readdirSync(source).filter((name) => name !== 'maps'));
  const property = fc.asyncProperty(names, edits, async (name, changes) => {
    writeFileSync(join(dir, name), spoil(read(source, name), changes));
    try {
      (await openDataset(dir, { outputDir })).check();
    } catch (thrown) {
      expect(thrown).toBeInstanceOf(ThalwegError);
      expect((thrown as Error).message).toContain(dir);
    } finally {
      writeFileSync(join(dir, name), read(source, name));
    }
  });
  await fc.assert(property, runs(150));
});

it('a spoilt series accounts for every line, or gives a clear error', () => {
  const samples = fc.constantFrom(
    'date,rain\n2020-03-12 00:00,1.5\n2020-03-13 06:30,2\n2020-03-14 18:00,3\n',
    '12/03/2020;00:00;1,5\n13/03/2020;06:30;2\n14/03/2020;18:00;3\n',
    '2020 03 12 00 00 00 1.5\n2020 03 13 06 30 00 2\n2020 03 14 18 00 00 3\n',
  );
  const property = fc.property(samples, edits, (sample, changes) => {
    const text = spoil(sample, changes);
    const warnings: string[] = [];
    let values;
    try {
      ({ values } = parseSeries({ name: 'f', text }, {}, (warning) => warnings.push(warning)));
    } catch (thrown) {
      expect(thrown).toBeInstanceOf(ThalwegError);
      expect((thrown as Error).message).toMatch(/^f[,:]/);
      return;
    }
    expect(values.every(Number.isFinite)).toBe(true);
    const rows = text.split('\n').filter((line) => /\d{4}/.test(line) && !/^\s*"?([#%]|\/\/)|rain|date/.test(line));
    if (warnings.length === 0) expect(values.length).toBeGreaterThanOrEqual(rows.length);
  });
  fc.assert(property, runs(1500));
});
