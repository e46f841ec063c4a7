import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { statSync } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import { Command, InvalidArgumentError } from 'commander';
import { offerCourse } from '../course.js';
import { CommandError } from '../command-error.js';
import { jupyterDataFor, withJupyterPath } from '../folders.js';
import { findJupyter, privateJupyter } from '../python.js';
import { register } from '../registration.js';

// The token is set so that it is on even where the user's settings turn it off, and from inside Python since other
// users can read a command line. The notebooks' folder is taken off the import path: a file there named random.py
// would be loaded in place of Python's own.
const LAUNCH = `
import sys
sys.path = [path for path in sys.path if path]
import os, secrets
from jupyterlab.labapp import main
from jupyter_server.auth import IdentityProvider
token = os.environ.get('JUPYTER_TOKEN') or secrets.token_hex(24)
# Jupyter prints the token in the address only if it believes that it made it.
IdentityProvider.token_generated = not os.environ.get('JUPYTER_TOKEN')
main(sys.argv[1:] + ['--IdentityProvider.token=' + token])
`;

interface LabOptions {
  browser: boolean;
  course: boolean;
  port?: number;
}

function parsePort(text: string): number {
  if (!/^\d+$/.test(text) || Number(text) > 65535) throw new InvalidArgumentError('Give a number up to 65535.');
  return Number(text);
}

/** JupyterLab's arguments for opening a folder, or a notebook in its folder. */
function labArguments(path: string, { browser, port }: LabOptions): { folder: string; args: string[] } {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats)
    throw new CommandError(`There is no folder or notebook at ${path}: check the name, or create the folder.`);
  const folder = stats.isDirectory() ? path : dirname(path);
  const args = [
    '--ip=127.0.0.1',
    `--ServerApp.root_dir=${folder}`,
    '--MappingKernelManager.default_kernel_name=thalweg',
  ];
  // Also in the address that is printed, for those who open it by hand.
  if (folder !== path) args.push(`--LabApp.default_url=/lab/tree/${encodeURIComponent(basename(path))}`);
  if (!browser) args.push('--no-browser');
  if (port !== undefined) args.push(`--port=${port}`);
  // Root is the only user in most containers, and Jupyter would refuse to start.
  if (process.getuid?.() === 0) args.push('--allow-root');
  return { folder, args };
}

async function startLab(path: string, options: LabOptions): Promise<void> {
  const isFolder = statSync(path, { throwIfNoEntry: false })?.isDirectory();
  const first = isFolder && options.course ? await offerCourse(resolve(path)) : undefined;
  const { folder, args } = labArguments(first ?? resolve(path), options);
  const python = findJupyter() ?? privateJupyter();
  const data = jupyterDataFor(python.prefix);
  register(data);

  const env = withJupyterPath(data);
  const server = spawn(python.path, ['-c', LAUNCH, ...args], { cwd: folder, env, stdio: 'inherit' });
  // Ctrl+C reaches the server from the terminal, and it asks before it stops.
  process.on('SIGINT', () => process.stdin.isTTY || server.kill('SIGTERM'));
  process.on('SIGTERM', () => server.kill('SIGTERM'));
  process.on('SIGHUP', () => server.kill('SIGTERM'));
  const [status] = await once(server, 'exit');
  process.exitCode = status ?? 1;
}

/** `thalweg lab`. */
export const lab: Command = new Command('lab')
  .description('open JupyterLab with Thalweg, setting JupyterLab up first if there is none')
  .argument('[path]', 'a folder to work in, or a notebook to open', '.')
  .option('--no-browser', 'print the address and open no browser')
  .option('--no-course', 'leave an empty folder empty')
  .option('--port <number>', 'the port to listen on', parsePort)
  .action(startLab);
