import { host } from '../../host/index.js';
import { basename, dirname, extname, join } from '../../host/paths.js';
import { describe, listOf, suggest } from '../../message-text.js';
import { decode } from '../text/decode.js';
import { readBytes } from '../text/file.js';
import { fileError } from '../text/places.js';
import { isZip, openZip } from '../zip.js';
import type { Projection } from './layer.js';

export interface NamedBytes {
  readonly name: string;
  readonly bytes: Uint8Array;
}

/** A GIS file with its sidecar files, on the disk or in a zip. */
export interface GisFile extends NamedBytes {
  /** The file of the same name with another extension, in upper or lower case. */
  sidecar(ending: string): Promise<NamedBytes | undefined>;
}

/** What to look for in a zip or a folder: the extensions, best first, and what messages call such a file. */
export interface FileType {
  readonly extensions: readonly RegExp[];
  readonly noun: string;
}

const stemOf = (name: string): string => name.slice(0, name.length - extname(name).length);

/** Opens a file; or, in a zip or a folder, the only one of that type, or the one that `layer` names. */
export async function openGisFile(path: string, fileType: FileType, layer?: string): Promise<GisFile> {
  const isFolder = (await host.fileInfo(path).catch(() => undefined))?.kind === 'folder';
  if (isFolder) path = join(path, choose(await host.listFolder(path).catch(() => []), path, fileType, layer));
  const bytes = await readBytes(path);
  if (!isZip(bytes)) {
    if (layer !== undefined && !isFolder)
      throw fileError('bad-option', path, 'the option layer is for a zip or a folder. Leave it out.');
    const dir = dirname(path);
    return withSidecars(
      { name: path, bytes },
      basename(path),
      await host.listFolder(dir).catch(() => []),
      async (other) => ({
        name: join(dir, other),
        bytes: await readBytes(join(dir, other)),
      }),
    );
  }
  const files = openZip(bytes, path);
  const read = (inner: string): NamedBytes => ({ name: `${inner} in ${path}`, bytes: files.get(inner)!.unpack() });
  const main = choose([...files.keys()], path, fileType, layer);
  return withSidecars(read(main), main, [...files.keys()], async (inner) => read(inner));
}

/** What the .prj beside a file says, if there is one with something in it. */
export async function readPrjSidecar({ sidecar }: GisFile): Promise<Projection | undefined> {
  const prj = await sidecar('.prj');
  const text = prj && decode(prj.bytes, prj.name).text.trim();
  return text ? { text, place: prj.name } : undefined;
}

function withSidecars(
  main: NamedBytes,
  own: string,
  names: string[],
  read: (name: string) => Promise<NamedBytes>,
): GisFile {
  return {
    ...main,
    async sidecar(ending) {
      const wanted = stemOf(own) + ending;
      const name = names.includes(wanted) ? wanted : names.find((each) => each.toLowerCase() === wanted.toLowerCase());
      return name === undefined ? undefined : read(name);
    },
  };
}

function choose(names: string[], place: string, { extensions, noun }: FileType, layer?: string): string {
  const groups = extensions.map((ending) => names.filter((name) => ending.test(name) && !name.startsWith('._')).sort());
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
    throw fileError('several-layers', place, `it holds more than one ${noun}: ${listOf(found)}. ${cure}`);
  }
  const stems = groups.flat().map((name) => stemOf(basename(name)));
  if (stems.length > 0)
    throw fileError('unknown-layer', place, `it has no layer ${describe(layer)}. ${suggest(String(layer), stems)}`);
  throw fileError(
    'unknown-layer',
    place,
    `it holds no ${noun}${names.length > 0 ? `, only ${listOf(names)}` : ''}. Name another file.`,
  );
}
