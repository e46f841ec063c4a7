import { host } from '../../host/index.js';
import { basename, dirname, extname, join } from '../../host/paths.js';
import { describe, listOf, suggest } from '../../message-text.js';
import { decode } from '../text/decode.js';
import { readBytes } from '../text/file.js';
import { fault } from '../text/places.js';
import { isZip, openZip } from '../zip.js';
import type { Projection } from './layer.js';

export interface Part {
  readonly name: string;
  readonly bytes: Uint8Array;
}

/** A GIS file with those that go with it, on the disk or in a zip. */
export interface Bundle extends Part {
  /** The file of the same name with another ending, in any case of letters. */
  beside(ending: string): Promise<Part | undefined>;
}

/** What is looked for in a zip or a folder: the endings, best first, and what messages call such a file. */
export interface Sought {
  readonly endings: readonly RegExp[];
  readonly noun: string;
}

const stemOf = (name: string): string => name.slice(0, name.length - extname(name).length);

/** Opens a file; or, in a zip or a folder, the only one that is sought, or the one that `layer` names. */
export async function openBundle(path: string, sought: Sought, layer?: string): Promise<Bundle> {
  const isFolder = (await host.fileInfo(path).catch(() => undefined))?.kind === 'folder';
  if (isFolder) path = join(path, choose(await host.listFolder(path).catch(() => []), path, sought, layer));
  const bytes = await readBytes(path);
  if (!isZip(bytes)) {
    if (layer !== undefined && !isFolder)
      throw fault('bad-option', path, 'the option layer is for a zip or a folder. Leave it out.');
    const dir = dirname(path);
    return bundle({ name: path, bytes }, basename(path), await host.listFolder(dir).catch(() => []), async (other) => ({
      name: join(dir, other),
      bytes: await readBytes(join(dir, other)),
    }));
  }
  const files = openZip(bytes, path);
  const read = (inner: string): Part => ({ name: `${inner} in ${path}`, bytes: files.get(inner)!.unpack() });
  const main = choose([...files.keys()], path, sought, layer);
  return bundle(read(main), main, [...files.keys()], async (inner) => read(inner));
}

/** What the .prj beside a file says, if there is one with something in it. */
export async function projectionBeside({ beside }: Bundle): Promise<Projection | undefined> {
  const prj = await beside('.prj');
  const text = prj && decode(prj.bytes, prj.name).text.trim();
  return text ? { text, place: prj.name } : undefined;
}

function bundle(main: Part, own: string, names: string[], read: (name: string) => Promise<Part>): Bundle {
  return {
    ...main,
    async beside(ending) {
      const wanted = stemOf(own) + ending;
      const name = names.includes(wanted) ? wanted : names.find((each) => each.toLowerCase() === wanted.toLowerCase());
      return name === undefined ? undefined : read(name);
    },
  };
}

function choose(names: string[], place: string, { endings, noun }: Sought, layer?: string): string {
  const groups = endings.map((ending) => names.filter((name) => ending.test(name) && !name.startsWith('._')).sort());
  const isNamed = (name: string): boolean =>
    [name, basename(name)].some((form) =>
      [form, stemOf(form)].some((each) => each.toLowerCase() === String(layer).toLowerCase()),
    );
  const found = groups
    .map((group) => (layer === undefined ? group : group.filter(isNamed)))
    .find(({ length }) => length > 0);
  if (found?.length === 1) return found[0];
  if (found) {
    const cure = `Choose one with the option layer: ${describe(stemOf(found[0]))}.`;
    throw fault('several-layers', place, `it holds more than one ${noun}: ${listOf(found)}. ${cure}`);
  }
  const stems = groups.flat().map((name) => stemOf(basename(name)));
  if (stems.length > 0)
    throw fault('unknown-layer', place, `it has no layer ${describe(layer)}. ${suggest(String(layer), stems)}`);
  throw fault(
    'unknown-layer',
    place,
    `it holds no ${noun}${names.length > 0 ? `, only ${listOf(names)}` : ''}. Name another file.`,
  );
}
