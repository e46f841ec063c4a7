// What the language hides of a function, read through V8's inspector. In its own thread it answers at once.
import type { Runtime, Session } from 'node:inspector';
import { createRequire } from 'node:module';

/** One of the scopes around a function, with the variables that closures use. */
export interface Scope {
  /** `Global`, `Script`, `Module`, `Block`, `Closure (name)` and the like. */
  readonly description: string;
  readonly object: Record<string, unknown>;
}

export interface Insides {
  /** Innermost first. */
  readonly scopes: readonly Scope[];
  readonly location?: { scriptId: string; lineNumber: number; columnNumber: number };
  readonly bound?: { target: unknown; self: unknown; args: unknown[] };
}

interface Properties {
  internalProperties?: Runtime.InternalPropertyDescriptor[];
  privateProperties?: { name: string }[];
}

const SLOT = '$thalwegInspected';

/** Close it after use. */
export class Inspector {
  private readonly session: Session;
  private readonly box: { value?: unknown } = {};
  private readonly boxId: string;
  private readonly urls = new Map<string, string>();

  constructor() {
    const inspector = createRequire(import.meta.url)('node:inspector') as typeof import('node:inspector');
    this.session = new inspector.Session();
    this.session.connect();
    Reflect.set(globalThis, SLOT, this.box);
    this.boxId = this.post<Runtime.EvaluateReturnType>('Runtime.evaluate', { expression: SLOT }).result.objectId!;
    Reflect.deleteProperty(globalThis, SLOT);
    this.session.on('Debugger.scriptParsed', ({ params }) => this.urls.set(params.scriptId, params.url));
    this.post('Debugger.enable');
    this.post('Debugger.disable');
  }

  /** The file or the cell of a script. */
  urlOf(scriptId: string): string {
    return this.urls.get(scriptId) ?? '';
  }

  insidesOf(fn: object): Insides {
    const { internalProperties = [] } = this.propertiesOf(fn);
    const slot = (name: string): Runtime.RemoteObject | undefined =>
      internalProperties.find((each) => each.name === `[[${name}]]`)?.value;
    const list = <T>(name: string): T[] => Array.from((this.fetch(slot(name)) ?? []) as ArrayLike<T>);
    const target = this.fetch(slot('TargetFunction'));
    if (target) return { scopes: [], bound: { target, self: this.fetch(slot('BoundThis')), args: list('BoundArgs') } };
    return { scopes: list('Scopes'), location: slot('FunctionLocation')?.value };
  }

  /** The names of an object's `#private` fields. */
  privateNames(object: object): string[] {
    return (this.propertiesOf(object).privateProperties ?? []).map(({ name }) => name);
  }

  close(): void {
    this.session.disconnect();
  }

  private propertiesOf(value: object): Properties {
    this.box.value = value;
    const { objectId } = this.onBox('function () { return this.value; }');
    return this.post('Runtime.getProperties', { objectId, ownProperties: true, nonIndexedPropertiesOnly: true });
  }

  private fetch(remote: Runtime.RemoteObject | undefined): unknown {
    if (!remote) return undefined;
    const { objectId, value, unserializableValue } = remote;
    this.onBox('function (value) { this.value = value; }', [{ objectId, value, unserializableValue }]);
    return this.box.value;
  }

  private onBox(functionDeclaration: string, args: object[] = []): Runtime.RemoteObject {
    const call = { objectId: this.boxId, functionDeclaration, arguments: args };
    return this.post<Runtime.CallFunctionOnReturnType>('Runtime.callFunctionOn', call).result;
  }

  private post<T>(method: string, params: object = {}): T {
    let answer: [Error | null, unknown] | undefined;
    this.session.post(method, params, (error, result) => (answer = [error, result]));
    if (!answer || answer[0]) throw answer?.[0] ?? new Error(`The inspector did not answer ${method}.`);
    return answer[1] as T;
  }
}
