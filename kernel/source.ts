// The user's code and notebooks, which an editor or a shell on Windows may have saved in another encoding than UTF-8.
import { ThalwegError } from '../engine/errors.js';
import { decoderOf, findEncoding, GARBLED } from '../engine/formats/text/encodings.js';
import { describe } from '../engine/message-text.js';

/** The text of some bytes. Nothing is normalized, as it is in a table, since each character of code matters. */
export const decodeSource = (bytes: Uint8Array): string =>
  decoderOf(findEncoding(bytes) ?? 'windows-1252')!(bytes).replace(/^\uFEFF+/, '');

/** Refuses a file whose encoding had to be guessed, if the guess looks wrong. */
export function checkEncoding(bytes: Uint8Array, name: string): void {
  const garbled = findEncoding(bytes) ? null : GARBLED.exec(decodeSource(bytes));
  if (!garbled) return;
  const line = garbled.input.slice(0, garbled.index).split('\n').length;
  const cause = `its encoding is unknown, and a text would be read as ${describe(garbled[0])}`;
  throw new ThalwegError('not-text', `${name}, line ${line}: ${cause}. Save the file in UTF-8.`);
}
