import { writeSync } from 'node:fs';

/** Writes a line to Jupyter's log. `console` would send it to the notebook. */
export function log(text: string): void {
  try {
    writeSync(2, `[thalweg] ${text}\n`);
  } catch {
    // Jupyter has ended, and its terminal is closed.
  }
}
