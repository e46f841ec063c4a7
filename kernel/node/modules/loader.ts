import Module from 'node:module';
import { MessageChannel } from 'node:worker_threads';
import type { Import } from '../../cells/compiled.js';
import type { Language } from '../language/start.js';
import type { CellRequest, LoaderData } from './hooks.js';
import type { CellScope } from '../../cells/scope.js';

type Namespace = Record<string, unknown>;

const API = new URL('../../../engine/index.js', import.meta.url).href;

/** Loads modules as if from a file in the notebook's folder. */
export class Modules {
  /** The imports that have not succeeded. Node remembers a failure for good, so these are loaded anew. */
  private readonly unfinished = new Set<string>();
  private hooked = false;
  private imported = false;

  /** `parent` is the URL that imports start from. With no language thread, the hooks compile by themselves. */
  constructor(
    private readonly language: Language | undefined,
    private readonly parent: string,
  ) {}

  /** What `import()` does in a cell. */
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

  /** The paths of the user's files that have been loaded, if there has been an import since the last call. */
  takeFiles(): string[] {
    if (!this.imported) return [];
    this.imported = false;
    return JSON.parse(decodeURIComponent(import.meta.resolve('thalweg-files:').slice('data:,'.length)));
  }

  /** Declares the names that an import statement takes from its module. */
  bind({ specifier, bindings }: Import, namespace: Namespace, scope: CellScope): void {
    for (const { imported, local, live } of bindings) {
      // Node finds only some of the names that a CommonJS module exports, and none in JSON.
      const holder: Namespace = imported in namespace ? namespace : Object(namespace.default);
      if (imported === '*') scope.bind(local, { value: namespace, writable: true });
      else if (!(imported in holder)) throw new SyntaxError(`${specifier} exports nothing named ${imported}.`);
      else scope.bind(local, live ? { get: () => holder[imported] } : { value: holder[imported], writable: true });
    }
  }

  /** The hooks take a thread, so they wait for the first import that needs them. */
  private hook(): void {
    if (this.hooked) return;
    if (!Module.register) throw new Error('Importing in a cell needs Node 20.6 or later: update it from nodejs.org.');
    const channel = this.language && new MessageChannel();
    if (channel) void this.language('connect', channel.port1);
    const port = channel?.port2;
    process.setSourceMapsEnabled(true);
    const data: LoaderData = { port, api: API, parent: this.parent };
    Module.register(new URL('./hooks.js', import.meta.url), { data, transferList: port ? [port] : [] });
    this.hooked = true;
  }
}
