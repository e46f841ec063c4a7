import { messageOf } from '../../errors.js';
import { MAX_VALUES } from '../limits.js';
import { isJsonTooLarge } from './size-checks.js';
import { fileError, lineAt, placeOf, type TextFile } from './places.js';

/** The value in a JSON file, or an error, which names the line if `JSON.parse` gives a position. */
export function parseJson(file: TextFile): unknown {
  if (isJsonTooLarge(file.text)) {
    const cause = `it has more than the limit of ${MAX_VALUES / 1e6} million values.`;
    throw fileError('too-large', file.name, `${cause} Simplify its shapes, or split it into several.`);
  }
  try {
    // Python writes NaN for a missing number, which JSON does not allow.
    const hasNaN = /:\s*NaN\b/.test(file.text);
    return JSON.parse(
      hasNaN ? file.text.replace(/("[^"\\]*(?:\\.[^"\\]*)*")|\bNaN\b/g, (_, text = 'null') => text) : file.text,
    );
  } catch (thrown) {
    const position = /position (\d+)/.exec(messageOf(thrown))?.[1];
    const place = position ? placeOf(file, lineAt(file.text, Number(position))) : file.name;
    throw fileError(
      'bad-json',
      place,
      `this is not valid JSON (${messageOf(thrown)}). Correct it, or export it again.`,
    );
  }
}
