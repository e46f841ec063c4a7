// Reads closures through V8's inspector, which answers at once when it is asked from its own thread.
import type { Debugger, Runtime, Session } from 'node:inspector';
import { createRequire } from 'node:module';
import { isAbsolute } from 'node:path';
import { pathToFileURL } from 'node:url';
import { types } from 'node:util';
import { NO_CODE, type Author, type CodeHost, type FunctionInternals } from '../host/code.js';

interface Properties {
  result: Runtime.PropertyDescriptor[];
  internalProperties?: Runtime.InternalPropertyDescriptor[];
  privateProperties?: { name: string; value?: Runtime.RemoteObject }[];
}

const load = createRequire(import.meta.url);
const MAX_SCRIPT_LENGTH = 300_000;
const GLOBAL_NAME = '$thalwegInspected';
/** The inspector keeps alive all that it has handed out, until the group is released. */
const objectGroup = 'thalweg';

/** Values pass to and from the inspector through this object. */
const box: { value?: unknown } = {};
let connection: { session: Session; boxId: string } | undefined;

function newSession(): Session {
  const session = new (load('node:inspector') as typeof import('node:inspector')).Session();
  session.connect();
  return session;
}

function post<T>(session: Session, method: string, params: object = {}): T {
  let answer: [Error | null, unknown] | undefined;
  session.post(method, params, (error, result) => (answer = [error, result]));
  if (!answer || answer[0]) throw answer?.[0] ?? new Error(`The inspector did not answer ${method}.`);
  return answer[1] as T;
}

function connect(): NonNullable<typeof connection> {
  const session = newSession();
  Object.defineProperty(globalThis, GLOBAL_NAME, { value: box, configurable: true });
  const { result } = post<Runtime.EvaluateReturnType>(session, 'Runtime.evaluate', { expression: GLOBAL_NAME });
  Reflect.deleteProperty(globalThis, GLOBAL_NAME);
  return { session, boxId: result.objectId! };
}

/** Calls `read` with an object's hidden properties, and with a way to turn the inspector's references into values. */
function inspect<T>(
  value: object,
  read: (found: Properties, fetch: (remote?: Runtime.RemoteObject) => unknown) => T,
): T {
  const { session, boxId } = (connection ??= connect());
  const onBox = (functionDeclaration: string, args: object[] = []): Runtime.RemoteObject => {
    const call = { objectId: boxId, objectGroup, functionDeclaration, arguments: args };
    return post<Runtime.CallFunctionOnReturnType>(session, 'Runtime.callFunctionOn', call).result;
  };
  const fetch = (remote?: Runtime.RemoteObject): unknown => {
    if (!remote) return undefined;
    const { objectId, value, unserializableValue } = remote;
    onBox('function (value) { this.value = value; }', [{ objectId, value, unserializableValue }]);
    return box.value;
  };
  try {
    box.value = value;
    const { objectId } = onBox('function () { return this.value; }');
    const query = { objectId, ownProperties: true, nonIndexedPropertiesOnly: true };
    return read(post(session, 'Runtime.getProperties', query), fetch);
  } finally {
    box.value = undefined;
    post(session, 'Runtime.releaseObjectGroup', { objectGroup });
  }
}

function internalsOf(fn: object): FunctionInternals {
  return inspect(fn, ({ internalProperties = [] }, fetch) => {
    const slot = (name: string): Runtime.RemoteObject | undefined =>
      internalProperties.find((each) => each.name === `[[${name}]]`)?.value;
    const list = <T>(name: string): T[] => Array.from((fetch(slot(name)) ?? []) as ArrayLike<T>);
    const target = fetch(slot('TargetFunction'));
    if (target) return { scopes: [], bound: { target, self: fetch(slot('BoundThis')), args: list('BoundArgs') } };
    return { scopes: list('Scopes'), location: slot('FunctionLocation')?.value };
  });
}

/** Calls `read` with the debugger on, and with the scripts that it has found. */
function withScripts<T>(read: (scripts: Debugger.ScriptParsedEventDataType[], session: Session) => T): T {
  const scripts: Debugger.ScriptParsedEventDataType[] = [];
  const session = newSession();
  session.on('Debugger.scriptParsed', ({ params }) => scripts.push(params));
  try {
    post(session, 'Debugger.enable');
    return read(scripts, session);
  } finally {
    session.disconnect();
  }
}

const scriptUrls = (): Map<string, string> =>
  withScripts((all) => new Map(all.map(({ scriptId, url }) => [scriptId, url])));

function scriptText(scriptId: string): string | undefined {
  return withScripts((all, session) =>
    all.some((each) => each.scriptId === scriptId && each.length! <= MAX_SCRIPT_LENGTH)
      ? post<Debugger.GetScriptSourceReturnType>(session, 'Debugger.getScriptSource', { scriptId }).scriptSource
      : undefined,
  );
}

const OWN_FOLDERS = ['../../engine/', '../../kernel/'].map((folder) => new URL(folder, import.meta.url).href);
let knownUrls: ReadonlyMap<string, string> = new Map();

function authorOf(scriptId: string): Author {
  if (!knownUrls.has(scriptId)) knownUrls = scriptUrls();
  const place = knownUrls.get(scriptId) ?? 'node:';
  const url = isAbsolute(place) ? pathToFileURL(place).href : place;
  if (OWN_FOLDERS.some((folder) => url.startsWith(folder))) return 'thalweg';
  return url.startsWith('node:') || url.includes('/node_modules/') ? 'package' : 'user';
}

export const nodeCode: CodeHost = {
  ...NO_CODE,
  loadPackage: load,
  internalsOf,
  privateFields: (object) =>
    inspect(
      object,
      ({ privateProperties = [] }, fetch) => new Map(privateProperties.map(({ name, value }) => [name, fetch(value)])),
    ),
  scriptUrls,
  readsCode: true,
  authorOf,
  scriptText,
  namedKeys: (array) =>
    inspect(array, ({ result }) =>
      result.filter(({ enumerable, symbol }) => enumerable && !symbol).map(({ name }) => name),
    ),
  isProxy: types.isProxy,
};
