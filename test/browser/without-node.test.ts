// The engine and the kernel's own folders, bundled for a browser with no stand-in for anything of Node's.
import { readdirSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { join } from 'node:path';
import { chromium } from 'playwright-core';
import { rolldown } from 'rolldown';
import { expect, it, onTestFinished } from 'vitest';
import { simulation } from '../../engine/index.js';
import { emitCell } from '../../kernel/cells/language/emit.js';
import '../../kernel/node/language/host.js';
import { built } from '../../kernel/node/package.js';
import { CHROMIUM } from '../support/chromium.mjs';
import { describeNeeding } from '../support/needs.js';

const ORIGIN = 'http://localhost';
const FILES = ['cells', 'inspector', 'notebook', 'protocol'].flatMap((folder) =>
  readdirSync(built('kernel', folder), { recursive: true, encoding: 'utf8' })
    .filter((name) => name.endsWith('.js'))
    .map((name) => join(built('kernel', folder), name)),
);
const from = (...path: string[]) => JSON.stringify(built(...path));
const ENTRY = `
${FILES.map((file, i) => `export * as module${i} from ${JSON.stringify(file)};`).join('\n')}
export * as api from ${from('engine', 'api.js')};
export { trySplit } from ${from('engine', 'formats', 'text', 'delimited.js')};
export { CellRunner } from ${from('kernel', 'cells', 'cell-runner.js')};
export { answer } from ${from('kernel', 'inspector', 'answer.js')};
export { findSimulations } from ${from('kernel', 'inspector', 'simulations.js')};`;

const MODEL = `const sim = simulation({ steps: 6, deltaT: '1h' });
sim.addUnit('SU', 1);
sim.register({
  id: 'tank', unitClass: 'SU', params: { inflow: 1 }, produces: { q: { measure: 'mm', initial: 0 } },
  runStep({ units, params }, { q }) { for (const u of units) q.set(u, q.previous(u) + params.inflow); },
});
sim.run();
sim.rewind(3);
sim.setParams('tank', { inflow: 10 });
sim.run();`;

/** The bundle's files by name, and each import that a browser could not follow. */
async function bundle() {
  const refused: string[] = [];
  const build = await rolldown({
    input: { main: 'entry' },
    platform: 'browser',
    onLog: (_, { code, message }) => void (code === 'UNRESOLVED_IMPORT' && refused.push(message)),
    plugins: [
      {
        name: 'entry',
        resolveId(id, importer) {
          // geotiff has parts for Node, which its own package.json leaves out of a browser's bundle.
          if (isBuiltin(id) && !/node_modules.geotiff/.test(importer!)) refused.push(`${id} in ${importer}`);
          return id === 'entry' ? '\0entry' : undefined;
        },
        load(id) {
          if (['engine', 'kernel'].some((part) => id.startsWith(built(part, 'node')))) refused.push(id);
          return id === '\0entry' ? ENTRY : undefined;
        },
      },
    ],
  });
  const { output } = await build.generate({ format: 'esm' });
  await build.close();
  return { refused, files: new Map(output.map((chunk) => [`/${chunk.fileName}`, Object(chunk).code as string])) };
}

let bundled: ReturnType<typeof bundle> | undefined;

it('bundles the API, cells, the inspector and notebooks with nothing of Node', { timeout: 180_000 }, async () => {
  expect(FILES.length).toBeGreaterThan(30);
  expect((await (bundled ??= bundle())).refused).toEqual([]);
});

describeNeeding('Chromium (on the PATH, or named by CHROMIUM)', CHROMIUM !== undefined, 'in a browser', () => {
  it('runs cells that rewind and plot, and answers the inspector', { timeout: 180_000 }, async () => {
    const { files } = await (bundled ??= bundle());
    const browser = await chromium.launch({ executablePath: CHROMIUM, args: ['--disable-gpu'] });
    onTestFinished(() => browser.close());
    const page = await browser.newPage();
    await page.route('**', (route) => {
      const body = files.get(new URL(route.request().url()).pathname);
      return route.fulfill(body ? { body, contentType: 'text/javascript' } : { body: '', contentType: 'text/html' });
    });
    await page.goto(ORIGIN);
    // The compiler stays on this side, as it does in a thread of its own under Node.
    await page.exposeFunction('language', (call, code) =>
      call === 'compile'
        ? { ...emitCell(code, { renamed: new Set(), loopVariables: new Map() }), imports: [] }
        : undefined,
    );

    const cells = [MODEL, `plot(sim, 'q');`, `sim.why(sim.unit('SU', 1), 'q')`];
    const { errors, shown, why, inspected, fingerprint } = await page.evaluate<Record<string, never>>(`(async () => {
      const { CellRunner, answer, findSimulations } = await import('/main.js');
      const shown = [];
      const frontend = { write() {}, publish: (type, { data }) => shown.push(data) };
      const runner = new CellRunner(language, frontend, { meta: {}, globals: {} });
      const outcomes = [];
      for (const code of ${JSON.stringify(cells)}) outcomes.push(await runner.execute(code, 'In[]'));
      const { shown: inspected } = answer({ focus: { simulation: 'sim' }, action: { type: 'back' } }, findSimulations());
      sim.run();
      const errors = outcomes.flatMap(({ error }) => error ?? []);
      return { errors, shown, why: outcomes[2].result?.['text/plain'], inspected, fingerprint: sim.fingerprint() };
    })()`);

    expect(errors).toEqual([]);
    expect(shown[0]['application/vnd.thalweg.chart.v1+json'].panels[0].lines[0].values).toBe('1 2 3 13 23 33');
    expect(why).toMatch(/^q = 33 mm[^]*q = 23 mm/m);
    expect(inspected).toMatchObject({ name: 'sim', clock: { stepsDone: 5 } });
    expect(fingerprint).toBe(new Function('simulation', `${MODEL} return sim.fingerprint();`)(simulation));
    // The CSV parser is the one dependency that has a separate build for browsers.
    expect(await page.evaluate(`import('/main.js').then((main) => main.trySplit('"a,é",2', ','))`)).toEqual([
      'a,é',
      '2',
    ]);
  });
});
