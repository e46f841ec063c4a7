// Importing this file loads the compiler, and installs Node's host for it.
import { existsSync, readdirSync, statSync } from 'node:fs';
import { createRequire, isBuiltin } from 'node:module';
import { dirname, relative } from 'node:path';
import { setLanguageHost, type Tslab } from '../../cells/language/host.js';
import { built } from '../package.js';
import { readSource } from '../read-source.js';

const COMPILER = '@tslab/typescript-for-tslab';

const require = createRequire(import.meta.url);
const withSlashes = (path: string): string => path.replaceAll('\\', '/');

function loadTslab(compiler: object): Tslab {
  const cached = require.cache[require.resolve(COMPILER)]!;
  const { exports } = cached;
  let converter;
  cached.exports = compiler;
  try {
    converter = require('tslab/dist/converter.js');
  } finally {
    cached.exports = exports;
  }
  return { ...converter, ...require('tslab/dist/inspect.js') };
}

setLanguageHost({
  // An import would make Node scan eight megabytes for named exports.
  compiler: require(COMPILER),
  loadTslab,
  folders: {
    // TypeScript 5.0's own library would read a newer declaration such as Float64Array<ArrayBuffer> as `any`.
    library: withSlashes(dirname(require.resolve('typescript'))),
    nodeTypes: withSlashes(dirname(require.resolve('@types/node/package.json'))),
    thalweg: withSlashes(built()),
  },
  listFolder: (folder) => readdirSync(folder),
  readSource: (path) => (existsSync(path) ? readSource(path) : undefined),
  fileVersion(path) {
    const stats = statSync(path, { throwIfNoEntry: false });
    return stats && `${stats.mtimeMs} ${stats.ctimeMs} ${stats.size}`;
  },
  relativePath: (path) => relative('', path),
  isBuiltin,
});
