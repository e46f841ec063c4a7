import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { privateJupyter } from '../../kernel/node/cli/python.js';
import { registerKernel } from '../../kernel/node/cli/registration.js';
import { built } from '../../kernel/node/package.js';

/** The built `thalweg` command, to be run with Node. */
export const COMMAND = built('kernel', 'cli', 'main.js');

/**
 * Installs Thalweg into a temporary prefix. Run Jupyter as `python -m jupyterlab` (or nbconvert) with `env`, which
 * keeps it out of the user's own folders. `work` is an empty folder, with spaces and accents in its path.
 */
export function temporaryJupyter({ extension = true } = {}) {
  const root = realpathSync(mkdtempSync(join(tmpdir(), 'thalweg-')));
  const prefix = join(root, 'préfixe à part');
  const work = join(root, "bassin de l'Hérault");
  mkdirSync(work);
  const env: NodeJS.ProcessEnv = {
    ...process.env,
    JUPYTER_PATH: join(prefix, 'share', 'jupyter'),
    JUPYTER_DATA_DIR: join(root, 'data'),
    JUPYTER_CONFIG_DIR: join(root, 'config'),
    JUPYTER_RUNTIME_DIR: join(root, 'runtime'),
    IPYTHONDIR: join(root, 'ipython'),
    PYTHONUTF8: '1',
  };
  if (extension) execFileSync(process.execPath, [COMMAND, 'install', '--prefix', prefix], { env });
  else registerKernel(env.JUPYTER_PATH!);
  const remove = () => rmSync(root, { recursive: true, force: true, maxRetries: 5 });
  return { python: privateJupyter().path, env, root, prefix, work, remove };
}
