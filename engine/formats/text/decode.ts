import { hasSignature } from '../../bytes.js';
import { ThalwegError } from '../../errors.js';
import { describe } from '../../message-text.js';
import { decoderOf, findEncoding, GARBLED } from './encodings.js';
import { fileError, lineAt, placeOf, type TextFile, type Warn } from './places.js';

const [ZIP, OLD_EXCEL, GZIP] = ['PK\x03\x04', '\xD0\xCF\x11\xE0', '\x1F\x8B'];

/** Decodes bytes. The encoding is detected unless one is given. */
export function decode(bytes: Uint8Array, name: string, given?: string): TextFile {
  const encoding = given ?? findEncoding(bytes);
  if (hasSignature(bytes, ZIP, OLD_EXCEL, GZIP)) {
    throw fileError(
      'not-text',
      name,
      'this is a workbook or an archive, not text. Save the sheet as CSV, or unpack it.',
    );
  }
  const text = decoderOf(encoding ?? 'windows-1252')?.(bytes);
  if (text === undefined) {
    const cure = `Try 'utf-8', 'utf-16le', 'windows-1252' or 'cp850'.`;
    throw new ThalwegError('bad-option', `The encoding ${describe(encoding)} is unknown. ${cure}`);
  }
  if (text.includes('\0')) {
    const place = placeOf({ name }, lineAt(text, text.indexOf('\0')));
    throw fileError('not-text', place, 'it has a null character, so it is not text. Save it as plain text, in UTF-8.');
  }
  // Old DOS editors end with Ctrl-Z.
  const clean = normalizeLineEnds(text).replace(/^\xEF\xBB\xBF/, '');
  return { name, text: clean.endsWith('\x1A') ? clean.slice(0, -1) : clean, guessed: encoding === undefined };
}

/** Warns if the text seems to be in another code page. It is for files whose names and texts are kept. */
export function warnIfGarbled(file: TextFile, warn: Warn): void {
  const garbled = file.guessed && GARBLED.exec(file.text);
  if (!garbled) return;
  const cure = `If that is wrong, give an option such as encoding: 'windows-1251', 'cp850', 'macintosh' or 'utf-8'.`;
  warn(`${placeOf(file, lineAt(file.text, garbled.index))}: a text was read as ${describe(garbled[0])}. ${cure}`);
}

/** Makes each line end LF, and removes byte-order marks. They also occur in the middle of files that were joined. */
function normalizeLineEnds(text: string): string {
  if (!text.includes('\r') && !text.includes('\uFEFF')) return text;
  // In pieces, since V8 ends the process if one replacement has too many matches.
  const pieces = text.match(/[^]{1,1000000}\r{0,2}\n?/g)!;
  return pieces
    .map((piece) =>
      piece
        .split(/\r\r\n|\r\n?/)
        .join('\n')
        .split('\uFEFF')
        .join(''),
    )
    .join('');
}
