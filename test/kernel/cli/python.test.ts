import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, it, onTestFinished, vi } from 'vitest';
import { basePython } from '../../../kernel/node/cli/python.js';

it('says in one sentence that Python is missing, and where to get it', () => {
  const empty = mkdtempSync(join(tmpdir(), 'thalweg-'));
  onTestFinished(() => {
    vi.unstubAllEnvs();
    rmSync(empty, { recursive: true });
  });
  vi.stubEnv('PATH', empty);
  expect(basePython).toThrow(/^Thalweg needs Python 3\.10 or later and none was found: install it from python\.org/);
});
