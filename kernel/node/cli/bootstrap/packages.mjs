import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { ROOT, readIfPresent } from './files.mjs';
import { withLockSync } from './lock.mjs';

const readJson = (...parts) => JSON.parse(readIfPresent(join(ROOT, ...parts)) ?? '{}');

function upToDate() {
  // npm writes this record last, so an install that was cut short has none.
  if (!existsSync(join(ROOT, 'node_modules', '.package-lock.json'))) return false;
  return Object.entries(readJson('package-lock.json').packages).every(
    ([path, { version, optional }]) => !path || optional || readJson(path, 'package.json').version === version,
  );
}

/** npm's own script, which Node can run with no shell on any system. */
export function findNpm() {
  const beside = dirname(process.execPath);
  const script = join('node_modules', 'npm', 'bin', 'npm-cli.js');
  const found = [process.env.npm_execpath, join(beside, script), join(beside, '..', 'lib', script)].find(
    (path) => path?.endsWith('npm-cli.js') && existsSync(path),
  );
  if (!found) throw new Error('npm was not found: install Node from nodejs.org, which includes it.');
  return found;
}

/** Installs the locked packages, unless they are there already. */
export function installPackages() {
  // Two installs at once would delete each other's files. The lock cannot lie in node_modules, which npm empties.
  withLockSync(join(ROOT, 'dist', '.packages.lock'), () => upToDate() || runNpm());
}

function runNpm() {
  console.error('Installing packages…');
  const command = existsSync(join(ROOT, 'node_modules')) ? ['install', '--no-save'] : ['ci'];
  const options = ['--include=dev', '--no-audit', '--no-fund', '--loglevel=error'];
  const { status } = spawnSync(process.execPath, [findNpm(), ...command, ...options], { cwd: ROOT, stdio: 'inherit' });
  if (status !== 0) throw new Error('npm could not install the packages: check the network, then try again.');
}

/** With --global, npm leaves out the packages that a folder or a git URL is built with, and we cannot make up for it. */
export function checkBuildable() {
  if (process.env.npm_config_global !== 'true' || existsSync(join(ROOT, 'node_modules', 'rolldown'))) return;
  throw new Error(
    'npm cannot build Thalweg during a global install. Run "npm pack URL" with its git URL, or "npm install" and ' +
      '"npm pack" in its folder. Then give the .tgz file that this makes to "npm install --global".',
  );
}
