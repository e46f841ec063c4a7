import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, it } from 'vitest';
import { temporaryJupyter } from '../../support/jupyter.js';
import { ROOT } from '../../support/needs.js';

const { python, env, work, remove } = temporaryJupyter({ extension: false });
afterAll(remove);

it('runs the first notebook with nbconvert, in an empty folder with spaces and accents in its path', () => {
  const path = join(work, 'première simulation.ipynb');
  const blank = JSON.parse(readFileSync(join(ROOT, 'notebooks', '01-first-simulation.ipynb'), 'utf8'));
  const codeOf = (notebook: typeof blank) => notebook.cells.filter((cell: typeof blank) => cell.cell_type === 'code');
  for (const cell of codeOf(blank)) Object.assign(cell, { outputs: [], execution_count: null });
  writeFileSync(path, JSON.stringify(blank));

  execFileSync(python, ['-m', 'jupyter', 'nbconvert', '--execute', '--inplace', path], {
    cwd: work,
    env,
    stdio: 'pipe',
  });

  const cells: { execution_count: number; outputs: { output_type: string; data?: object }[] }[] = codeOf(
    JSON.parse(readFileSync(path, 'utf8')),
  );
  expect(cells.map((cell) => cell.execution_count)).toEqual(cells.map((_, i) => i + 1));
  const outputs = cells.flatMap((cell) => cell.outputs);
  expect(outputs.filter(({ output_type }) => output_type === 'error')).toEqual([]);
  expect(outputs.filter(({ data = {} }) => 'image/svg+xml' in data).length).toBeGreaterThanOrEqual(2);
});
