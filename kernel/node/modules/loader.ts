import Module from 'node:module';
import { dirname } from 'node:path';
import { pathToFileURL } from 'node:url';
import { MessageChannel } from 'node:worker_threads';
import type { LanguageThread } from '../language/start.js';
import type { CellRequest, LoaderData } from './hooks.js';
import type { ModuleLoader, Namespace } from '../../cells/host.js';

const API = new URL('../../../engine/index.js', import.meta.url).href;

export class NodeModuleLoader implements ModuleLoader {
  readonly meta: { url: string; dirname: string; filename: string };
  readonly globals: object;
  /** The imports that have not succeeded. Node caches a failure for ever, so these are loaded under a new URL. */
  private readonly unfinished = new Set<string>();
  private hooked = false;
  private imported = false;

  /** Imports are resolved as if made by `filename`. With no language thread, the hooks load a compiler of their own. */
  constructor(
    private readonly language: LanguageThread | undefined,
    filename: string,
  ) {
    this.meta = { url: pathToFileURL(filename).href, dirname: dirname(filename), filename };
    this.globals = { require: Module.createRequire(filename), __dirname: this.meta.dirname };
  }

  async load(specifier: string): Promise<Namespace> {
    if (specifier === 'thalweg') return import(API);
    if (Module.isBuiltin(specifier)) return import(specifier);
    this.hook();
    this.imported = true;
    const request: CellRequest = { specifier, retry: this.unfinished.has(specifier), nonce: performance.now() };
    this.unfinished.add(specifier);
    const namespace = await import(`thalweg-cell:${encodeURIComponent(JSON.stringify(request))}`);
    this.unfinished.delete(specifier);
    return namespace;
  }

  takeFiles(): string[] {
    if (!this.imported) return [];
    this.imported = false;
    return JSON.parse(decodeURIComponent(import.meta.resolve('thalweg-files:').slice('data:,'.length)));
  }

  /** The hooks need a thread, so they are registered only at the first import that needs them. */
  private hook(): void {
    if (this.hooked) return;
    if (!Module.register) throw new Error('Importing in a cell needs Node 20.6 or later: update it from nodejs.org.');
    const channel = this.language && new MessageChannel();
    if (channel) void this.language('connect', channel.port1);
    const port = channel?.port2;
    process.setSourceMapsEnabled(true);
    const data: LoaderData = { port, api: API, parent: this.meta.url };
    Module.register(new URL('./hooks.js', import.meta.url), { data, transferList: port ? [port] : [] });
    this.hooked = true;
  }
}
