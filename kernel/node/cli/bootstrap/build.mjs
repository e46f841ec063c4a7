import { spawnSync } from 'node:child_process';
import { chmodSync, existsSync, readFileSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join, resolve } from 'node:path';
import { ROOT, digest, filesUnder, readIfPresent, replaceFile } from './files.mjs';
import { withLock } from './lock.mjs';

const DIST = join(ROOT, 'dist');
const COMMAND = join(DIST, 'kernel', 'cli', 'main.js');
/** The command imports this file too, and the compiler emits nothing for JavaScript. */
const LOCK_MODULE = join('kernel', 'node', 'cli', 'bootstrap', 'lock.mjs');

/** Emits without checking types, which is `npm run typecheck`'s job and takes several times as long. */
function compile() {
  const ts = createRequire(import.meta.url)('typescript');
  const { config } = ts.readConfigFile(join(ROOT, 'tsconfig.json'), ts.sys.readFile);
  const { fileNames, options } = ts.parseJsonConfigFileContent(config, ts.sys, ROOT, { noCheck: true });
  const written = new Set();
  const write = (file, text) => {
    written.add(resolve(file));
    replaceFile(file, text);
  };
  ts.createProgram(fileNames, options).emit(undefined, write);
  write(join(DIST, LOCK_MODULE), readFileSync(join(ROOT, LOCK_MODULE), 'utf8'));
  for (const file of [...filesUnder(join(DIST, 'engine')), ...filesUnder(join(DIST, 'kernel'))]) {
    if (!written.has(file)) rmSync(file);
  }
  if (existsSync(COMMAND)) chmodSync(COMMAND, 0o755);
}

function bundleExtension() {
  const { status } = spawnSync(process.execPath, [join(ROOT, 'labextension', 'build.mjs')], {
    cwd: ROOT,
    stdio: ['ignore', 2, 2],
  });
  if (status !== 0) throw new Error('The JupyterLab extension could not be built: see the messages above.');
}

async function refresh({ name, output, sources, make }) {
  const stamp = join(DIST, `.${name}.stamp`);
  await withLock(join(DIST, `.${name}.lock`), () => {
    const current = digest([...sources, 'package-lock.json']);
    if (existsSync(output) && readIfPresent(stamp) === current) return;
    console.error(`Building the ${name}…`);
    rmSync(stamp, { force: true });
    make();
    replaceFile(stamp, current);
  });
}

/** Builds into dist/ whatever has changed since the last build. */
export async function build({ extension }) {
  await refresh({ name: 'kernel', output: COMMAND, sources: ['engine', 'kernel', 'tsconfig.json'], make: compile });
  if (!extension) return;
  await refresh({
    name: 'extension',
    output: join(DIST, 'labextension', 'package.json'),
    sources: ['labextension', join('engine', 'views')],
    make: bundleExtension,
  });
}
