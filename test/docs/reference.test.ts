import { execFileSync } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { ROOT } from '../support/needs.js';

const pagesIn = (folder: string) =>
  Object.fromEntries(readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), 'utf8')]));

it('the API reference says what the doc comments say: if not, run npm run docs', { timeout: 180_000 }, () => {
  const folder = mkdtempSync(join(tmpdir(), 'thalweg-reference-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  execFileSync(process.execPath, [join(ROOT, 'test', 'docs', 'reference.mjs'), folder]);
  expect(pagesIn(join(ROOT, 'docs', 'reference'))).toEqual(pagesIn(folder));
});
