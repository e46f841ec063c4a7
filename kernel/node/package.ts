import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';

const above = dirname(dirname(dirname(fileURLToPath(import.meta.url))));

/** The package's folder. This file lies two levels below it as source, and three once built. */
export const ROOT: string = existsSync(join(above, 'package.json')) ? above : dirname(above);

/** The package's version. */
export const VERSION: string = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8')).version;

/** A path among the built files. */
export const built = (...parts: string[]): string => join(ROOT, 'dist', ...parts);

/** What the URL of each built file begins with. */
export const DIST_URL: string = `${pathToFileURL(built()).href}/`;
