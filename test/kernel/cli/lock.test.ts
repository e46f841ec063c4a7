import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { afterAll, expect, it } from 'vitest';
import { withLock } from '../../../kernel/node/cli/bootstrap/lock.mjs';

const folder = mkdtempSync(join(tmpdir(), 'thalweg-'));
const lock = join(folder, 'lock');
afterAll(() => rmSync(folder, { recursive: true }));

it('lets one build work at a time', async () => {
  const events: string[] = [];
  const work = async () => {
    events.push('start');
    await sleep(150);
    events.push('end');
  };
  await Promise.all([withLock(lock, work), withLock(lock, work)]);
  expect(events).toEqual(['start', 'end', 'start', 'end']);
});

it('takes over from a build that was killed, and lets go after a failure', async () => {
  writeFileSync(lock, String(spawnSync(process.execPath, ['-v']).pid));
  await expect(withLock(lock, () => Promise.reject(new Error('failed')))).rejects.toThrow('failed');
  expect(existsSync(lock)).toBe(false);
});
