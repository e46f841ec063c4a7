// npm run bench [-- WORD… --rounds N]: each row is a ratio to its baseline, both timed here in fresh processes, in turn.
// Only a wrong answer fails the run, since times depend on what else the machine is doing.
import { execFileSync } from 'node:child_process';
import { cpus } from 'node:os';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { ROWS } from './rows.mjs';

const { values, positionals: words } = parseArgs({
  options: { rounds: { type: 'string' } },
  allowPositionals: true,
});
const rows = ROWS.filter(
  ({ name }) => words.length === 0 || words.some((word) => name.toLowerCase().includes(word.toLowerCase())),
);
if (rows.length === 0) throw new Error(`No row matches. The rows are:\n${ROWS.map(({ name }) => name).join('\n')}`);

const MEASURE = fileURLToPath(new URL('measure.mjs', import.meta.url));
const median = (numbers) => numbers.sort((a, b) => a - b)[numbers.length >> 1];
const show = (number) => String(Number(number.toPrecision(3)));

/** Stock tslab now and then hangs as it starts, so a baseline has a time limit and a second try. */
function once(workload, isBaseline = false) {
  const flags = ['--expose-gc', '--max-old-space-size=8192'];
  try {
    const output = execFileSync(process.execPath, [...flags, MEASURE, JSON.stringify(workload)], {
      stdio: ['ignore', 'pipe', 'inherit'],
      timeout: isBaseline && workload[0] === 'kernel' ? 45_000 : undefined,
    });
    return JSON.parse(output.toString().trimEnd().split('\n').at(-1));
  } catch (error) {
    if (error.code !== 'ETIMEDOUT') throw error;
    return once(workload);
  }
}

// Rows that read the same pair of workloads share their runs.
const runs = new Map();
function measure({ of, to, rounds = 5 }) {
  const key = JSON.stringify([of, to]);
  if (!runs.has(key)) {
    runs.set(
      key,
      Array.from({ length: Number(values.rounds ?? rounds) }, () => [to && once(to, true), once(of)]),
    );
  }
  return runs.get(key);
}

console.log(
  `Node ${process.versions.node}, ${cpus().length} × ${cpus()[0].model}; medians of ${values.rounds ?? 'several'} rounds\n`,
);
console.log('| Row | Measured | Baseline | Ratio | Target | |\n| --- | --- | --- | --- | --- | --- |');
for (const row of rows) {
  const { name, field = 'ms', baseField = field, unit = 'ms', target } = row;
  const results = measure(row);
  const skipped = results.flat().find((result) => result?.skipped)?.skipped;
  if (skipped) {
    console.log(`| ${name} | skipped: ${skipped} | | | ${target ?? ''} | |`);
    continue;
  }
  const measured = median(results.map(([, own]) => own[field]));
  // The baseline is another field of the same run, or the same field of the workload `to`, or there is none.
  const base =
    row.to || baseField !== field
      ? median(results.map(([other, own]) => (baseField === field ? other : own)[baseField]))
      : undefined;
  const figure = measured / (base ?? 1);
  const [baseline, ratio] = base === undefined ? ['', ''] : [`${show(base)} ${unit}`, show(figure)];
  const verdict = target === undefined ? '' : figure <= target ? 'met' : 'MISSED';
  console.log(`| ${name} | ${show(measured)} ${unit} | ${baseline} | ${ratio} | ${target ?? ''} | ${verdict} |`);
}
