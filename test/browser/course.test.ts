import { readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it } from 'vitest';
import { ROOT } from '../support/needs.js';
import { describeInLab } from './lab.js';

describeInLab('the course in JupyterLab', (open) => {
  it(`opens from the launcher's card, and leaves a learner's files alone`, { timeout: 180_000 }, async () => {
    const notebook = await open([''], { kernel: false });
    const { page } = notebook;
    const copy = (name) => join(dirname(notebook.path), 'thalweg-course', name);
    const clickCard = async () => {
      await notebook.command('launcher:create');
      await page.locator('.jp-LauncherCard:visible', { hasText: 'Thalweg course' }).click();
      await page.locator('.lm-TabBar-tab.lm-mod-current', { hasText: '01-first-simulation' }).waitFor();
    };
    await clickCard();
    expect(readFileSync(copy('data/storm.csv'), 'utf8')).toBe(
      readFileSync(join(ROOT, 'notebooks/data/storm.csv'), 'utf8'),
    );
    writeFileSync(copy('checks.ts'), 'mine');
    await clickCard();
    expect(readFileSync(copy('checks.ts'), 'utf8')).toBe('mine');
  });
});
