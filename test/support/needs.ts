import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { describe, it } from 'vitest';

/** The project's folder. */
export const ROOT = fileURLToPath(new URL('../..', import.meta.url));

/** A path in the folder of reference data that may lie beside the project. */
export const shared = (...parts: string[]) => join(ROOT, '..', 'shared', ...parts);

/** A suite that needs something outside the project: skipped where that is missing, and failed instead in CI. */
export function describeNeeding(what: string, present: boolean, name: string, suite: () => void) {
  if (present) describe(name, suite);
  else
    describe(name, () => {
      it(`needs ${what}`, ({ skip }) => {
        if (process.env.CI === 'true') throw new Error(`${what} is missing, and CI must run every test.`);
        skip(`${what} is missing`);
      });
    });
}

/** A suite that reads the reference data. */
export const describeWithData = (name: string, suite: () => void) =>
  describeNeeding('the reference data', existsSync(shared('openfluid')), name, suite);
