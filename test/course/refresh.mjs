// Runs the course's notebooks (all, or those that start with the given numbers) and stores their outputs in them.
import { execFileSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { courseFiles } from '../../dist/kernel/cli/course.js';
import { built, ROOT } from '../../dist/kernel/package.js';

const cwd = join(ROOT, 'notebooks');
const numbers = process.argv.slice(2);
for (const name of courseFiles().filter((file) => file.endsWith('.ipynb'))) {
  if (numbers.length > 0 && !numbers.some((number) => name.startsWith(number))) continue;
  execFileSync(process.execPath, [built('kernel', 'cli', 'main.js'), 'run', name, '--out', name], { cwd, stdio: 'inherit' });
}
for (const made of ['spring.thalweg', 'flow.csv']) rmSync(join(cwd, made), { force: true });
