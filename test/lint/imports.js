// An ESLint rule for the directions of imports. ESLint's own sees neither import(), nor where ../ leads, nor circles.
import { existsSync, readFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { join, posix, relative, sep } from 'node:path';

/** In each part, a file imports only what comes before it here. Loose files that are not listed come first. */
export const LAYERS = {
  engine: [
    ...['host', 'code', 'time', 'landscape', 'variables', 'model', 'run', 'analysis', 'terrain', 'library'],
    ...['formats', 'experiments', 'views', 'internal.ts', 'api.ts', 'node', 'index.ts'],
  ],
  kernel: ['protocol', 'cells', 'inspector', 'notebook', 'node', 'cli', 'main.ts'],
  labextension: ['draw', 'outputs', 'inspector', 'export', 'page', 'course', 'index.ts'],
};
/** The only folders and files that may use Node. All the rest also runs in a browser. */
export const NODE_ONLY = ['engine/node/', 'kernel/node/', 'kernel/main.ts', 'kernel/cli/main.ts'];
/** Dependencies that do not load without Node. */
const NODE_PACKAGES = ['bullmq', 'commander', 'ioredis', 'zeromq'];
/** The helpers that the views share with the extension, and the types of the data that it is sent. */
const SHARED_HELPERS = 'engine/views/shared/';
const SHARED_TYPES = [
  'engine/views/stored/',
  'engine/views/explore/protocol.ts',
  'kernel/inspector/protocol.ts',
  'kernel/notebook/record.ts',
];
export const NO_NODE = 'This file also runs in a browser, with no Node. Go through the host.';
const LOADS = /^(?:import|export) (?!type )(?:[\w\s{},*$]+ from )?'(\.[^']*)'/gm;

const partOf = (file) => file.split('/')[0];
const rankOf = (file) => LAYERS[partOf(file)]?.indexOf(file.split('/')[1]);
const layerOf = (file) => `${partOf(file)} ${rankOf(file)}`;

const fileOf = (from, specifier) =>
  specifier === 'thalweg' ? 'engine/index.ts' : posix.join(from, '..', specifier).replace(/\.js$/, '.ts');

const isIn = (file, places) => places.some((place) => file.startsWith(place));
const needsNode = (specifier) => isBuiltin(specifier) || NODE_PACKAGES.includes(specifier.split('/')[0]);

/** Why one file may not import another; false if it may. */
function whyForbidden(from, to, typesOnly) {
  const [importer, imported] = [from, to].map(partOf);
  if (imported === 'test') return 'The product imports nothing from its tests.';
  if (importer === imported) {
    if (rankOf(to) > rankOf(from)) return `A folder imports only those before it in: ${LAYERS[importer].join(', ')}.`;
    if (!from.startsWith(SHARED_HELPERS) || isForExtension(to, typesOnly)) return false;
    return (
      rankOf(to) > rankOf('engine/time') && 'A shared helper goes into the extension, so it must not load the engine.'
    );
  }
  if (importer === 'engine') return 'The engine knows nothing of Jupyter.';
  if (importer === 'labextension') {
    if (isForExtension(to, typesOnly)) return false;
    return isIn(to, SHARED_TYPES)
      ? 'Import only the types of this file, with import type.'
      : `The extension sees view data and the helpers in ${SHARED_HELPERS}, never the engine or the kernel.`;
  }
  if (imported === 'labextension') return 'The kernel does not depend on the extension.';
  return isIn(to, NODE_ONLY) && !isIn(from, NODE_ONLY) && NO_NODE;
}

const isForExtension = (file, typesOnly) => file.startsWith(SHARED_HELPERS) || (typesOnly && isIn(file, SHARED_TYPES));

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
      if (needsNode(specifier) && !isIn(from, NODE_ONLY)) return report(NO_NODE);
      if (!specifier.startsWith('.') && specifier !== 'thalweg') return;
      const to = fileOf(from, specifier);
      const fault = whyForbidden(from, to, typesOnly);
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
