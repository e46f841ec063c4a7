import { readdir, readFile, stat } from 'node:fs/promises';
import { basename, dirname, resolve } from 'node:path';
import { describe, messageOf, suggest, ThalwegError } from '../../errors.js';
import { noteInput } from './inputs.js';

/** A decoded file, with the name that messages give it. Its lines end with LF, however they were saved. */
export interface TextFile {
  readonly name: string;
  readonly text: string;
}

/** Told of whatever a reader leaves out or doubts. */
export type Warn = (text: string) => void;

export const printWarning: Warn = (text) => console.warn('Warning: %s', text);

/** The longest text that V8 can hold is twice this. */
export const MOST_BYTES = 256 * 2 ** 20;

/** A place as messages name it: `gauge.csv, line 12`. */
export function placeOf({ name }: { name: string }, line: number): string {
  return `${name}, line ${line}`;
}

/** A fault at a place in a file. `text` gives the cause and the cure. */
export function fault(code: string, place: string, text: string): ThalwegError {
  return new ThalwegError(code, `${place}: ${text}`);
}

/** The path of a file that a dataset names, maybe with the backslashes of the system on which it was made. */
export function pathIn(dir: string, name: string): string {
  return resolve(dir, name.trim().replaceAll('\\', '/'));
}

export interface ReadOptions {
  /** What messages call the file; its path by default. */
  name?: string;
  /** The place that names the file, for the message if it is not there. */
  from?: string;
  encoding?: string;
}

/** The bytes of an ordinary file. A pipe or a device is refused, since reading it might never end. */
export async function readBytes(path: string, { name = path, from }: ReadOptions = {}): Promise<Buffer> {
  const refuse = (code: string, text: string): ThalwegError =>
    new ThalwegError(code, `${from ? `${from}: ` : ''}${name} ${text}`);
  try {
    const stats = await stat(path);
    if (stats.isDirectory()) throw refuse('not-a-file', 'is a folder, where a file is needed. Name a file inside it.');
    if (!stats.isFile()) throw refuse('not-a-file', 'is not an ordinary file. Save its content in one, and name that.');
    if (stats.size > MOST_BYTES) {
      const [size, most] = [stats.size, MOST_BYTES].map((bytes) => Math.ceil(bytes / 2 ** 20));
      throw refuse('too-large', `holds ${size} MB, and the limit for one file is ${most} MB. Split it into several.`);
    }
    const bytes = await readFile(path);
    noteInput(path, bytes);
    return bytes;
  } catch (thrown) {
    if (thrown instanceof ThalwegError) throw thrown;
    if (isAbsent(thrown)) throw refuse('missing-file', await explainAbsence(path));
    throw refuse('read-failed', `could not be read (${messageOf(thrown)}). Check that you may open it.`);
  }
}

/** Reads and decodes a text file. Every reader of text comes through here. */
export async function readText(path: string, options: ReadOptions = {}): Promise<TextFile> {
  return decode(await readBytes(path, options), options.name ?? path, options.encoding);
}

export function isAbsent(thrown: unknown): boolean {
  return ['ENOENT', 'ENOTDIR'].includes((thrown as NodeJS.ErrnoException).code ?? '');
}

/** The rest of a sentence that begins with the name of something that is not there. */
export async function explainAbsence(path: string): Promise<string> {
  const dir = dirname(resolve(path));
  const others = await readdir(dir).catch(() => undefined);
  if (!others) return `was not found: there is no folder ${dir}. Correct the path.`;
  const hint = suggest(basename(path), others);
  return `was not found in ${dir}. ${hint.startsWith('Did') ? hint : 'Put it there, or correct the name.'}`;
}

/** Text from UTF-8, UTF-16 or, failing those, Windows-1252, which includes Latin-1. */
export function decode(bytes: Uint8Array, name: string, encoding?: string): TextFile {
  const start = Buffer.from(bytes.subarray(0, 4)).toString('hex');
  if (['504b0304', 'd0cf11e0'].includes(start) || start.startsWith('1f8b')) {
    throw fault('not-text', name, 'this is a workbook or an archive, not text. Save the sheet as CSV, or unpack it.');
  }
  const chosen = encoding ?? findUtf16(bytes);
  const text = chosen ? decodeAs(bytes, chosen) : (strictUtf8(bytes) ?? decodeAs(bytes, 'windows-1252'));
  if (text.includes('\0')) throw fault('not-text', name, 'this is not a text file. Save it as text, in UTF-8.');
  // A byte-order mark also turns up in the middle where files were joined, and old DOS editors end with Ctrl-Z.
  const bare = text.replaceAll('\uFEFF', '').replace(/^\xEF\xBB\xBF/, '');
  const clean = bare.includes('\r') ? bare.replace(/\r\r\n|\r\n?/g, '\n') : bare;
  return { name, text: clean.endsWith('\x1A') ? clean.slice(0, -1) : clean };
}

function findUtf16(bytes: Uint8Array): string | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  const sample = bytes.subarray(0, 400);
  const zeros = [0, 0];
  sample.forEach((byte, i) => (zeros[i % 2] += Number(byte === 0)));
  if (Math.max(...zeros) <= sample.length / 4) return undefined;
  return zeros[1] > zeros[0] ? 'utf-16le' : 'utf-16be';
}

function strictUtf8(bytes: Uint8Array): string | undefined {
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    return undefined;
  }
}

function decodeAs(bytes: Uint8Array, encoding: string): string {
  try {
    const decoder = new TextDecoder(encoding);
    // Streaming avoids a shortcut in some releases of Node that reads Windows-1252 as Latin-1.
    return decoder.decode(bytes, { stream: true }) + decoder.decode();
  } catch {
    throw new ThalwegError(
      'bad-option',
      `The encoding ${describe(encoding)} is unknown. Try 'utf-8', 'utf-16le' or 'windows-1252'.`,
    );
  }
}
