import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { describe, it } from 'vitest';

/** The project's folder. */
export const ROOT = fileURLToPath(new URL('../..', import.meta.url));

/** A path in the folder of reference data that may lie beside the project. */
export const shared = (...parts: string[]) => join(ROOT, '..', 'shared', ...parts);

function describeSkipped(what: string, name: string, required: boolean) {
  describe(name, () => {
    it(`needs ${what}`, ({ skip }) => {
      if (required) throw new Error(`${what} is missing, and .ci/run must run this test.`);
      skip(`${what} is missing`);
    });
  });
}

/** A suite that needs a program. It is skipped where that is missing, except under .ci/run, where it then fails. */
export function describeNeeding(what: string, present: boolean, name: string, suite: () => void) {
  if (present) describe(name, suite);
  else describeSkipped(what, name, process.env.THALWEG_REQUIRE_TOOLS === '1');
}

/** A suite that reads a folder of the reference data. It is skipped where that is missing, also under .ci/run. */
export function describeWithFolder(folder: string, name: string, suite: () => void) {
  if (existsSync(shared(folder))) describe(name, suite);
  else describeSkipped(`the reference data in ../shared/${folder}`, name, false);
}

/** A suite that reads OpenFLUID's datasets. */
export const describeWithData = (name: string, suite: () => void) => describeWithFolder('openfluid', name, suite);
