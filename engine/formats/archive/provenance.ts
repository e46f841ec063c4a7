// What a simulation was made from: its functions' code, and the files that were read.
import { compareText } from '../../compare-text.js';
import { host } from '../../host/index.js';
import { basename, portablePath, resolve } from '../../host/paths.js';
import type { Registry } from '../../landscape/registry.js';
import { recipeOf } from '../../library/recipes.js';
import type { Diagnostic } from '../../model/checks.js';
import type { ModelItem } from '../../model/model.js';
import type { Signature } from '../../model/signature.js';
import type { World } from '../../run/world.js';
import { inputsRead } from '../text/inputs.js';
import { toJson } from './json.js';

/** What the file of a loaded simulation said: checksums by function id, and by absolute path. */
interface Provenance {
  readonly functions: ReadonlyMap<string, string | undefined>;
  readonly inputs: ReadonlyMap<string, string>;
}

// A simulation shares its registry with its forks.
const loaded = new WeakMap<Registry, Provenance>();
/** Those that were loaded. Each brings its own list of inputs, and is none itself. */
const savedFiles = new Set<string>();

/** Covers the hooks, a class's methods and the declarations. Spaces are left out, since compilers differ on them. */
function checksumOfFunction({ fn, hooks, unitClass, period, params, declared }: Signature): string {
  const recipe = recipeOf(fn);
  if (recipe) return host.sha256(toJson(recipe));
  const methods = Object.values(fn).filter((member) => typeof member === 'function');
  const code = [...Object.values(hooks), ...methods, fn.constructor === Object ? '' : fn.constructor];
  return host.sha256(
    toJson([
      ...[unitClass, period, [...params].map(([name, param]) => [name, param.default])],
      declared.map(({ role, name, unitClass, measure, type, initial }) => {
        if (typeof initial === 'function') code.push(initial);
        return [role, name, unitClass, measure, type, typeof initial === 'function' ? undefined : initial];
      }),
      code.map((each) => String(each ?? '').replace(/\s+/g, '')),
    ]),
  );
}

/** The checksum of the code that an item's results and state come from. */
export function checksumOfItem(world: World, { id, signature }: ModelItem): string | undefined {
  if (!signature || world.loaded.has(id)) return loaded.get(world.landscape.registry)?.functions.get(id);
  const ran = world.stepsDone > 0 ? world.runners.find((runner) => runner.id === id) : undefined;
  return checksumOfFunction(ran?.memory.signature ?? signature);
}

/** A series is read before it is given to any simulation, so every file that this process has read counts. */
export function inputsOf(world: World, folder: string): { path: string; checksum: string }[] {
  const { inputDir } = world.settings.environment;
  const required = world.model.items
    .flatMap(({ signature }) => signature?.requiresFiles ?? [])
    .filter((name) => host.isFile(inputDir, name))
    .map((name) => [resolve(inputDir, name), host.sha256(host.readFileSync(resolve(inputDir, name)))] as const);
  const all = new Map([...inputsRead(), ...required, ...(loaded.get(world.landscape.registry)?.inputs ?? [])]);
  for (const path of savedFiles) all.delete(path);
  return Array.from(all, ([path, checksum]) => ({ path: portablePath(folder, path), checksum })).sort((a, b) =>
    compareText(a.path, b.path),
  );
}

/** Has a loaded simulation warn, up to its next step, of each function that is not the one it was saved with. */
export function remember(world: World, provenance: Provenance, file: string): void {
  savedFiles.add(resolve(file));
  loaded.set(world.landscape.registry, provenance);
  const isChanged = (signature: Signature): boolean => {
    const saved = provenance.functions.get(signature.id);
    return saved !== undefined && saved !== checksumOfFunction(signature);
  };
  world.setLoaded(new Map(Array.from(world.loaded, ([id, each]) => [id, { ...each, isChanged }])));
  const unsubscribe = world.subscribe({
    check: (): Diagnostic[] =>
      world.model.items.flatMap(({ id, signature }) => {
        if (!signature || !isChanged(signature)) return [];
        const message =
          `${id} has changed since ${basename(file)} was saved, so the run may not go on as it would have. ` +
          'Register the earlier version, or call sim.reset() to run it all with this one.';
        return { code: 'changed-function', severity: 'warning', message, functionId: id };
      }),
    stepped: () => unsubscribe(),
  });
}
