import type TS from '@tslab/typescript-for-tslab';
import { ts } from './compiler.js';
import { languageHost } from './host.js';

/** The modules whose exports are the notebook's globals, and their declarations. */
export const globalModules = (): ReadonlyMap<string, string> =>
  new Map([
    ['thalweg', `${languageHost.folders.thalweg}/engine/index.d.ts`],
    ['thalweg:notebook', `${languageHost.folders.thalweg}/kernel/cells/globals.d.ts`],
  ]);

/** How cells, and the files that they import, are checked. */
export const checkOptions = (): TS.CompilerOptions => ({
  target: ts.ScriptTarget.ES2022,
  lib: ['lib.es2023.d.ts'],
  types: ['node'],
  module: ts.ModuleKind.ESNext,
  moduleResolution: ts.ModuleResolutionKind.Bundler,
  customConditions: ['node'],
  strict: true,
  checkJs: false,
  rootDir: undefined,
  isolatedModules: true,
  allowImportingTsExtensions: true,
  emitDeclarationOnly: true,
  experimentalDecorators: false,
  noImplicitUseStrict: false,
  disableTopLevelAwait: false,
});

/** Whether a file is the user's own, which may be edited at any time. */
export const isLocal = (file: string): boolean =>
  !file.includes('/node_modules/') && !file.startsWith(`${languageHost.folders.thalweg}/`);

/** Node's declarations hold its whole manual. Parsing that slows the start, and a hover has room for a paragraph. */
function firstParagraph(comment: string): string {
  const end = comment.search(/\n *\* *(\r?\n|@|```)/);
  return end < 0 ? comment : `${comment.slice(0, end)} */`;
}

function useNewerLibrary(host: TS.WatchCompilerHost<TS.BuilderProgram>): void {
  const { library, nodeTypes } = languageHost.folders;
  const { libMap } = ts as unknown as { libMap: Map<string, string> };
  for (const file of languageHost.listFolder(library)) {
    const name = /^lib\.(.+)\.d\.ts$/.exec(file)?.[1];
    if (name && !libMap.has(name)) libMap.set(name, file);
  }
  host.getDefaultLibLocation = () => library;
  host.getDefaultLibFileName = () => `${library}/lib.d.ts`;
  const { readFile } = host;
  host.readFile = (path, encoding) => {
    const text = readFile(path, encoding);
    if (path.startsWith(nodeTypes)) return text?.replace(/^ *\/\*\*\r?\n[^]*?\*\//gm, firstParagraph);
    if (!path.startsWith(library)) return text;
    // Two types that later compilers have built in, and that this one would take for `any`.
    return text
      ?.replace('type NoInfer<T> = intrinsic', 'type NoInfer<T> = [T][T extends unknown ? 0 : never]')
      .replace('type BuiltinIteratorReturn = intrinsic', 'type BuiltinIteratorReturn = undefined');
  };
}

/** Makes the checker decode the user's files as the module loader does. */
function decodeLikeLoader(host: TS.WatchCompilerHost<TS.BuilderProgram>, inMemory: readonly string[]): void {
  const { readFile } = host;
  host.readFile = (path, encoding) => {
    const text = readFile(path, encoding);
    const isUserFile = text !== undefined && isLocal(path) && !inMemory.includes(path);
    return (isUserFile ? languageHost.readSource(path) : undefined) ?? text;
  };
}

/** Resolves imports, and remembers no failure: the file may be written, or the package installed, a moment later. */
function resolveWithoutCachingFailures(host: TS.WatchCompilerHost<TS.BuilderProgram>): void {
  const found = new Map<string, TS.ResolvedModuleWithFailedLookupLocations>();
  const unresolved = new Set<string>();
  const globals = globalModules();

  function resolve(name: string, from: string, options: TS.CompilerOptions): TS.ResolvedModuleFull | undefined {
    const ours = globals.get(name);
    if (ours) return { resolvedFileName: ours, extension: ts.Extension.Dts };
    if (languageHost.isBuiltin(name)) return undefined;
    const key = `${from.slice(0, from.lastIndexOf('/'))}\0${name}`;
    const known = found.get(key)?.resolvedModule;
    if (known && (!isLocal(known.resolvedFileName) || host.fileExists(known.resolvedFileName))) return known;
    const result = ts.resolveModuleName(name, from, options, host);
    // An untyped package may get its types later.
    if (result.resolvedModule && !/js$/.test(result.resolvedModule.extension)) found.set(key, result);
    if (!result.resolvedModule && isLocal(from)) unresolved.add(from.toLowerCase());
    return result.resolvedModule;
  }

  host.resolveModuleNameLiterals = (literals, from, _redirect, options) => {
    unresolved.delete(from.toLowerCase());
    return literals.map(({ text }) => ({ resolvedModule: resolve(text, from, options) }));
  };
  host.hasInvalidatedResolutions = (path) => unresolved.has(path.toLowerCase());
  host.resolveTypeReferenceDirectiveReferences = (references, from, _redirect, options) =>
    references.map((reference) => {
      const name = typeof reference === 'string' ? reference : reference.fileName;
      if (name !== 'node') return ts.resolveTypeReferenceDirective(name, from, options, host);
      const resolvedFileName = `${languageHost.folders.nodeTypes}/index.d.ts`;
      return { resolvedTypeReferenceDirective: { primary: true, resolvedFileName } };
    });
}

/** Looks for edits on demand. A watcher would report too late a file saved just before its cell is run. */
function watchOnDemand(host: TS.WatchCompilerHost<TS.BuilderProgram>, inMemory: readonly string[]): () => void {
  const watched = new Set<{ file: string; seen?: string; notify: TS.FileWatcherCallback }>();
  const { watchFile } = host;
  host.watchDirectory = () => ({ close() {} });
  host.watchFile = (file, notify) => {
    if (inMemory.includes(file)) return watchFile(file, notify);
    if (!isLocal(file)) return { close() {} };
    const entry = { file, seen: languageHost.fileVersion(file), notify };
    watched.add(entry);
    return { close: () => void watched.delete(entry) };
  };
  return () => {
    for (const entry of [...watched]) {
      const now = languageHost.fileVersion(entry.file);
      if (now === entry.seen) continue;
      const { Changed, Created, Deleted } = ts.FileWatcherEventKind;
      const event = !now ? Deleted : entry.seen ? Changed : Created;
      entry.seen = now;
      entry.notify(entry.file, event);
    }
  };
}

/** Makes a compiler host see the notebook's folder as cells do. Returns a function that tells it of edited files. */
export function adaptHost(host: TS.WatchCompilerHost<TS.BuilderProgram>, inMemory: readonly string[]): () => void {
  decodeLikeLoader(host, inMemory);
  useNewerLibrary(host);
  resolveWithoutCachingFailures(host);
  return watchOnDemand(host, inMemory);
}
