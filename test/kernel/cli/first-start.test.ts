// Two first starts at once, with stand-ins for npm and Python that note each slow call.
import { execFile } from 'node:child_process';
import { cpSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { expect, it } from 'vitest';
import { folder } from '../../engine/formats/support.js';
import { ROOT } from '../../support/needs.js';

const HEAD = `const fs = require('node:fs'), path = require('node:path'), args = process.argv.slice(2);
const slowly = (call) => {
  fs.appendFileSync(process.env.CALLS, call + '\\n');
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2000);
};`;

const NPM = `${HEAD}
slowly(args[0]);
fs.mkdirSync('node_modules', { recursive: true });
fs.writeFileSync('node_modules/.package-lock.json', '{}');`;

const PYTHON = `#!/usr/bin/env node
${HEAD}
const mark = path.join(__dirname, 'has-lab');
if (args[0] === '-c')
  console.log(JSON.stringify({ path: __filename, version: [3, 12], lab: fs.existsSync(mark) ? '4.4' : null }));
else slowly(args[1]);
if (args[1] === 'pip') fs.writeFileSync(mark, '');
if (args[1] === 'venv') fs.cpSync(__filename, path.join(args[2], 'bin', 'python'));`;

/** Calls a module's function in two processes at once, and gives the slow calls that they made. */
async function twice(dir: string, module: string, name: string, env: object) {
  const code = `(await import(${JSON.stringify(pathToFileURL(join(dir, module)).href)})).${name}()`;
  const options = { cwd: dir, env: { ...process.env, CALLS: join(dir, 'calls'), ...env } };
  await Promise.all(
    [1, 2].map(() => promisify(execFile)(process.execPath, ['--input-type=module', '-e', code], options)),
  );
  return readFileSync(join(dir, 'calls'), 'utf8');
}

it('installs the packages once', async () => {
  const dir = folder();
  const bootstrap = join('kernel', 'node', 'cli', 'bootstrap');
  cpSync(join(ROOT, bootstrap), join(dir, bootstrap), { recursive: true });
  writeFileSync(join(dir, 'package-lock.json'), '{ "packages": {} }');
  writeFileSync(join(dir, 'npm-cli.js'), NPM);
  const env = { npm_execpath: join(dir, 'npm-cli.js') };
  expect(await twice(dir, join(bootstrap, 'packages.mjs'), 'installPackages', env)).toBe('ci\n');
});

it.skipIf(process.platform === 'win32')('sets JupyterLab up once', async () => {
  const dir = folder();
  const [bin, home] = [join(dir, 'bin'), join(dir, 'package')];
  for (const part of ['engine', 'kernel'])
    cpSync(join(ROOT, 'dist', part), join(home, 'dist', part), { recursive: true });
  for (const name of ['package.json', 'tsconfig.json']) cpSync(join(ROOT, name), join(home, name));
  mkdirSync(bin);
  for (const name of ['python', 'python3']) writeFileSync(join(bin, name), PYTHON, { mode: 0o755 });
  const env = { PATH: [bin, dirname(process.execPath)].join(delimiter) };
  expect(await twice(home, 'dist/kernel/node/cli/python.js', 'privateJupyter', env)).toBe('venv\npip\n');
});
