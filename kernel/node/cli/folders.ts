import { existsSync, realpathSync } from 'node:fs';
import { homedir } from 'node:os';
import { delimiter, join, resolve } from 'node:path';
import { ROOT } from '../package.js';

function applicationData(): string {
  if (process.platform === 'darwin') return join(homedir(), 'Library');
  if (process.platform === 'win32') return process.env.APPDATA || join(homedir(), 'AppData', 'Roaming');
  return process.env.XDG_DATA_HOME || join(homedir(), '.local', 'share');
}

/** The folder where Jupyter looks for kernels and extensions: under a prefix, or else the user's own. */
export function jupyterData(prefix?: string): string {
  if (prefix !== undefined) return resolve(prefix, 'share', 'jupyter');
  const name = process.platform === 'darwin' ? 'Jupyter' : 'jupyter';
  return resolve(process.env.JUPYTER_DATA_DIR || join(applicationData(), name));
}

/** The private virtual environment. An installed package may be read-only, so only a checkout holds its own. */
export function privateEnvironment(): string {
  return existsSync(join(ROOT, 'tsconfig.json')) ? join(ROOT, '.venv') : join(applicationData(), 'thalweg', 'venv');
}

/** Where `thalweg lab` registers for the Python of a prefix: inside the private environment, or else for the user. */
export function jupyterDataFor(prefix: string): string {
  const own = privateEnvironment();
  return existsSync(own) && realpathSync(own) === realpathSync(prefix) ? jupyterData(own) : jupyterData();
}

/** This process's environment, with a data folder put ahead of the others that Jupyter searches. */
export function withJupyterPath(data: string): NodeJS.ProcessEnv {
  return { ...process.env, JUPYTER_PATH: [data, process.env.JUPYTER_PATH].filter(Boolean).join(delimiter) };
}
