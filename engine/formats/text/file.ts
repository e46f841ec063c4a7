import { host } from '../../host/index.js';
import { isNotFound } from '../../host/file-errors.js';
import { basename, dirname, resolve } from '../../host/paths.js';
import { messageOf, ThalwegError } from '../../errors.js';
import { suggest } from '../../message-text.js';
import { MAX_BYTES, sizeText } from '../limits.js';
import { decode } from './decode.js';
import { recordInput } from './inputs.js';
import type { TextFile } from './places.js';

/** The path of a file that a dataset names, maybe with the backslashes of the system on which it was made. */
export function pathIn(dir: string, name: string): string {
  return resolve(dir, name.trim().replaceAll('\\', '/'));
}

interface ReadOptions {
  /** What messages call the file; its path by default. */
  name?: string;
  /** The place that names the file, for the message if it is not there. */
  from?: string;
  encoding?: string;
  /** The limit on its size and what to do beyond it, if they are not the usual ones. */
  maxBytes?: number;
  cure?: string;
}

/** The bytes of an ordinary file. A pipe or a device is refused, since reading it might never end. */
export async function readBytes(
  path: string,
  { name = path, from, maxBytes = MAX_BYTES, cure = 'Split it into several.' }: ReadOptions = {},
): Promise<Uint8Array> {
  const subject = `${from ? `${from}: ` : ''}${name}`;
  const refuse = (code: string, text: string): ThalwegError => new ThalwegError(code, `${subject} ${text}`);
  try {
    const stats = await host.fileInfo(path);
    if (stats.kind === 'folder')
      throw refuse('not-a-file', 'is a folder, where a file is needed. Name a file inside it.');
    if (stats.kind !== 'file')
      throw refuse('not-a-file', 'is not an ordinary file. Save its content in one, and name that.');
    if (stats.size > maxBytes) {
      const cause = `holds ${sizeText(stats.size)}, and the limit for one file is ${sizeText(maxBytes)}.`;
      throw refuse('too-large', `${cause} ${cure}`);
    }
    const bytes = await host.readFile(path);
    recordInput(path, bytes);
    return bytes;
  } catch (thrown) {
    if (thrown instanceof ThalwegError) throw thrown;
    if (isNotFound(thrown)) throw refuse('missing-file', await explainNotFound(path));
    throw readError(subject, thrown);
  }
}

export function readError(subject: string, cause: unknown): ThalwegError {
  const text = `${subject} could not be read (${messageOf(cause)}). Check that you may open it.`;
  return new ThalwegError('read-failed', text, { cause });
}

/** Reads and decodes a text file. Every reader of text comes through here. */
export async function readText(path: string, options: ReadOptions = {}): Promise<TextFile> {
  return decode(await readBytes(path, options), options.name ?? path, options.encoding);
}

/** Explains that a path was not found. The text follows the file's name in a message. */
export async function explainNotFound(path: string): Promise<string> {
  const dir = dirname(resolve(path));
  const others = await host.listFolder(dir).catch(() => undefined);
  if (!others) return `was not found: there is no folder ${dir}. Correct the path.`;
  const hint = suggest(basename(path), others);
  return `was not found in ${dir}. ${hint.startsWith('Did') ? hint : 'Put it there, or correct the name.'}`;
}
