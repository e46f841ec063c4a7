import { relative } from 'node:path';
import type { Reporter, TestModule } from 'vitest/node';

/** Ends the report with what was skipped for lack of a program or of data. Vitest's own summary only counts them. */
export default class SkipReporter implements Reporter {
  onTestRunEnd(modules: readonly TestModule[]) {
    const filesByReason = new Map<string, Set<string>>();
    for (const { moduleId, children } of modules) {
      for (const test of children.allTests('skipped')) {
        const result = test.result();
        if (result.state !== 'skipped' || !result.note) continue;
        filesByReason.set(result.note, (filesByReason.get(result.note) ?? new Set()).add(relative('', moduleId)));
      }
    }
    for (const [reason, files] of filesByReason)
      console.log(`Skipped, because ${reason} (see CONTRIBUTING.md):\n  ${[...files].sort().join('\n  ')}\n`);
  }
}
