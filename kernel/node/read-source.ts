import { readFileSync } from 'node:fs';
import { decodeSource } from '../source.js';

/** The text of a file of code. The checker, the loader and the debugger all read it this way, so that they agree. */
export const readSource = (path: string): string => decodeSource(readFileSync(path));
