import { spawnSync } from 'node:child_process';
import { existsSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { systemCode } from '../../../engine/host/file-errors.js';
import { withLockSync } from './bootstrap/lock.mjs';
import { CommandError } from './command-error.js';
import { privateEnvironment } from './folders.js';

const REQUIREMENTS = ['jupyterlab>=4.2,<5', 'nbconvert>=7'];

// Reads the version from the metadata, since importing JupyterLab takes a second.
const VALUE_READER = `
import json, sys
try:
    from importlib.metadata import version
    lab = version('jupyterlab')
except Exception:
    lab = None
print(json.dumps({'path': sys.executable, 'version': list(sys.version_info[:2]), 'lab': lab, 'prefix': sys.prefix}))
`;

/** A Python interpreter, and the version of JupyterLab that it has. */
export interface Python {
  path: string;
  prefix: string;
  version: [major: number, minor: number];
  lab: string | null;
}

function probe(command: string, ...args: string[]): Python | undefined {
  const { status, stdout } = spawnSync(command, [...args, '-c', VALUE_READER], { encoding: 'utf8' });
  // Start-up scripts may print before we do.
  return status === 0 ? JSON.parse(stdout.slice(stdout.lastIndexOf('{"path"'))) : undefined;
}

const isRecent = ({ version: [major, minor] }: Python): boolean => major === 3 && minor >= 10;
const hasLab = (python: Python): boolean => python.lab?.startsWith('4.') ?? false;

function systemPythons(): Python[] {
  const commands = [['python3'], ['python'], ...(process.platform === 'win32' ? [['py', '-3']] : [])];
  return commands.flatMap(([command, ...args]) => probe(command, ...args) ?? []);
}

const interpreterIn = (folder: string): string =>
  process.platform === 'win32' ? join(folder, 'Scripts', 'python.exe') : join(folder, 'bin', 'python');

/** Present while pip works, so that an unfinished environment is never mistaken for a complete one. */
const unfinishedMarker = (folder: string): string => join(folder, 'thalweg-unfinished');

function privatePython(): Python | undefined {
  const folder = privateEnvironment();
  const python = existsSync(unfinishedMarker(folder)) ? undefined : probe(interpreterIn(folder));
  return python && hasLab(python) ? python : undefined;
}

/** A Python recent enough to set JupyterLab up with. */
export function basePython(): Python {
  const pythons = systemPythons();
  const recent = pythons.find(isRecent);
  if (recent) return recent;
  const found = pythons.length ? `only ${pythons[0].version.join('.')} was found` : 'none was found';
  throw new CommandError(
    `Thalweg needs Python 3.10 or later and ${found}: install it from python.org, then try again.`,
  );
}

/** A Python that has JupyterLab 4: the private one if it has been set up, or else the user's. */
export function findJupyter(): Python | undefined {
  return privatePython() ?? systemPythons().find(hasLab);
}

/** The Python of the private virtual environment, which is set up first if need be. */
export function privateJupyter(): Python {
  const ready = privatePython();
  if (ready) return ready;
  const base = basePython();
  const folder = privateEnvironment();
  try {
    // Another start may have set it up while this one waited.
    return withLockSync(`${folder}.lock`, () => privatePython() ?? createEnvironment(base, folder));
  } catch (error) {
    if (!systemCode(error)) throw error;
    throw new CommandError(
      `Could not create ${folder} (${systemCode(error)}): check that you may write there, then try again.`,
    );
  }
}

function createEnvironment(base: Python, folder: string): Python {
  console.error(`Setting up JupyterLab in ${folder}. This is done once, and takes a minute or two…`);

  const created = spawnSync(base.path, ['-m', 'venv', folder], { encoding: 'utf8' });
  if (created.status !== 0) {
    const output = `${created.stdout}${created.stderr}`.trim();
    throw new CommandError(
      /ensurepip|No module named venv/.test(output)
        ? "Python's venv module is missing: install it (on Debian or Ubuntu, sudo apt install python3-venv), then try again."
        : `Python could not create ${folder} (${output}): check that you may write there, then try again.`,
    );
  }
  writeFileSync(unfinishedMarker(folder), '');
  // JupyterLab runs scripts of its own with Node, which would take them for ES modules from our package.json above.
  writeFileSync(join(folder, 'package.json'), '{ "type": "commonjs" }\n');
  const pip = ['-m', 'pip', 'install', '--quiet', '--disable-pip-version-check', ...REQUIREMENTS];
  if (spawnSync(interpreterIn(folder), pip, { stdio: ['ignore', 2, 2] }).status !== 0) {
    throw new CommandError('pip could not install JupyterLab: check the network, then try again.');
  }
  rmSync(unfinishedMarker(folder));
  const python = privatePython();
  if (!python) throw new CommandError(`JupyterLab does not work in ${folder}: delete that folder, then try again.`);
  return python;
}
