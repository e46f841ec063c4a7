// How the readers say where something is wrong.
import { ThalwegError } from '../../errors.js';

/** A decoded file, with the name that messages give it. Its lines end with LF, however they were saved. */
export interface TextFile {
  readonly name: string;
  readonly text: string;
  /** Whether no encoding was detected, so that Windows-1252 was assumed. */
  readonly guessed?: boolean;
}

/** Receives a reader's warnings about what it left out or is unsure of. */
export type Warn = (text: string) => void;

export const printWarning: Warn = (text) => console.warn('Warning: %s', text);

/** A place as messages name it: `gauge.csv, line 12`. */
export function placeOf({ name }: { name: string }, line: number): string {
  return `${name}, line ${line}`;
}

/** The number of the line on which a position lies. */
export function lineAt(text: string, position: number): number {
  let line = 1;
  for (let i = 0; i < position; i++) if (text.charCodeAt(i) === 10) line++;
  return line;
}

/** An error at a place in a file. `text` gives the cause and the cure. */
export function fileError(code: string, place: string, text: string): ThalwegError {
  return new ThalwegError(code, `${place}: ${text}`);
}
