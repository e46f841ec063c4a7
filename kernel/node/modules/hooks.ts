// Node's module hooks, which run in a thread of their own. They let cells import from the notebook's folder,
// TypeScript files included, and load a file again once it has been edited.
import { readFileSync, statSync } from 'node:fs';
import type { InitializeHook, LoadHook, ResolveHook } from 'node:module';
import { dirname, isAbsolute, resolve as resolvePath } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import type { MessagePort } from 'node:worker_threads';
import { DIST_URL } from '../package.js';
import { caller } from '../rpc.js';
import { checkEncoding } from '../../source.js';
import { readSource } from '../read-source.js';
import type { LanguageThread } from '../language/start.js';
import type { ThreadService } from '../language/thread.js';

/** What the hooks are started with. */
export interface LoaderData {
  /** A port to the language thread. The main thread cannot serve us: in Node 24 it is blocked while it waits for a hook. */
  port?: MessagePort;
  /** The URL that `thalweg` stands for. */
  api: string;
  /** The URL that cells import from. */
  parent: string;
}

/** An import by a cell. The nonce keeps Node from answering it out of its cache. */
export interface CellRequest {
  specifier: string;
  retry: boolean;
  nonce: number;
}

/** One of the user's files. Node loads a URL only once, so each version has its own. */
interface LocalFile {
  version: number;
  text: string | undefined;
  imports: Set<LocalFile>;
}

const SCHEME = 'thalweg-cell:';
/** Resolves to the paths of the user's files, as JSON. */
const LIST = 'thalweg-files:';
const files = new Map<string, LocalFile>();
let settings: LoaderData;
let language: LanguageThread | undefined;

const isFile = (path: string): boolean => statSync(path, { throwIfNoEntry: false })?.isFile() ?? false;
const textOf = (path: string): string | undefined => (isFile(path) ? readSource(path) : undefined);
const localAt = (url?: string): LocalFile | undefined =>
  url?.startsWith('file:') ? files.get(fileURLToPath(url)) : undefined;

/** Gives a new version to the files that were edited, to those under a failed import, and to all that import them. */
function invalidate(failed: LocalFile | undefined): void {
  const stale = new Set(failed ? [failed] : []);
  for (const file of stale) for (const imported of file.imports) stale.add(imported);
  for (const [path, file] of files) {
    const text = textOf(path);
    if (text !== file.text) stale.add(file);
    file.text = text;
  }
  for (const file of stale) for (const other of files.values()) if (other.imports.has(file)) stale.add(other);
  for (const file of stale) {
    file.version++;
    file.imports.clear();
  }
}

/** Finds the file that a path stands for, as the checker does: `./a`, `./a.js` and `./a.ts` may all mean a.ts. */
function findFile(specifier: string, parent: string): string | undefined {
  if (!/^\.\.?(\/|$)/.test(specifier) && !isAbsolute(specifier)) return undefined;
  const path = isAbsolute(specifier) ? specifier : resolvePath(dirname(fileURLToPath(parent)), specifier);
  const endings = ['', '.ts', '.js', '/index.ts', '/index.js'];
  const found = [path.replace(/\.(m?)js$/, '.$1ts'), ...endings.map((ending) => path + ending)].find(isFile);
  return found && pathToFileURL(found).href;
}

export const initialize: InitializeHook<LoaderData> = (data) => {
  settings = data;
  language = data.port && caller<ThreadService>(data.port);
};

export const resolve: ResolveHook = async (asked, context, next) => {
  if (asked === LIST)
    return { url: `data:,${encodeURIComponent(JSON.stringify([...files.keys()]))}`, shortCircuit: true };
  const request: CellRequest | undefined = asked.startsWith(SCHEME)
    ? JSON.parse(decodeURIComponent(asked.slice(SCHEME.length)))
    : undefined;
  const specifier = request?.specifier ?? asked;
  if (specifier === 'thalweg') return { url: settings.api, shortCircuit: true };
  const importer = localAt(context.parentURL);
  if (!request && !importer) return next(specifier, context);

  const parentURL = request ? settings.parent : context.parentURL!;
  const resolved = await next(findFile(specifier, parentURL) ?? specifier, { ...context, parentURL });
  const { url } = resolved;
  if (!url.startsWith('file:') || url.includes('/node_modules/') || url.startsWith(DIST_URL)) return resolved;

  const path = fileURLToPath(url);
  if (request) invalidate(request.retry ? files.get(path) : undefined);
  const file = files.get(path) ?? { version: 1, text: textOf(path), imports: new Set() };
  files.set(path, file);
  importer?.imports.add(file);
  return { ...resolved, url: `${pathToFileURL(path).href}?version=${file.version}` };
};

/** A folder of notebooks has no package.json to say that its .js files are modules. */
const looksLikeModule = (text: string): boolean => /^\s*(import\s*[{*'"]|import\s+\w|export\s)/m.test(text);

const emit = async (path: string, text: string): Promise<string> =>
  language ? language('emitFile', path, text) : (await import('../language/emit.js')).emitUncheckedFile(path, text);

export const load: LoadHook = async (url, context, next) => {
  const asModule = (source: string): ReturnType<LoadHook> => ({ format: 'module', source, shortCircuit: true });
  if (!url.startsWith('file:')) return next(url, context);
  const path = fileURLToPath(url);
  if (files.has(path) && /\.(m?ts|js|json)$/.test(path)) checkEncoding(readFileSync(path), path);
  if (path.endsWith('.json') && context.importAttributes?.type !== 'json') {
    return asModule(`export default JSON.parse(${JSON.stringify(readSource(path))});`);
  }
  const text = files.get(path)?.text;
  if (text !== undefined && /\.m?ts$/.test(path)) return asModule(await emit(path, text));
  if (text !== undefined && path.endsWith('.js') && looksLikeModule(text)) return asModule(text);
  return next(url, context);
};
