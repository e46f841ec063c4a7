// Runs the course's notebooks (all, or those that start with the given numbers) and stores their outputs in them.
import { execFileSync } from 'node:child_process';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { courseFiles } from '../../dist/kernel/node/cli/course.js';
import { built, ROOT } from '../../dist/kernel/node/package.js';

const cwd = join(ROOT, 'notebooks');
const numbers = process.argv.slice(2);
for (const name of courseFiles().filter((file) => file.endsWith('.ipynb'))) {
  if (numbers.length > 0 && !numbers.some((number) => name.startsWith(number))) continue;
  execFileSync(process.execPath, [built('kernel', 'cli', 'main.js'), 'run', name, '--out', name], {
    cwd,
    stdio: 'inherit',
  });
  // A progress bar tells only how busy this machine was.
  const notebook = JSON.parse(readFileSync(join(cwd, name), 'utf8'));
  for (const cell of notebook.cells)
    cell.outputs &&= cell.outputs.filter(({ data }) => !String(data?.['text/html']).startsWith('<progress'));
  writeFileSync(join(cwd, name), `${JSON.stringify(notebook, null, 1)}\n`);
}
for (const made of ['spring.thalweg', 'flow.csv']) rmSync(join(cwd, made), { force: true });
