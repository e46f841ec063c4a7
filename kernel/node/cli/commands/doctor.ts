import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { dirname } from 'node:path';
import { Command } from 'commander';
import { VERSION } from '../../package.js';
import { CommandError } from '../command-error.js';
import { jupyterData, withJupyterPath } from '../folders.js';
import { type Python, basePython, findJupyter } from '../python.js';
import { isCurrentExtension, kernelScript } from '../registration.js';

// Asks Jupyter itself what it finds, since it looks in several places, and has it run a cell.
const CHECK_SCRIPT = `
import json, os
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import run_kernel
from jupyter_core.paths import jupyter_path
found = {'extension': next(filter(os.path.isdir, jupyter_path('labextensions', 'thalweg')), None)}
try:
    spec = KernelSpecManager().get_kernel_spec('thalweg')
    found.update(kernel=spec.resource_dir, argv=spec.argv)
    with run_kernel(kernel_name='thalweg') as client:
        code = "simulation({ begin: '2024-01-01', steps: 1, deltaT: 60 })"
        reply = client.execute(code, reply=True, timeout=60)['content']
        found['fault'] = reply.get('evalue')
except Exception as error:
    found['fault'] = str(error) or type(error).__name__
print('\\n' + json.dumps(found))
`;

interface Found {
  extension: string | null;
  kernel?: string;
  argv?: string[];
  fault: string | null;
}

type Finding = [ok: boolean, text: string];

function checkJupyter(python: Python, prefix: string | undefined): Found {
  const env = prefix === undefined ? process.env : withJupyterPath(jupyterData(prefix));
  const { status, stdout, stderr } = spawnSync(python.path, ['-c', CHECK_SCRIPT], {
    env,
    cwd: dirname(kernelScript()),
    encoding: 'utf8',
  });
  if (status !== 0)
    throw new CommandError(`Jupyter does not work in ${python.path}: install it again.\n${stderr.trim()}`);
  const found: Found = JSON.parse(stdout.trim().split('\n').at(-1)!);
  return found.fault ? { ...found, fault: `${found.fault}\n${stderr}`.trim() } : found;
}

function kernelFinding({ kernel, argv = [], fault }: Found, cure: string): Finding {
  if (!kernel) return [false, `Jupyter has no Thalweg kernel: ${cure}.`];
  if (!existsSync(argv[0])) return [false, `The kernel in ${kernel} needs ${argv[0]}, which is gone: ${cure}.`];
  if (!argv.includes(kernelScript())) return [false, `The kernel in ${kernel} is another copy of Thalweg: ${cure}.`];
  if (fault) return [false, `The kernel in ${kernel} could not run a cell: install Thalweg again.\n${fault}`];
  return [true, `The kernel in ${kernel} runs a cell`];
}

function extensionFinding({ extension }: Found, cure: string): Finding {
  if (!extension) return [false, `Jupyter has no Thalweg extension: ${cure}.`];
  if (!isCurrentExtension(extension)) return [false, `The extension in ${extension} is of another build: ${cure}.`];
  return [true, `The extension in ${extension} is up to date`];
}

function* findings(prefix: string | undefined): Generator<Finding> {
  yield [true, `Thalweg ${VERSION} on Node ${process.versions.node}`];
  const jupyter = findJupyter();
  const python = jupyter ?? basePython();
  yield [true, `Python ${python.version.join('.')} at ${python.path}`];
  if (!jupyter) return yield [false, 'JupyterLab 4 was not found: run "thalweg lab", which sets it up.'];
  yield [true, `JupyterLab ${jupyter.lab}`];
  const found = checkJupyter(jupyter, prefix);
  const cure =
    prefix === undefined ? 'run "thalweg lab" or "thalweg install"' : 'run "thalweg install" with this prefix';
  yield kernelFinding(found, cure);
  yield extensionFinding(found, cure);
}

/** `thalweg doctor`. */
export const doctor: Command = new Command('doctor')
  .description('check the installation, and say how to mend it')
  .option('--prefix <dir>', 'look in DIR/share/jupyter first')
  .action(({ prefix }: { prefix?: string }) => {
    for (const [ok, text] of findings(prefix)) {
      console.log(`${ok ? 'ok     ' : 'PROBLEM'} ${text}`);
      if (!ok) process.exitCode = 1;
    }
  });
