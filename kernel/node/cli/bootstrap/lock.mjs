// A lock between processes. It is plain JavaScript because the first start needs it before anything is built.
import { mkdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { uptime } from 'node:os';
import { dirname } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

const RETRY_MS = 100;
const RETRIES_BEFORE_NOTICE = 20;
/** An install over a slow network holds its lock for a long time. */
const MAX_AGE_MS = 3_600_000;
/** A lock is empty only for the instant in which it is being written. */
const MAX_EMPTY_MS = 5_000;

function isAbandoned(file) {
  try {
    const pid = Number(readFileSync(file, 'utf8'));
    const age = Date.now() - statSync(file).mtimeMs;
    // After a long time, or a restart of the machine, another process may have the same id.
    if (age > (pid ? Math.min(MAX_AGE_MS, uptime() * 1000) : MAX_EMPTY_MS)) return true;
    if (pid) process.kill(pid, 0);
    return false;
  } catch (error) {
    return error.code === 'ESRCH';
  }
}

function tryLock(file) {
  try {
    writeFileSync(file, String(process.pid), { flag: 'wx' });
    return true;
  } catch (error) {
    if (error.code !== 'EEXIST') throw error;
  }
  // Removal has a lock of its own. Else one process could remove the lock that another has just taken over.
  if (isAbandoned(file) && tryLock(`${file}.removal`)) {
    if (isAbandoned(file)) rmSync(file, { force: true });
    rmSync(`${file}.removal`, { force: true });
  }
  return false;
}

/** Takes a lock. Yields the milliseconds to wait each time that another process holds it. */
function* waitsFor(file) {
  mkdirSync(dirname(file), { recursive: true });
  for (let retries = 0; !tryLock(file); retries++) {
    if (retries === RETRIES_BEFORE_NOTICE)
      console.error('%s', `Waiting for another start of Thalweg. If there is none, delete ${file}.`);
    yield RETRY_MS;
  }
}

/** Does some work while no other process holds the same lock file. */
export async function withLock(file, work) {
  for (const ms of waitsFor(file)) await sleep(ms);
  try {
    return await work();
  } finally {
    rmSync(file, { force: true });
  }
}

/** As `withLock`, but blocks while it waits. */
export function withLockSync(file, work) {
  for (const ms of waitsFor(file)) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);
  try {
    return work();
  } finally {
    rmSync(file, { force: true });
  }
}
