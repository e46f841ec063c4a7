// An ESLint rule for the directions of imports. ESLint's own sees neither import(), nor where ../ leads, nor circles.
import { existsSync, readFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { join, posix, relative, sep } from 'node:path';

/** The engine's folders that also run in a browser. */
export const WITHOUT_NODE = [
  'host',
  'code',
  'time',
  'landscape',
  'variables',
  'model',
  'run',
  'analysis',
  'terrain',
  'library',
];
/** In each part, a file imports only what comes before it here. Loose files that are not listed come first. */
export const LAYERS = {
  engine: [...WITHOUT_NODE, 'formats', 'experiments', 'views', 'node', 'index.ts', 'internal.ts'],
  kernel: ['protocol', 'cells', 'inspector', 'notebook', 'node', 'cli', 'main.ts'],
  labextension: ['draw', 'outputs', 'inspector', 'export', 'page', 'course', 'index.ts'],
};
const LOADS = /^(?:import|export) (?!type )(?:[\w\s{},*$]+ from )?'(\.[^']*)'/gm;

const partOf = (file) => file.split('/')[0];
const rankOf = (file) => LAYERS[partOf(file)]?.indexOf(file.split('/')[1]);
const layerOf = (file) => `${partOf(file)} ${rankOf(file)}`;

const fileOf = (from, specifier) =>
  specifier === 'thalweg' ? 'engine/index.ts' : posix.join(from, '..', specifier).replace(/\.js$/, '.ts');

function wrongWay(from, to, typesOnly) {
  const [home, there] = [from, to].map(partOf);
  if (home === there)
    return rankOf(to) > rankOf(from) && `A folder imports only those before it in: ${LAYERS[home].join(', ')}.`;
  if (there === 'test') return 'The product imports nothing from its tests.';
  if (home === 'engine') return 'The engine knows nothing of Jupyter.';
  if (home === 'kernel') return there === 'labextension' && 'The kernel does not depend on the extension.';
  if (there === 'engine' && !to.startsWith('engine/views/')) return 'The extension sees view data, never the engine.';
  return there === 'kernel' && !typesOnly && 'Import only the types of the view data, with import type.';
}

const mayUseNode = (file) =>
  file.startsWith('kernel/') || (file.startsWith('engine/') && rankOf(file) >= WITHOUT_NODE.length);

/** The files from `file` to `goal`, each of which loads the next. */
function pathTo(goal, file, root, seen) {
  if (file === goal) return [file];
  if (seen.has(file) || !file.endsWith('.ts') || !existsSync(join(root, file))) return undefined;
  seen.add(file);
  for (const [, specifier] of readFileSync(join(root, file), 'utf8').matchAll(LOADS)) {
    const next = fileOf(file, specifier);
    // A way that leaves the goal's layer could come back only by an import that is refused already.
    const rest = layerOf(next) === layerOf(goal) && pathTo(goal, next, root, seen);
    if (rest) return [file, ...rest];
  }
}

export const imports = {
  create(context) {
    const from = relative(context.cwd, context.filename).replaceAll(sep, '/');
    const seen = new Set();

    function check(node, { typesOnly = false, atLoad = false }) {
      const specifier = node?.value;
      if (typeof specifier !== 'string') return;
      const report = (message) => context.report({ node, message });
      if (isBuiltin(specifier) && !mayUseNode(from)) return report('This file also runs in a browser, with no Node.');
      if (!specifier.startsWith('.') && specifier !== 'thalweg') return;
      const to = fileOf(from, specifier);
      const fault = wrongWay(from, to, typesOnly);
      if (fault) return report(fault);
      const circle = atLoad && pathTo(from, to, context.cwd, seen);
      if (circle) report(`These files load each other in a circle: ${[from, ...circle].join(' → ')}.`);
    }

    return {
      'ImportDeclaration, ExportNamedDeclaration, ExportAllDeclaration'({ source, importKind, exportKind }) {
        const typesOnly = (importKind ?? exportKind) === 'type';
        check(source, { typesOnly, atLoad: !typesOnly });
      },
      ImportExpression: ({ source }) => check(source, {}),
      TSImportType: ({ source }) => check(source, { typesOnly: true }),
    };
  },
};
