import { spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { chromium, type Browser } from 'playwright-core';
import { afterAll, afterEach, beforeAll, expect, vi } from 'vitest';
import { CHROMIUM } from '../support/chromium.mjs';
import { temporaryJupyter } from '../support/jupyter.js';
import { describeNeeding } from '../support/needs.js';
import { Notebook, notebookOf } from './notebook.js';

const SETTINGS = {
  'apputils-extension/notification': { fetchNews: 'false', checkForUpdates: false },
  'extensionmanager-extension/plugin': { enabled: false },
  'docmanager-extension/plugin': { autosave: false },
};

export interface OpenOptions {
  /** The file's name. */
  name?: string;
  /** False opens the notebook with no kernel. */
  kernel?: boolean;
  width?: number;
  height?: number;
  /** Device pixels for each CSS pixel. */
  scale?: number;
}

/** Opens a notebook, given as the code of its cells or as a whole document, in a page and a kernel of its own. */
export type Open = (notebook: string[] | object, options?: OpenOptions) => Promise<Notebook>;

/** A suite with one JupyterLab and one Chromium. A test fails if its page throws or asks another host for anything. */
export function describeInLab(title: string, suite: (open: Open) => void) {
  describeNeeding('Chromium (on the PATH, or named by CHROMIUM)', CHROMIUM !== undefined, title, () => {
    let server: Awaited<ReturnType<typeof startServer>>;
    let browser: Browser;
    let faults: string[] = [];

    beforeAll(async () => {
      server = await startServer();
      browser = await chromium.launch({ executablePath: CHROMIUM, args: ['--disable-gpu', '--disable-quic'] });
    });
    afterEach(async () => {
      for (const context of browser.contexts()) await context.close();
      for (const { id } of await (await server.api('sessions')).json()) await server.api(`sessions/${id}`, 'DELETE');
      const found = faults;
      faults = [];
      expect(found).toEqual([]);
    });
    afterAll(async () => {
      await browser?.close();
      await server?.stop();
    });

    let opened = 0;
    suite(async (notebook, { name, kernel = true, width = 1100, height = 1400, scale = 1 } = {}) => {
      opened++;
      const file = name ?? `notebook-${opened}.ipynb`;
      writeFileSync(join(server.work, file), JSON.stringify(Array.isArray(notebook) ? notebookOf(notebook) : notebook));
      // Far from UTC and from English, so that a date or a number that followed the browser would show.
      const place = { timezoneId: 'Pacific/Auckland', locale: 'de-DE' };
      const page = await browser.newPage({ viewport: { width, height }, deviceScaleFactor: scale, ...place });
      page.on('pageerror', (error) => faults.push(error.stack ?? error.message));
      await page.route(
        (url) => url.origin !== server.origin,
        (route) => (faults.push(`asked for ${route.request().url()}`), route.abort()),
      );
      await page.goto(`${server.origin}/lab/workspaces/test-${opened}?token=${server.token}`);
      return Notebook.open(page, file, join(server.work, file), kernel);
    });
  });
}

async function startServer() {
  const { python, env, root, work, remove } = temporaryJupyter();
  const settings = join(root, 'settings');
  for (const [plugin, values] of Object.entries(SETTINGS)) {
    const file = join(settings, '@jupyterlab', `${plugin}.jupyterlab-settings`);
    mkdirSync(join(file, '..'), { recursive: true });
    writeFileSync(file, JSON.stringify(values));
  }
  const token = randomUUID();
  const options = [
    '--no-browser',
    '--ip=127.0.0.1',
    '--port=0',
    `--IdentityProvider.token=${token}`,
    `--LabApp.user_settings_dir=${settings}`,
    `--LabApp.workspaces_dir=${join(root, 'workspaces')}`,
    '--LabApp.expose_app_in_browser=True',
    '--LabApp.extension_manager=readonly',
    '--LabApp.news_url=None',
    '--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate',
    ...(process.getuid?.() === 0 ? ['--allow-root'] : []),
  ];
  const child = spawn(python, ['-m', 'jupyterlab', ...options], {
    cwd: work,
    env,
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  const exited = once(child, 'exit');
  let log = '';
  child.stderr.on('data', (chunk) => (log += chunk));
  let origin = '';
  const api = (path: string, method = 'GET') =>
    fetch(`${origin}/api/${path}`, { method, headers: { authorization: `token ${token}` } });
  const stop = async () => {
    child.kill();
    // Jupyter's server can wait for ever on one of its own worker threads, after it has ended the kernels.
    const timer = setTimeout(() => child.kill('SIGKILL'), 10_000);
    await exited;
    clearTimeout(timer);
    remove();
  };
  try {
    const runtime = env.JUPYTER_RUNTIME_DIR!;
    const answers = async () => {
      const file = readdirSync(runtime).find((name) => /^jpserver-.*\.json$/.test(name))!;
      origin = `http://127.0.0.1:${JSON.parse(readFileSync(join(runtime, file), 'utf8')).port}`;
      expect((await api('status')).ok).toBe(true);
    };
    await vi.waitFor(answers, { timeout: 90_000, interval: 200 });
  } catch (error) {
    await stop();
    throw new Error(`JupyterLab did not start:\n${log}`, { cause: error });
  }
  return { origin, token, work, api, stop };
}
