import { cpSync, existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, posix } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { startKernel } from './support/kernel-client.mjs';
import { ROOT } from './support/needs.js';

const DOCS = readdirSync(join(ROOT, 'docs'), { recursive: true, encoding: 'utf8' }).map((name) =>
  `docs/${name}`.replaceAll('\\', '/'),
);
const PAGES = ['README.md', 'CONTRIBUTING.md', ...DOCS.filter((name) => name.endsWith('.md')).sort()];
// The reference holds signatures, and test/docs/recipes.test.ts tries the source files in CONTRIBUTING.md.
const WITH_CELLS = PAGES.filter((page) => !/^(CONTRIBUTING|docs\/reference\/)/.test(page));
const textOf = (page) => readFileSync(join(ROOT, page), 'utf8');
const blocksOf = (page) => [...textOf(page).matchAll(/^```ts\n(.*?)^```/gms)].map(([, code]) => code);
const proseOf = (page) => textOf(page).replace(/^```.*?^```/gms, '');

// What the examples take for granted. By default it is the README's simulation, 20 steps on.
const STORM = `${blocksOf('README.md')[0].split('sim.step(10);')[0]}
sim.step(20);`;
const EMPTY = `const sim = simulation({ begin: '2024-06-01', steps: 144, deltaT: '10min' });`;
const SETTINGS = [
  [/^explore\(|step: 40/m, `${STORM} sim.run();`],
  [
    /^sim.setParams.*best\./m,
    blocksOf('docs/experiments.md')
      .filter((code) => /^const (sim|best) /.test(code))
      .join(''),
  ],
  [/outlet\.series/, blocksOf('docs/experiments.md')[0]],
  [/const field = |addTerrain/, EMPTY],
  [
    /saveGeoJSON/,
    `const sim = await openDataset('vineyard'); sim.register(fixedGenerator(1, { unitClass: 'RS', name: 'q' })); sim.run();`,
  ],
];

describe('the code of the manual', () => {
  const cwd = mkdtempSync(join(tmpdir(), 'thalweg-manual-'));
  let kernel;
  beforeAll(async () => {
    const write = (name, text) => writeFileSync(join(cwd, name), text);
    const hours = Array.from(
      { length: 2300 },
      (_, i) => `${new Date(Date.UTC(2024, 4, 31, i)).toISOString().slice(0, 19)},${i % 7}`,
    );
    for (const name of ['rain.csv', 'gauge.csv', 'gauge.txt']) write(name, hours.join('\n'));
    cpSync(join(ROOT, 'notebooks', 'data', 'vineyard'), join(cwd, 'vineyard'), { recursive: true });
    cpSync(join(ROOT, 'notebooks', 'data', 'maunga-whau.asc'), join(cwd, 'maunga-whau.asc'));
    for (const end of ['shp', 'shx', 'dbf', 'prj'])
      cpSync(join(ROOT, 'test', 'fixtures', 'gis', `fields.${end}`), join(cwd, `fields.${end}`));
    const geometry = {
      type: 'LineString',
      coordinates: [
        [3.3, 43.5],
        [3.301, 43.5],
      ],
    };
    write(
      'ditches.geojson',
      JSON.stringify({ type: 'FeatureCollection', features: [{ type: 'Feature', properties: { id: 12 }, geometry }] }),
    );
    kernel = await startKernel({ cwd });
  });
  afterAll(async () => {
    await kernel?.stop();
    rmSync(cwd, { recursive: true });
  });

  it.each(WITH_CELLS.flatMap((page) => blocksOf(page).map((code, i) => [page, i + 1, code])))(
    'runs in %s, block %i',
    async (_page, _number, code) => {
      await kernel.run(SETTINGS.find(([pattern]) => pattern.test(code))?.[1] ?? STORM);
      const { reply } = await kernel.request('execute_request', { code, silent: false, stop_on_error: false });
      expect(reply.traceback ?? reply.status).toBe('ok');
    },
    120_000,
  );
});

/** The files that a page links to, each with the heading if there is one. */
const linksOf = (page) =>
  [...proseOf(page).matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)/g)].map(([, file, anchor]) => [
    file ? posix.join(posix.dirname(page), file) : page,
    anchor,
  ]);
const linkedFrom = (...pages) => pages.flatMap(linksOf).map(([file]) => file);

it('lists every page: those for users on the start page, and the others in CONTRIBUTING.md', () => {
  const listOf = (page) => (page.startsWith('docs/contributing/') ? 'CONTRIBUTING.md' : 'docs/README.md');
  const isListed = (page) => linkedFrom(page === 'docs/README.md' ? 'README.md' : listOf(page)).includes(page);
  expect(PAGES.filter((page) => !isListed(page))).toEqual([]);
});

it('shows every picture that it keeps', () => {
  const shown = linkedFrom(...PAGES);
  expect(DOCS.filter((file) => file.startsWith('docs/images/') && !shown.includes(file))).toEqual([]);
});

it('gives the cause of every code, once, and of no other', () => {
  const [, promised] = /^## The codes of errors.*?\n\n(.*?)\n\n/ms.exec(textOf('test/api/promised.txt'));
  const explained = [...textOf('docs/errors.md').matchAll(/^\| `([a-z-]+)` +\| \S.{20}/gm)].map(([, code]) => code);
  expect(explained.sort()).toEqual(promised.split('\n').sort());
});

/** As GitHub makes them: a heading that is repeated gets -1, -2 and so on. */
function anchorsOf(page) {
  const titles = [...proseOf(page).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );
  const numbered = titles.map((title, i) => {
    const earlier = titles.slice(0, i).filter((other) => other === title).length;
    return earlier > 0 ? `${title}-${earlier}` : title;
  });
  return [...numbered, ...[...proseOf(page).matchAll(/<a id="(.*?)">/g)].map(([, id]) => id)];
}
const ANCHORS = new Map(PAGES.map((page) => [page, anchorsOf(page)]));

it.each(PAGES)('%s names only files and headings that exist', (page) => {
  // The browser's tests make the folder of their screenshots.
  const paths = proseOf(page).matchAll(
    /`((?:docs|engine|kernel|labextension|notebooks|test)\/[\w./-]*)(?<!screenshots)`/g,
  );
  const exists = ([file, anchor]) => existsSync(join(ROOT, file)) && (!anchor || ANCHORS.get(file)?.includes(anchor));
  expect([...linksOf(page), ...[...paths].map(([, file]) => [file])].filter((target) => !exists(target))).toEqual([]);
});
