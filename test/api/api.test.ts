import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { ROOT } from '../support/needs.js';
import { findCodes } from './codes.js';
import { readDeclarations } from './declarations.js';

const BUILT = join(ROOT, 'dist');
const api = readDeclarations(BUILT, ['engine/index.d.ts', 'kernel/cells/globals.d.ts']);

/** The usage and the flags of a subcommand and of those below it, from their help, without its prose. */
function commandsUnder(...words: string[]): string[] {
  const help = execFileSync(process.execPath, [join(BUILT, 'kernel', 'cli', 'main.js'), ...words, '--help'], {
    encoding: 'utf8',
  });
  const entries = (title) =>
    help
      .split(`\n${title}:\n`)[1]
      ?.split('\n\n')[0]
      .split(/\n(?= {2}\S)/) ?? [];
  const flags = entries('Options').map((entry) => {
    const choices = /\(choices: [^)]*\)/.exec(entry.replace(/\s+/g, ' ')) ?? [];
    return ['   ', entry.trim().split(/\s{2,}/)[0], ...choices].join(' ');
  });
  const below = entries('Commands').map((entry) => entry.trim().split(' ')[0]);
  return [
    [/^Usage: (.*)/.exec(help)[1], ...flags.sort()].join('\n'),
    ...below.sort().flatMap((name) => (name === 'help' ? [] : commandsUnder(...words, name))),
  ];
}

it('is as promised: see docs/contributing/compatibility.md before you update it', async () => {
  const sections = {
    'The exports of the package, which are also globals in a notebook': api.exports[0].join('\n\n'),
    'The globals of a notebook alone': api.exports[1].join('\n\n'),
    'The types behind them, whose names are not promised': api.unnamed.join('\n\n'),
    'The codes of errors and diagnostics': findCodes(ROOT, ['engine', 'kernel']).join('\n'),
    'The command': commandsUnder().join('\n\n'),
  };
  const text = Object.entries(sections).map(([title, body]) => `## ${title}\n\n${body}\n`);
  await expect(text.join('\n')).toMatchFileSnapshot('promised.txt');
});

it('has a doc comment on every name and member, no any, and nothing internal', () => {
  expect(api.faults).toEqual([]);
});

it('is listed in the manual', () => {
  const page = readFileSync(join(ROOT, 'docs', 'api.md'), 'utf8');
  const names = [...api.names, ...['Simulation', 'LandscapeEditor', 'Unit', 'UnitEvent'].flatMap(api.membersOf)];
  expect(names.filter((name) => !page.includes(`\`${name}\``))).toEqual([]);
});

function read(files: Record<string, string>) {
  const folder = mkdtempSync(join(tmpdir(), 'thalweg-api-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
  return readDeclarations(folder, ['api.d.ts']);
}

it('reads the same wherever a declaration lives, and whatever its comments and the order of its members', () => {
  const together = read({ 'api.d.ts': `interface B { x: 1; y: 'a' } export declare function a(b: B): B; export {};` });
  const apart = read({
    'api.d.ts': `export { a } from './a.js';`,
    'a.d.ts': `import type { B } from './b.js'; /** A. */ export declare function a(b: B): import('./b.js').B;`,
    'b.d.ts': `export interface B {\n/** Y. */ y: "a";\nx: 1 }`,
  });
  expect(together.unnamed).toEqual([`interface B {\n    x: 1;\n    y: 'a';\n}`]);
  expect([apart.exports, apart.unnamed]).toEqual([together.exports, together.unnamed]);
});

it('would notice each kind of fault', () => {
  const { faults } = read({
    'node_modules/other/index.d.ts': 'export interface Foreign {}',
    'api.d.ts': `import type { Foreign } from 'other';
      declare class World {}
      /** Options. */
      interface Options { bare: number }
      export declare function bare(options: Options): any;
      /** A front. */
      export declare class Front {
        private secret;
        /** Leaks. */
        leak(world: World, foreign: Foreign): Stripped;
      }
      export {};`,
  });
  expect(faults.sort()).toEqual([
    'Front names Foreign, of another package',
    'Front names Stripped, which is internal or missing',
    'Front names World, which is internal',
    'Front shows its private secret',
    'Options.bare has no doc comment',
    'bare has an any',
    'bare has no doc comment',
  ]);
});
