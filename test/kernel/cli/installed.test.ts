import { execFile, spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { delimiter, dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { chromium } from 'playwright-core';
import { expect, it, onTestFinished, vi } from 'vitest';
import { findNpm } from '../../../kernel/node/cli/bootstrap/packages.mjs';
import { built } from '../../../kernel/node/package.js';
import { CHROMIUM } from '../../support/chromium.mjs';
import { temporaryJupyter } from '../../support/jupyter.js';
import { describeNeeding, ROOT } from '../../support/needs.js';
import { documentOf, RAIN, readJson, STORM } from '../notebook/support.js';

const SCRIPT = `import { simulation, saveSimulation, type Simulation } from 'thalweg';
const sim: Simulation = simulation({ steps: 3, deltaT: '1h' });
// @ts-expect-error A date is no number.
const wrong: number = sim.begin;
await saveSimulation(sim, 'a.thalweg');
console.log(sim.steps);`;

// Hooks see imports, and the cache holds what was required.
const WATCH = `import { register, createRequire } from 'node:module';
register('data:text/javascript,' + encodeURIComponent(
  'import { writeSync } from "node:fs"; export const load = (url, context, next) => (writeSync(2, url + " "), next(url, context));'));
process.on('exit', () => console.error(Object.keys(createRequire(import.meta.url).cache).join(' ')));`;

it('imports at run time only what it depends on', () => {
  const { dependencies } = readJson(ROOT, 'package.json');
  const names = ['engine', 'kernel']
    .flatMap((part) => readdirSync(built(part), { recursive: true }).map((file) => built(part, String(file))))
    .filter((file) => /\.(js|d\.ts)$/.test(file))
    .flatMap((file) => [
      ...readFileSync(file, 'utf8').matchAll(
        /(?:^(?:import|export) .* from |\b(?:import|require)\()'((?:@[\w-]+\/)?\w[\w:.-]*)/gm,
      ),
    ])
    .map(([, name]) => name);
  expect(names).toContain('zeromq');
  expect(names.filter((name) => !isBuiltin(name) && name !== 'thalweg' && !(name in dependencies))).toEqual([]);
});

describeNeeding(
  'Chromium and a git checkout',
  Boolean(CHROMIUM) && existsSync(join(ROOT, '.git')),
  'an install',
  () => {
    it.each(['tarball', 'git URL'])(
      'from a %s runs, opens JupyterLab and has types',
      { timeout: 600_000 },
      async (source) => {
        const { python, env: base, root, work, remove } = temporaryJupyter({ extension: false });
        onTestFinished(remove);
        // As on a user's machine: no trace of the npm that runs the tests, and a Python that has JupyterLab.
        const env = {
          ...Object.fromEntries(
            Object.entries(base).filter(
              ([name]) => !/^(npm_(?!config_(registry|cache))|NODE_ENV|JUPYTER_PATH)/.test(name),
            ),
          ),
          PATH: [dirname(python), ...base.PATH!.split(delimiter).filter((dir) => !dir.includes('node_modules'))].join(
            delimiter,
          ),
          XDG_DATA_HOME: join(root, 'share'),
          JUPYTER_TOKEN: randomUUID(),
        };
        const node = (...args: string[]) =>
          promisify(execFile)(process.execPath, args, { cwd: work, env, maxBuffer: 2 ** 26 });
        const npm = (...args: string[]) => node(findNpm(), ...args, '--prefer-offline', '--no-audit', '--no-fund');

        writeFileSync(join(work, 'package.json'), '{ "type": "module" }');
        const from =
          source === 'tarball'
            ? `./${(await npm('pack', ROOT)).stdout.trim().split('\n').at(-1)}`
            : `git+${pathToFileURL(ROOT)}`;
        await npm('install', from);

        const { bin } = readJson(work, 'node_modules', 'thalweg', 'package.json');
        const command = join(work, 'node_modules', 'thalweg', bin.thalweg);
        writeFileSync(join(work, 'rain.csv'), RAIN);
        writeFileSync(join(work, 'a.ipynb'), JSON.stringify(documentOf(STORM)));
        await npm('exec', '--offline', '--call', 'thalweg run a.ipynb');
        expect((await node(command, 'export', 'a.ipynb')).stdout).toContain('Wrote a.html');

        writeFileSync(join(work, 'script.ts'), SCRIPT);
        writeFileSync(join(work, 'watch.js'), WATCH);
        await node(
          join(ROOT, 'node_modules', 'typescript', 'bin', 'tsc'),
          'script.ts',
          '--strict',
          '--module',
          'nodenext',
          '--lib',
          'es2023',
          '--types',
          'node',
        );
        const { stdout, stderr: loaded } = await node('--import', './watch.js', 'script.js');
        expect([stdout, loaded.includes('thalweg/dist/engine/index.js')]).toEqual(['3\n', true]);
        expect(loaded.match(/node_modules[\\/](zeromq|typescript|@?tslab)/g)).toBeNull();

        const lab = spawn(process.execPath, [command, 'lab', 'a.ipynb', '--no-browser', '--port', '0'], {
          cwd: work,
          env,
          stdio: ['ignore', 'ignore', 'pipe'],
        });
        const exited = once(lab, 'close');
        let log = '';
        lab.stderr.on('data', (chunk) => (log += chunk));
        const browser = await chromium.launch({ executablePath: CHROMIUM, args: ['--disable-gpu'] });
        try {
          const page = await browser.newPage();
          page.setDefaultTimeout(120_000);
          await page.route(
            (url) => url.hostname !== '127.0.0.1',
            (route) => route.abort(),
          );
          const runtime = base.JUPYTER_RUNTIME_DIR!;
          const visit = async () => {
            const { port } = readJson(
              runtime,
              readdirSync(runtime).find((name) => /^jpserver-.*\.json$/.test(name))!,
            );
            await page.goto(`http://127.0.0.1:${port}/lab/tree/a.ipynb?token=${env.JUPYTER_TOKEN}`);
          };
          await Promise.race([vi.waitFor(visit, { timeout: 120_000, interval: 300 }), exited]);
          expect(lab.exitCode, log).toBeNull();
          await page.locator('.thalweg-output[data-state=drawn]').waitFor({ state: 'attached' });
          await page.getByText('Thalweg (TypeScript) | Idle').waitFor();
          await page.locator('.jp-Cell .cm-content').first().fill('simulation({ steps: 41, deltaT: 1 }).steps + 1');
          await page.keyboard.press('Control+Enter');
          expect(await page.locator('.jp-OutputArea-executeResult pre').textContent()).toBe('42');
        } finally {
          await browser.close();
          lab.kill();
          await exited;
        }
      },
    );
  },
);
