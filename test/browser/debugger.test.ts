import { expect, it } from 'vitest';
import { MODEL } from '../kernel/debugger/client.js';
import { describeInLab } from './lab.js';

const SOON = { timeout: 30_000 };

describeInLab("JupyterLab's debugger", (open) => {
  it('pauses at a gutter breakpoint in a runStep, steps, outlives a reload, and stops', async () => {
    // The accent is there for the hash by which both sides know a cell.
    const notebook = await open([`${MODEL} // Hérault`, 'sim.run()', 'sim.stepsDone'], { width: 1400, height: 900 });
    const { page } = notebook;
    const texts = (selector: string) => expect.poll(() => page.locator(selector).allInnerTexts(), SOON);
    const pausedAt = (code: string) =>
      texts('.jp-Notebook .jp-DebuggerEditor-highlight').toEqual([expect.stringContaining(code)]);
    const variables = () =>
      expect.poll(async () => (await page.locator('#jp-debugger-variables').innerText()).replace(/\s+/g, ' '), SOON);

    await notebook.run(0);
    await page.locator('.jp-DebuggerBugButton').click();
    const cell = page.locator('.jp-Cell').first();
    await cell.locator('.cm-gutter.cm-breakpoint-gutter').waitFor();
    await page.locator('#jp-debugger-variables').waitFor();
    const gutter = (await cell.locator('.cm-gutter.cm-breakpoint-gutter').boundingBox())!;
    const line = (await cell.locator('.cm-line', { hasText: 'q.set(u, flow)' }).boundingBox())!;
    await page.mouse.click(gutter.x + gutter.width / 2, line.y + line.height / 2);
    await page.locator('.jp-DebuggerBreakpoint').waitFor();

    await page.locator('.jp-Cell').nth(1).locator('.cm-content').click();
    await page.keyboard.press('Control+Enter');
    await pausedAt('q.set(u, flow)');
    await texts('.jp-DebuggerCallstackFrame').toEqual([
      expect.stringMatching(/^runStep\s*Cell \[1\]:9$/),
      expect.stringMatching(/^\(cell\)\s*Cell \[\*\]:1$/),
    ]);
    await variables().toMatch(/flow\W*10 u\W*SU#1/);

    await notebook.command('debugger:continue');
    await variables().toMatch(/flow\W*15 u\W*SU#2/);
    await page.locator('#jp-debugger-variables').getByText('[produces q on SU').click();
    await variables().toMatch(/SU#1\W*10 SU#2\W*no value yet/);
    await notebook.screenshot('debugger-light');
    await notebook.command('debugger:next');
    await pausedAt('for (const u of context.units)');
    await notebook.command('debugger:next');
    await pausedAt('context.state.calls++');
    await notebook.setTheme('Dark');
    await notebook.screenshot('debugger-dark');

    await notebook.save();
    await page.reload();
    await texts('.jp-DebuggerCallstackFrame').toContainEqual(expect.stringMatching(/^runStep.*:11$/s));
    await cell.locator('.cm-gutter.cm-breakpoint-gutter').waitFor();
    await notebook.command('debugger:continue');
    await pausedAt('q.set(u, flow)');
    await variables().toContain('Context of step 1');

    await notebook.command('notebook:interrupt-kernel');
    await texts('.jp-DebuggerCallstackFrame').toEqual([]);
    expect(await (await notebook.run(2)).innerText()).toMatch(/\b1\s*$/);
  }, 120_000);
});
