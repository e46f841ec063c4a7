import { SourceMap, type SourceMapping, findSourceMap } from 'node:module';
import { relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import { notebookName } from '../names.js';
import { DIST_URL } from './package.js';
import { readSource } from './read-source.js';
import type { Frame } from '../cells/host.js';

const cells = new Map<string, { code: string; map: string; decoded?: SourceMap }>();
const awaits = new WeakMap<object, Error>();

/** Keeps a cell's text for stack traces. Returns the name to run it under: `name`, unless another cell has that. */
export function rememberCell(name: string, code: string, map: string): string {
  const unique = cells.has(name) ? `${name}.${cells.size}` : name;
  cells.set(unique, { code, map });
  return unique;
}

/** The text and the source map of the cell that ran under a name. */
export const rememberedCell = (name: string): { code: string; map: string } | undefined => cells.get(name);

function mapOf(file: string): SourceMap | undefined {
  const cell = cells.get(file);
  if (cell) return (cell.decoded ??= new SourceMap(JSON.parse(cell.map)));
  return /\.m?tsx?\?/.test(file) ? findSourceMap(file) : undefined;
}

function describeSite(site: NodeJS.CallSite): string {
  const file = site.getFileName() ?? '';
  const entry = mapOf(file)?.findEntry(site.getLineNumber()! - 1, site.getColumnNumber()! - 1);
  const { originalLine, originalColumn } = (entry ?? {}) as Partial<SourceMapping>;
  if (originalLine === undefined) return String(site);
  const place = `${file.replace(/\?.*/, '')}:${originalLine + 1}:${originalColumn! + 1}`;
  const name = site.getFunctionName();
  return name ? `${notebookName(name)} (${place})` : place;
}

/** Makes every error's `stack` give the user's lines as they were written. */
export function mapStacks(): void {
  // The engine's frames lie between a model's function and the cell that runs it.
  Error.stackTraceLimit = 50;
  Error.prepareStackTrace = (error, sites) =>
    [Error.prototype.toString.call(error), ...sites.map((site) => `    at ${describeSite(site)}`)].join('\n');
}

/** Notes where an error was first awaited: one that comes from Node's own work has no frame of the user's. */
export function noteAwait(error: unknown): void {
  if (error instanceof Object && !awaits.has(error)) awaits.set(error, new Error());
}

function textOf(place: string): string | undefined {
  if (cells.has(place)) return cells.get(place)!.code;
  try {
    return /[\\/]node_modules[\\/]/.test(place) ? undefined : readSource(place);
  } catch {
    return undefined;
  }
}

const FRAME = /^ +at (?:async )?(?:(.+?) \((.+):(\d+):(\d+)\)|(.+):(\d+):(\d+))$/gm;

function parseFrames(stack: unknown): Frame[] {
  const matches = [...String(stack).matchAll(FRAME)];
  const fileOf = (match: RegExpMatchArray): string => match[2] ?? match[5];
  const isLibrary = (file: string): boolean => /^node:|[\\/]node_modules[\\/]/.test(file) && !file.startsWith(DIST_URL);
  return matches.flatMap((match, i) => {
    const [file, line, column] = match[1] ? match.slice(2, 5) : match.slice(5);
    // A package's frames are hidden too if Thalweg called it.
    const owner = matches
      .slice(i)
      .map(fileOf)
      .find((outer) => !isLibrary(outer));
    if (file.startsWith('node:') || file.startsWith('eval at ') || owner?.startsWith(DIST_URL)) return [];
    const path = file.startsWith('file:') ? fileURLToPath(file) : file;
    const source = textOf(path)?.split(/\r\n?|\n/)[Number(line) - 1];
    const place = cells.has(path) ? path : relative('', path);
    return { place, line: Number(line), column: Number(column), functionName: match[1], source };
  });
}

/** The frames of an error, innermost first, without ours and Node's. */
export function framesOf(error: Error): Frame[] {
  const frames = parseFrames(error.stack);
  const own = frames.some(({ source }) => source !== undefined);
  return own ? frames : [...frames, ...parseFrames(awaits.get(error)?.stack)];
}
