// New content is written under a hidden name in the folder of its file, since a rename there is atomic.
import { randomBytes } from 'node:crypto';
import { readdirSync, rmSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { systemCode } from '../host/file-errors.js';
import { nodeHashes } from './hashes.js';

const MACHINE = nodeHashes.sha256(hostname()).slice(0, 6);
const NAME = new RegExp(`^\\.thalweg-${MACHINE}-(\\d+)-[\\da-f]+\\.part$`);

const inUse = new Set<string>();
/** Each folder is searched once, or a run with thousands of output files would take quadratic time. */
const cleanedFolders = new Set<string>();

/** A new path in `dir`. The name tells which process owns it, so that it can be removed if that process is killed. */
export function temporaryPath(dir: string): string {
  if (cleanedFolders.size === 0) process.once('exit', () => inUse.forEach(discardTemporary));
  if (!cleanedFolders.has(dir)) removeAbandoned(dir);
  cleanedFolders.add(dir);
  const path = join(dir, `.thalweg-${MACHINE}-${process.pid}-${randomBytes(6).toString('hex')}.part`);
  inUse.add(path);
  return path;
}

/** For a temporary file that has been renamed or removed. */
export const forgetTemporary = (path: string): void => void inUse.delete(path);

/** Removes a temporary file or folder if it can. It never throws, since that would hide the error that led here. */
export function discardTemporary(path: string): void {
  inUse.delete(path);
  try {
    rmSync(path, { force: true, recursive: true });
  } catch {
    // The next process that writes in this folder tries again.
  }
}

function removeAbandoned(dir: string): void {
  let names: string[];
  try {
    names = readdirSync(dir);
  } catch {
    // A folder may allow writing and forbid listing.
    return;
  }
  for (const name of names) {
    const owner = NAME.exec(name)?.[1];
    if (owner && !isRunning(Number(owner))) discardTemporary(join(dir, name));
  }
}

function isRunning(pid: number): boolean {
  try {
    // Signal 0 only tests that the process exists.
    return process.kill(pid, 0);
  } catch (thrown) {
    return systemCode(thrown) !== 'ESRCH';
  }
}
